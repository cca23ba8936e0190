"""What the keys of a pathway make of a case in each year."""

import pytest
from parts import boiler, case, gas, grid, store
from pytest import approx

import ies_cli
from ies_cli.case.loading.source import check_case, read_source
from ies_cli.inputs.prepare import prepare


def road(**pathway):
    plant = {"boiler": boiler(capex=10, lifetime=30)}
    years = {"years": [2020, 2025, 2030, 2040], "end": 2045}
    return case({"heat": 2}, carbon_tax=7, tariffs=gas() | grid(), technologies=plant, pathway=years | pathway)


def by_year(inputs, name, **at):
    return approx(inputs[name].sel(at).values.ravel().tolist())


def test_numbers_run_straight_between_their_years_and_stay_at_the_last(write):
    inputs = ies_cli.read_inputs(write(road(set={"carbon_tax": {2033: 30, 2023: 10}})))
    assert by_year(inputs, "carbon_tax") == [7, 14, 24, 30]


def test_so_do_amounts_with_units_and_factors(write):
    changes = {
        "set": {"tariffs.gas.price": {2020: "100 EUR/MWh", 2040: "50 ct/kWh"}},
        "scale": {"tariffs.*.price": {2025: "200%"}},
    }
    inputs = ies_cli.read_inputs(write(road(**changes) | {"currency": "EUR"}))
    assert by_year(inputs, "tariff_price", tariff="gas") == [0.1, 0.4, 0.6, 1]
    assert by_year(inputs, "tariff_price", tariff="grid") == [1, 2, 2, 2]


def test_any_other_value_holds_from_its_year_on(write):
    inputs = ies_cli.read_inputs(
        write(road(set={"buildings.house.demand.heat": {2021: 3, 2031: {"daily": [4, 4, 4, 8]}}}))
    )
    assert approx(inputs.demand.sel(carrier="heat").max("hour").values.ravel().tolist()) == [2, 3, 3, 8]


def test_whole_numbers_stay_whole_and_defaults_can_be_scaled(write):
    data = road(
        set={"buildings.house.count": {2020: 1, 2040: 4}},
        scale={"technologies.tank.min_soc": {2030: 2}, "technologies.tank.max_soc": {2030: 0.5}},
    )
    data["technologies"]["tank"] = store("heat", min_soc=0.1, capacity=1)
    inputs = ies_cli.read_inputs(write(data))
    assert by_year(inputs, "demand", carrier="heat") == [2, 4, 4, 8]
    assert by_year(inputs, "storage_min_soc") == [0.1, 0.1, 0.2, 0.2]
    assert inputs.storage_max_soc.values[-1].tolist() == [0.5]


def test_a_factor_holds_in_every_scenario_and_on_what_a_scenario_sets(write):
    scenarios = {
        "low": {"probability": 0.5, "scale": {"tariffs.gas.price": 0.5}},
        "high": {"probability": 0.5, "set": {"tariffs.gas.price": 4}},
    }
    inputs = ies_cli.read_inputs(
        write(road(scale={"tariffs.gas.price": {2040: 3}}) | {"uncertainty": {"scenarios": scenarios}})
    )
    assert by_year(inputs, "tariff_price", tariff="gas", period=2040, scenario=["low", "high"]) == [1.5, 12]


def test_a_file_of_a_later_year_is_found_from_the_file_that_names_it(write, tmp_path):
    (tmp_path / "base").mkdir()
    (tmp_path / "base/later.csv").write_text("heat\n" + "5\n" * 8760)
    data = road(set={"buildings.house.demand.heat": {2030: {"file": "later.csv"}}}) | {"time": {"typical_days": 1}}
    write(data, "base/case.yaml")
    prepared = prepare(check_case(read_source(write({"extends": "base/case.yaml"}))))
    assert [float(own.inputs.demand.max()) for _, own in prepared.periods] == [2, 2, 5, 5]
    assert "base/later.csv" in prepared.year.hashes


