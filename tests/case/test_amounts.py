import json
import re

import pytest
from parts import boiler, case, gas, store

from ies_cli.case.loading import paths
from ies_cli.case.loading.reference import json_schema
from ies_cli.case.loading.source import check_case, read_source

BASE = case(
    {"heat": 1},
    currency="EUR",
    tariffs=gas(
        {"time_of_use": [{"hours": "0-6", "value": 0.1}, {"value": 0.2}]},
        demand_charges={"peak": {"tiers": [{"up_to": 1, "rate": 1}, {"rate": 2}]}},
        energy_charges={"band": {"tiers": [{"up_to": 1, "rate": 1}, {"rate": 2}]}},
    ),
    technologies={"boiler": boiler(), "tank": store("heat")},
    links={"pipe": {"carrier": "heat", "between": ["site", "shed"]}},
)


@pytest.fixture
def checked(write):
    source = read_source(write(BASE))
    return lambda settings: check_case(source.with_settings(settings))


@pytest.mark.parametrize(
    ("path", "written", "number"),
    [
        ("buildings.house.demand.heat", "5 MW", 5000),
        ("buildings.house.demand.heat", "1e3W", 1),
        ("buildings.house.demand.heat", "100 ton", 351.685284),
        ("buildings.house.roof_area", "1000 ft²", 92.90304),
        ("tariffs.gas.price", "49 EUR/MWh", 0.049),
        ("tariffs.gas.price", "-€5/MWh", -0.005),
        ("tariffs.gas.price.time_of_use.0.value", "12 ct/kWh", 0.12),
        ("tariffs.gas.emissions", "770 g/kWh", 0.77),
        ("tariffs.gas.demand_charge", "9 €/kW/month", 9),
        ("tariffs.gas.demand_charges.peak.tiers.0.up_to", "2 MW", 2000),
        ("tariffs.gas.energy_charges.band.tiers.0.up_to", "2 MWh", 2000),
        ("tariffs.gas.energy_charges.band.tiers.0.rate", "20 EUR/MWh", 0.02),
        ("technologies.boiler.efficiency", "57%", 0.57),
        ("technologies.boiler.min_load", "20 %", 0.2),
        ("technologies.boiler.capacity.max", "2.5 MW", 2500),
        ("technologies.boiler.capex", "1200 EUR/kW", 1200),
        ("technologies.boiler.capex", "1.2e6 EUR per MW", 1200),
        ("technologies.boiler.fixed_om", "20 EUR/kW-yr", 20),
        ("technologies.boiler.lifetime", "15 years", 15),
        ("technologies.tank.capacity.max", "0.2 MWh", 200),
        ("technologies.tank.embodied_emissions", "90 t CO2/MWh", 90),
        ("links.pipe.length", "1.5 km", 1500),
        ("carbon_tax", "0.03 EUR/kg", 30),
        ("carbon_cap", "1.5 kt/a", 1500),
        ("discount_rate", "6%", 0.06),
    ],
)
def test_a_number_may_carry_its_unit(checked, path, written, number):
    result = checked({path: written})
    data = result.case.model_dump(warnings=False)
    assert result.faults == []
    assert paths.value_at(data, paths.matches(data, path)[0]) == pytest.approx(number, rel=1e-8)


@pytest.mark.parametrize(
    ("path", "written", "message"),
    [
        ("technologies.boiler.capacity", "200 kWh", "measures an energy, but a power is needed"),
        ("technologies.tank.capacity", "200 kW", "measures a power, but an energy is needed"),
        ("technologies.tank.capex", "300 EUR/kW", "units such as EUR/kWh"),
        ("technologies.boiler.capex", "1200 EUR/kW/year", "not a unit for this key"),
        ("technologies.boiler.capex", "1,200 EUR/kW", "no thousands separator"),
        ("technologies.boiler.capex", "1 200 EUR/kW", "no thousands separator"),
        ("technologies.boiler.min_load", "120%", "must be at most 1"),
        ("technologies.boiler.max_starts_per_day", "2 kW", "takes no unit"),
        ("tariffs.gas.demand_charge", "90 EUR/kW/year", "not a unit for this key"),
        ("tariffs.gas.price", "49 USD/MWh", "not in the case's currency, EUR"),
        ("tariffs.gas.price", "49 EUR", "not a known unit"),
        ("tariffs.gas.price", "2024 prices.csv", "did you mean {file: 2024 prices.csv}"),
    ],
)
def test_a_wrong_unit_is_refused(checked, path, written, message):
    [fault] = set(checked({path: written}).faults)
    assert message in fault.message


@pytest.mark.parametrize("currency", [None, "kEUR"])
def test_currencies_are_never_mixed(checked, currency):
    assert checked({"currency": currency, "carbon_tax": "9 EUR/t", "tariffs.gas.price": "$1/therm"}).faults


def test_units_in_lists_settings_and_scenarios(ies, write):
    branches = {"dear": {"probability": "100%", "set": {"tariffs.gas.price": "50 EUR/MWh"}}}
    data = case({"heat": ["1 MW", 0, 0, 0]}, tariffs=gas(), technologies={"boiler": boiler()})
    path = write(data | {"uncertainty": {"scenarios": branches}})
    done = ies("run", path, "--json", "--set", "technologies.boiler.efficiency=50%")
    assert json.loads(done.out)["total_cost"] == pytest.approx(6 * 1000 / 0.5 * 0.05)


@pytest.mark.parametrize(
    ("settings", "path"),
    [
        ({"tariffs.gas.price": 150}, "tariffs.gas.price"),
        ({"tariffs.gas.price.time_of_use.1.value": 20}, "tariffs.gas.price.time_of_use.1.value"),
        ({"tariffs.gas.emissions": {"daily": [0, 200, 200, 200]}}, "tariffs.gas.emissions.daily"),
        ({"technologies.boiler.efficiency": 85}, "technologies.boiler.efficiency"),
        (
            {"uncertainty.scenarios.a": {"probability": 1, "set": {"tariffs.gas.price": 49}}},
            "uncertainty.scenarios.a.set.tariffs.gas.price",
        ),
        ({"technologies.boiler.efficiency": 6}, None),
        ({"tariffs.gas.price": "150 EUR/kWh"}, None),
        ({"tariffs.gas.price": 150, "currency": "KRW"}, None),
    ],
)
def test_an_implausible_number_draws_a_warning(checked, settings, path):
    doubts = [str(doubt).partition(":")[0] for doubt in checked(settings).doubts if "give the unit" in doubt.message]
    assert doubts == ([path] if path else [])


def test_editors_allow_units():
    parts = json.loads(json_schema())["$defs"]
    for part, key, text in [("Capacity", "max", "5 MW"), ("Rule", "value", "$49/MWh"), ("Storage", "min_soc", "10%")]:
        field = parts[part]["properties"][key]
        number = field.get("anyOf", [field])[0]
        assert number["type"] == ["number", "string"]
        assert re.search(number["pattern"], text)
        assert not re.search(number["pattern"], "high")
    assert parts["Pv"]["properties"]["dc_ac_ratio"]["type"] == "number"
