import json
from itertools import product

import pandas as pd
import pytest
from parts import case, cost, gas, grid, size, tariff

import ies_cli
from ies_cli.case.catalogue.presets import presets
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


CURRENT = [name for name, preset in presets().items() if preset.origin == "current"]


@pytest.mark.parametrize("name", CURRENT)
def test_a_current_preset_has_the_figures_of_its_rows(shared, name):
    costs = {
        year: pd.read_csv(shared / f"data/technology-costs/costs_{year}.csv", index_col=[0, 1]).value
        for year in (2025, 2030, 2040, 2050)
    }
    preset = presets()[name]
    # A note without a remark names a row that is taken as it is.
    plain = {key: each.note for key, each in preset.figures.items() if each.note.endswith(("investment", "efficiency"))}
    plain = {key: tuple(note.split(", ")) for key, note in plain.items() if ";" not in note}
    assert preset.figures["capex"].year == 2025 and (plain or "solar_thermal" in name)
    for (key, row), year in product(plain.items(), costs):
        assert preset.values(year)[tuple(key.split("."))] == pytest.approx(costs[year][row], rel=1e-3)


def test_a_year_picks_the_figures_on_a_straight_path(checked):
    def capex(year, **own):
        plant = {"pv": {"preset": "building_pv", **own}}
        return checked({"technologies": plant}, {"preset_year": year}).case.technologies["pv"].capex

    assert [capex(year) for year in (2020, 2025, 2035, 2070)] == pytest.approx([904.1, 904.1, (711.4 + 579) / 2, 520.4])
    assert capex(2050, capex=800) == 800


def test_exchange_rates_convert_the_money_of_presets_and_nothing_else(checked):
    plant = {"store": {"preset": "district_battery", "capex": 2000}, "pump": PUMP, "old": {"preset": "battery"}}
    data = heated(currency="NOK", exchange_rates={"EUR": 12, "USD": 10}) | {"technologies": plant}
    found = checked(data)
    store, pump = (found.case.technologies[name] for name in ("store", "pump"))
    assert (store.capex, store.power.capex, store.charge_efficiency) == pytest.approx((2000, 12 * 287.5, 0.977))
    assert (pump.capex, pump.variable_om, pump.lifetime) == pytest.approx((1800, 0.02, 15))
    (doubt,) = (str(each) for each in found.doubts if "not converted" in each.message)
    assert "technologies.old.preset" in doubt and "exchange_rates: {CNY: the NOK that one buys}" in doubt
    later = checked(data, {"technologies.pump.variable_om": None, "exchange_rates.USD": 5}).case.technologies["pump"]
    assert (later.capex, later.variable_om) == (900, 0)


def test_a_sweep_reaches_an_exchange_rate(write):
    points = ies_cli.sweep(
        write(heated(currency="NOK", exchange_rates={"USD": 1})), vary={"exchange_rates.USD": [1, 2]}
    )
    assert points.total_cost.values.ravel().tolist() == pytest.approx([240 + 361.44, 240 + 2 * 361.44])


@pytest.mark.parametrize(
    ("rates", "expected"),
    [({"usd": 1}, "is no code of a currency"), ({"USD": 0}, "must be at least"), ({"USD": "x"}, "must be a number")],
)
def test_a_bad_rate_is_one_fault(faults, rates, expected):
    (fault,) = faults(heated(exchange_rates=rates))
    assert "exchange_rates" in fault and expected in fault


@pytest.mark.parametrize(
    ("other", "rates", "note", "investment"),
    [
        (PUMP, {"USD": 10}, "gas_boiler is from the catalogue, at 800 NOK/kW, converted from USD at 10", 800),
        (PUMP, {}, "gas_boiler is from the catalogue, at 80 USD/kW, not converted; give exchange_rates.USD", 80),
        ({"preset": "district_air_heat_pump"}, {"EUR": 10}, "district_gas_boiler is from the catalogue", 734.7),
        ({"preset": "building_air_heat_pump", "efficiency": 3}, {"EUR": 10}, "building_gas_boiler is from", 4067),
    ],
)
def test_business_as_usual_is_converted_and_as_current_as_the_case(ies, write, other, rates, note, investment):
    data = heated(other, currency="NOK", exchange_rates=rates)
    data["tariffs"] |= gas(0.01)
    found = json.loads(ies("run", write(data), "--json", "--no-report").out)["business_case"]
    assert any(each.startswith(note) for each in found["notes"])
    assert [each["amount"] for each in found["as_usual"]["investments"]] == pytest.approx([30 * investment])


def test_in_a_pathway_presets_follow_the_years_also_in_a_later_check(ies, write):
    data = heated({"preset": "district_air_heat_pump", "lifetime": 15}, pathway={"years": [2025, 2040], "end": 2055})
    data["time"] = {"typical_days": 1, "step_hours": 6}
    planned = json.loads(ies("run", write(data), "--json", "--no-report", "--out", "plan").out)
    assert [each["investment"] for each in planned["periods"].values()] == pytest.approx([30 * 1271, 30 * 1144])
    verified = json.loads(ies("verify", "plan", "--json", "--no-report").out)
    assert verified["total_cost"] == pytest.approx(planned["total_cost"])
    data["pathway"]["scale"] = {"technologies.*.capex": {2040: 0.5}}
    assert "on top of the preset's own path for technologies.pump.capex" in ies("validate", write(data)).err


@pytest.mark.parametrize(("own", "cop"), [({}, 5.2), ({"efficiency": 3}, 3), ({"efficiency": {"daily": [2] * 4}}, 2)])
def test_a_waste_heat_pump_draws_all_but_its_electricity(write, own, cop):
    pump = {"preset": "district_waste_heat_pump"} | own
    tariffs = {"grid": tariff("electricity", 0), "river": tariff("waste_heat", 1)}
    plan = ies_cli.run(write(case({"heat": 1}, tariffs=tariffs, technologies={"pump": pump})), extras=False)
    assert plan.cost.sel(cost_part="energy").item() == pytest.approx(24 * (1 - 1 / cop))


def test_a_rate_for_the_cases_own_currency_is_refused(faults):
    (fault,) = faults(heated(currency="EUR", exchange_rates={"EUR": 0.85}))
    assert "exchange_rates.EUR: the case is in EUR itself" in fault


def test_the_report_names_the_source_of_each_preset(ies, write, tmp_path):
    assert ies("run", write(heated({"preset": "district_air_heat_pump"}, preset_year=2040)), "-o", "out").code == 0
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    said = ("pump (district_air_heat_pump)", "Danish Energy Agency", "in EUR of 2025", "the figures for 2040")
    assert [text for text in said if text not in page] == []
