import json

import pytest
from parts import case, cost, grid, size

import ies_cli
from ies_cli.case.catalogue import presets
from ies_cli.case.loading.reference import json_schema
from ies_cli.case.loading.source import check_case, read_source

PUMP = {"preset": "air_source_heat_pump"}


def heated(pump=PUMP, **sections):
    return case({"heat": 30}, tariffs=grid(), technologies={"pump": pump}, **sections)


@pytest.fixture
def checked(write):
    return lambda data, settings=None: check_case(read_source(write(data)).with_settings(settings or {}))


@pytest.fixture
def part(checked):
    """A technology as it is read."""

    def part(keys, **settings):
        settings = {f"technologies.x.{path}": value for path, value in settings.items()}
        result = checked({"technologies": {"x": keys}}, settings)
        assert result.faults == []
        return result.case.technologies["x"]

    return part


def test_a_preset_alone_is_a_whole_technology(write):
    # 30 kW at 180 over 15 years; 720 kWh of heat at 1/3 for electricity and 0.002 for upkeep.
    plan = ies_cli.run(write(heated()))
    assert (size(plan, "pump"), cost(plan)) == (30, 360 + 240 + 1.44)


@pytest.mark.parametrize("name", presets())
def test_every_preset_is_sound_and_sourced(checked, name):
    preset = presets()[name]
    own = {"between": ["a", "b"], "length": 10} if preset.kind == "link" else {}
    data = {"technologies": {"pump": PUMP}, "links": {}}
    data[preset.section]["x"] = {"preset": name, **own}
    assert checked(data).faults == []
    assert all(figure.note and bool(figure.year) != (figure.source == "assumed") for figure in preset.figures.values())


def test_own_keys_win_and_nested_ones_merge(part):
    turbine = part(
        {"preset": "small_wind_turbine", "capex": 1, "capacity": {"max": 64}, "availability": {"wind": {"rated": 9}}}
    )
    assert (turbine.capex, turbine.fixed_om, turbine.capacity.max, turbine.capacity.unit_size) == (1, 44, 64, 6.4)
    assert (turbine.availability.wind.rated, turbine.availability.wind.cut_in) == (9, 2.4)


def test_another_form_replaces_the_whole_key(part):
    turbine = part({"preset": "small_wind_turbine", "capacity": 10, "availability": {"daily": [1]}})
    assert (turbine.capacity.unit_size, turbine.availability.daily) == (None, [1])


def test_a_renamed_byproduct_is_not_made_twice(part):
    assert part({"preset": "gas_chp", "byproducts": {"steam": 0.4}}).byproducts == {"steam": 0.4}


def test_keys_can_be_left_out(part):
    cell = part({"preset": "pem_fuel_cell_gas", "without": ["capacity.unit_size", "byproducts"]})
    assert (cell.capacity.unit_size, cell.byproducts) == (None, {})


def test_settings_reach_the_keys_of_a_preset_and_leave_the_catalogue_alone(part):
    keys = {"preset": "air_source_heat_pump_seasonal"}
    assert part(keys, **{"efficiency.time_of_use.0.value": 2}).efficiency.time_of_use[0].value == 2
    assert part(keys).efficiency.time_of_use[0].value == 1.81
    assert part({"preset": "gas_chp"}, ramp=None).ramp is None
    assert part({"preset": "gas_chp"}, without="ramp").ramp is None


def test_setting_another_preset_keeps_only_the_users_keys(part):
    keys = {"preset": "small_wind_turbine", "lifetime": 7}
    pv = part(keys, **{"capex": 5, "capacity.max": 9, "preset": "rooftop_pv"})
    assert (pv.lifetime, pv.capex, pv.capacity.max) == (7, 5, 9)
    assert (pv.fixed_om, pv.capacity.unit_size, pv.availability.pv.tilt) == (0, None, None)


@pytest.mark.parametrize(
    "setting", [{"technologies.new.preset": "battery"}, {"technologies.new": {"preset": "battery"}}]
)
def test_a_setting_adds_a_technology(checked, setting):
    assert checked(heated(), setting).case.technologies["new"].capex == 1500


def test_scenarios_reach_the_keys_of_a_preset(write):
    scenarios = {
        "a": {"probability": 0.5, "scale": {"technologies.*.efficiency": 0.5}},
        "b": {"probability": 0.5, "set": {"technologies.pump.efficiency": 4}},
    }
    inputs = ies_cli.read_inputs(write(heated(uncertainty={"scenarios": scenarios})))
    assert inputs.converter_efficiency.values.ravel().tolist() == [1.5, 4]