@pytest.mark.parametrize(
    ("pathway", "message"),
    [
        ({"years": [2030, 2020]}, "pathway: the years must rise"),
        ({"end": 2040}, "end is the first year that is not covered, so it must lie after 2040"),
        ({"end": 2200}, "covers 180 years; the limit is 100"),
        ({"years": list(range(2000, 2031))}, "pathway.years"),
        ({"set": {"carbon_tax": {5: 1}}}, "pathway.set.carbon_tax: 5 is no year from 1900 to 2300"),
        ({"set": {"carbon_tax": 5}}, "pathway.set.carbon_tax: must be values by year"),
        ({"set": {"tarifs.gas.price": {2030: 1}}}, "pathway.set.tarifs.gas.price: a case has no tarifs; did you mean"),
        ({"set": {"discount_rate": {2030: 0.1}}}, "discount_rate is the same for the whole pathway"),
        ({"set": {"technologies.boiler.last_year": {2030: 2035}}}, "last_year is the same for the whole pathway"),
        (
            {"set": {"tariffs.gaz.price": {2030: 1}}},
            "pathway.set.tariffs.gaz.price: matches nothing: tariffs has no gaz; did you mean gas?",
        ),
        ({"set": {"tariffs.gas.prize": {2030: 1}}}, "tariffs.gas.prize: in 2030: unknown key; did you mean price?"),
        (
            {"set": {"technologies.boiler.capex": {2020: 10, 2040: -30}}},
            "technologies.boiler.capex: in 2030: must be at least 0",
        ),
        ({"set": {"buildings.house.demand.heat": {2030: {"file": "no.csv"}}}}, "in 2030: "),
        (
            {"scale": {"tariffs.gaz.price": {2030: 2}}},
            "pathway.scale.tariffs.gaz.price: matches nothing: tariffs has no gaz",
        ),
        ({"set": {"technologies.boiler.input": {2030: "electricity"}}}, "boiler.input: in 2030: cannot change"),
        ({"scale": {"tariffs.gas": {2030: 2}}}, "pathway.scale.tariffs.gas: is no number and no series"),
        ({"scale": {"technologies.boiler.efficiency": {2030: 0}}}, "in 2030: must be above 0, but is 0"),
        ({"scale": {"carbon_tax": {2030: -1}}}, "pathway.scale.carbon_tax.2030: must be at least 0"),
    ],
)
def test_faults_name_their_place_and_year(faults, pathway, message):
    (found,) = faults(road(**pathway))
    assert message in found


def test_years_on_a_key_itself_point_to_the_pathway(faults):
    by_year = {2020: 1, 2030: 2}
    found = faults(road() | {"carbon_tax": by_year, "tariffs": gas(by_year)})
    assert ["give the years under its dotted path in pathway.set" in each for each in found] == [True, True]


def test_plant_that_has_retired_is_past_its_limits(write):
    data = road(set={"technologies.boiler.capacity": {2030: {"existing": 2, "max": 0}}})
    data["technologies"]["boiler"]["capacity"] = {"existing": 2, "retires": 2030}
    assert by_year(ies_cli.read_inputs(write(data)), "asset_existing") == [2, 2, 0, 0]


def test_a_setting_that_the_pathway_overrides_gets_a_warning(write):
    source = read_source(write(road(set={"tariffs.gas.price": {2028: 2}}))).with_settings({"tariffs.gas.price": 9})
    warning = prepare(check_case(source)).year.warnings[-1]
    assert str(warning).startswith("--set: tariffs.gas.price: has no effect from 2030 on, since the pathway sets it")


def test_what_is_built_cannot_leave_the_case(write):
    data = road(set={"technologies.boiler.at": {2020: ["site", "shed"], 2030: ["site"]}})
    with pytest.raises(
        ies_cli.InputError, match="boiler at shed may be built in 2020, but the case of 2030 no longer has it"
    ):
        ies_cli.run(write(data))


@pytest.mark.parametrize(
    ("keys", "pathway", "message"),
    [
        ({"first_year": 2041}, {}, "first_year: no period starts in the years in which it may be built"),
        ({"capacity": {"retires": 2030}}, {}, "is for existing plant, and there is none"),
        ({"capacity": {"existing": 2, "retires": 2032}}, {}, "no period starts in 2032, so it serves until 2040"),
        ({"capacity": {"existing": 2, "retires": 2042}}, {}, "no period starts in 2042, so it serves until 2045"),
        ({"lifetime": 11}, {"end": 2060}, "boiler of 2020 for 20 years in place of 11"),
        (
            {"first_year": 2025, "capacity": {"min": 1}},
            {},
            "capacity.min: holds from 2020 on, when it may not be built",
        ),
        ({}, {"investment_budget": {2025: 0, 2040: 90}}, "no limit in 2020, 0 in 2025, 30 in 2030, 90 in 2040"),
        ({"capex": 0, "capacity": {"existing": 2, "retires": 2030}}, {}, "it is built anew for nothing"),
        ({"capacity": 2}, {"scale": {"technologies.boiler.efficiency": {2030: 2}}}, "boiler is not built anew"),
        ({}, {"set": {"carbon_cap": {2044: 0}}}, "changes nothing, since the last period runs on the values of 2040"),
        ({}, {"scale": {"technologies.boiler.fixed_om": {2030: 2}}}, "changes nothing, since the case has 0 there"),
        (
            {"capacity": 5},
            {"set": {"buildings.shed": {2030: {"node": "yard", "demand": {"heat": 1}}}}},
            "also exists at the new node yard",
        ),
        ({"last_year": 2030}, None, "has no effect, since the case has no pathway"),
    ],
)
def test_likely_slips_get_a_warning(write, keys, pathway, message):
    data = road(**pathway or {})
    data["technologies"]["boiler"] |= keys
    data = {key: value for key, value in data.items() if key != "pathway" or pathway is not None}
    warnings = prepare(check_case(read_source(write(data)))).year.warnings
    assert [message in str(each) for each in warnings].count(True) == 1, warnings