def test_a_sweep_reaches_the_keys_of_a_preset(write):
    points = ies_cli.sweep(write(heated()), vary={"technologies.*.capex": [0, 15]})
    assert points.total_cost.values.ravel().tolist() == pytest.approx([241.44, 271.44])


def test_the_record_of_a_case_reads_back_the_same(part):
    record = part({"preset": "gas_chp"}, ramp=None).model_dump(exclude_none=True)
    assert part(record).model_dump(exclude_none=True) == record


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("preset: air_heat_pump", "5: technologies.x.preset: unknown preset 'air_heat_pump'; did you mean air_source"),
        ("preset: [battery]", "5: technologies.x.preset: must be one name"),
        ("preset:", "5: technologies.x.preset: has no value"),
        ("preset: heat_pipe", "5: technologies.x.preset: heat_pipe is a link; move this under links"),
        ("preset: battery\n    type: converter", "5: technologies.x.preset: battery is a storage, not converter"),
        ("preset: battery\n    capx: 1", "6: technologies.x.capx: unknown key; did you mean capex?"),
        ("preset: gas_chp\n    without: rampe", "6: technologies.x.without: gas_chp has no rampe; did you mean ramp?"),
        ("type: storage\n    carrier: a\n    without: b", "7: technologies.x.without: needs a preset"),
        ("min_load: 0\n    preset: gas_chp", "6: technologies.x.max_starts_per_day: needs a min_load"),
        ("min_load: 0\n    preset: gas_chp", "(from preset gas_chp; give the key yourself, or list it in `without`)"),
        ("preset: tilted_pv\n    availability:\n      pv: {tilt: 99}", "7: technologies.x.availability.pv.tilt: must"),
        ("preset: rooftop_pv", "5: technologies.x.availability: is worked out from the weather"),
    ],
)
def test_faults_point_at_the_users_line(faults, keys, expected):
    (fault,) = faults(f"name: a\ntechnologies:\n  x:\n    at: site\n    {keys}\n")
    assert expected in fault


@pytest.mark.parametrize(
    ("currency", "own", "expected"),
    [
        ("USD", {}, None),
        ("$", {}, None),
        ("EUR", {}, "are in USD, but the case is in EUR, and they are not converted; give capex and variable_om in"),
        ("kEUR", {}, "the case is in kEUR"),
        ("EUR", {"capex": 1}, "give variable_om in EUR"),
        ("EUR", {"capex": 1, "variable_om": 0}, None),
    ],
)
def test_another_currency_is_warned_of(checked, currency, own, expected):
    warnings = [str(doubt) for doubt in checked(heated(PUMP | own, currency=currency)).doubts if "pump" in doubt.path]
    assert [expected in warning for warning in warnings] == ([True] if expected else [])


def test_presets_in_two_currencies_are_warned_of_in_a_case_without_one(checked):
    doubts = checked(heated(), {"technologies.store.preset": "battery"}).doubts
    assert "battery are in CNY, but those of air_source_heat_pump are in USD" in str(doubts[-1])


def test_the_json_schema_lets_a_preset_stand_for_the_required_keys():
    parts = [json.loads(json_schema())["$defs"][name] for name in ("Converter", "Renewable", "Storage", "Link")]
    assert [part.get("required") for part in parts] == [None, None, None, ["between"]]
    assert parts[2]["else"] == {"required": ["type", "carrier"]}
    assert sorted(name for part in parts for name in part["properties"]["preset"]["enum"]) == sorted(presets())


def test_the_command_lists_and_shows(ies):
    listed = ies("catalogue").out
    assert all(name in listed for name in presets())
    shown = ies("catalogue", "pem_fuel_cell_hydrogen").out
    assert all(text in shown for text in ("49166.67 CNY/kW", "[1] Table 2", "assumed:", "[1] Xiong", "2022"))
    one = json.loads(ies("catalogue", "gas_chp", "--json").out)
    assert one == json.loads(ies("catalogue", "--json").out)["gas_chp"]
    assert (one["currency"], one["figures"]["capex"]["value"], one["figures"]["capex"]["year"]) == ("USD", 1200, 2021)
    unknown = ies("catalogue", "batery")
    assert (unknown.code, unknown.err) == (2, "error: unknown preset 'batery'; did you mean battery?\n")
