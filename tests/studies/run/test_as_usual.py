"""10 kW of heat all day is 240 kWh."""

from pathlib import Path

import pytest
from parts import boiler, case, converter, engine, gas, grid, solar, store, tariff
from pytest import approx

import ies_cli
from ies_cli.case.loading.source import check_case, read_source
from ies_cli.inputs.prepare import prepare
from ies_cli.options import Options
from ies_cli.studies.business.baseline import Baselines
from ies_cli.studies.runner import Runner

HEAT_PUMP = {"heat_pump": converter("electricity", "heat", 4, capex=1)}


def heated(plant, **sections):
    return case({"heat": 10}, tariffs=grid() | gas(), technologies=HEAT_PUMP | plant) | sections


def business(plan):
    return ies_cli.summary(plan)["business_case"]


@pytest.fixture(params=["direct", "decompose"])
def usual(request, write):
    def usual(case):
        prepared = prepare(check_case(read_source(write(case))))
        side, notes, _ = Baselines(prepared, Runner(Options(gap=0, method=request.param))).at()
        sizes = side.plan.asset_capacity.to_series() if "asset" in side.plan.dims else {}
        return float(side.plan.total_cost), {name: size for name, size in sizes.items() if size}, notes

    return usual


def test_it_takes_the_cases_boiler_without_its_limits(usual):
    plant = {
        "boiler": boiler(efficiency=0.8, capex=3, capacity={"max": 0}),
        "chp": boiler(byproducts={"electricity": 1}),
    }
    data = heated(plant | {"electric": converter("electricity", "heat", 0.5, capex=1)}, carbon_cap=0)
    data["tariffs"]["gas"]["emissions"] = 1
    data["buildings"]["house"] |= {
        "retrofit": {"roof": {"new": {"capex": 1, "lifetime": 1, "saves": {"heat": 0.5}}}},
        "fix": {"roof": "new"},
    }
    assert usual(data) == (approx(300 + 30), {"boiler at site": 10}, [])


def test_existing_plant_stays_though_new_would_pay(usual):
    """4 kW of new boiler run first, and the old one gives the other 6 at twice the gas."""
    plant = {"old": boiler(efficiency=0.5, capacity=6), "boiler": boiler(capex=1)}
    assert usual(heated(plant)) == (approx(96 + 288 + 4), {"boiler at site": 4, "old at site": 6}, [])


def test_new_plant_beside_existing_shares_its_scenarios(usual):
    poor = {"probability": 0.5, "scale": {"technologies.boiler.efficiency": 0.5}}
    data = heated({"boiler": boiler(capex=1, capacity={"existing": 6})})
    data["uncertainty"] = {"scenarios": {"good": {"probability": 0.5}, "poor": poor}}
    assert usual(data) == (approx(360 + 4), {"boiler at site": 6, "new boiler at site": 4}, [])


def test_new_plant_follows_the_load(usual):
    data = heated({"boiler": boiler(capex=1, min_load=0.5, ramp=0.01)})
    data["buildings"]["house"]["demand"]["heat"] = {"daily": [10, 1, 1, 1]}
    assert usual(data)[0] == approx(78 + 10)


def test_the_catalogue_fills_in_and_a_tariff_is_extended(usual):
    plant = HEAT_PUMP | {"absorption": converter("heat", "cooling", capex=1)}
    data = case({"heat": 8.5, "cooling": 4}, tariffs=grid() | gas(at="works"), technologies=plant)
    total, built, notes = usual(data)
    assert total == approx(240 + 24 + (8.5 * 80 + 4 * 120) / 15 + 204 * 0.0003 + 96 * 0.002)
    assert built == {"electric_chiller at site": 4, "gas_boiler at site": 8.5}
    assert notes == [
        "electric_chiller is from the catalogue, at 120 USD/kW",
        "gas_boiler is from the catalogue, at 80 USD/kW",
        "the tariff gas is extended to site",
    ]


def test_without_gas_the_boiler_is_electric(usual):
    assert usual(heated({}, tariffs=grid()))[1] == {"electric_boiler at site": 10}


def test_what_can_be_bought_needs_no_plant(usual):
    data = heated({"boiler": boiler(capex=1)}, tariffs=grid() | gas() | {"network": tariff("heat", 5, max_import=7)})
    assert usual(data)[:2] == (approx(7 * 24 * 5 + 72 + 3), {"boiler at site": 3})


def test_demand_is_served_though_it_has_a_price(usual):
    plant = {"old": boiler(capacity=6), "boiler": boiler(capex=1)}
    assert usual(heated(plant, carriers={"heat": {"unserved_cost": 50}}))[0] == approx(244)


def test_the_case_may_name_plant_links_and_tariffs(usual):
    data = heated({}, tariffs=grid(2) | {"offer": tariff("electricity", 1)})
    data["technologies"] = {"heat_pump": HEAT_PUMP["heat_pump"] | {"at": "works"}}
    data["links"] = {"pipe": {"carrier": "heat", "between": ["works", "site"], "capex": 2, "lifetime": 1}}
    data["business_case"] = {"as_usual": {"build": ["heat_pump", "pipe"], "tariffs": "grid"}}
    assert usual(data) == (approx(120 + 10 + 20), {"heat_pump at works": 10, "pipe": 10}, [])


def test_outages_are_left_out(usual):
    data = case({"electricity": 10}, tariffs=grid(), technologies={"battery": store(capex=1)})
    assert usual(data | {"outages": {"storm": {"hours": 6, "start": 0}}}) == (240, {}, ["no outage is ridden through"])


def test_its_own_grant_counts_against_the_plan(write):
    data = heated({"boiler": boiler(capex=3)}, business_case={"grants": {"boiler": {"share": 0.5}}})
    assert business(ies_cli.run(write(data), prices=False))["extra_investment"] == approx(10 - 15)


def test_where_it_cannot_serve_the_demand_the_run_says_why(ies, write):
    done = ies("run", write(case({"electricity": 10}, technologies={"pv": solar(1, capex=1)})), "--no-report")
    assert done.code == 0
    assert "No business case: in business as usual, no plan can meet the demand" in done.out
    assert "electricity" in done.out
    assert "business_case.as_usual.build" in done.out


def test_a_site_without_demand_has_nothing_as_usual(usual):
    plant = {"engine": engine(capex=1, capacity={"max": 5})}
    assert usual(case(tariffs=gas() | grid(3, export_price=2), technologies=plant)) == (0, {}, [])


def test_an_interruption_keeps_the_plan(ies, write, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Baselines, "at", interrupt)
    assert ies("run", write(heated({})), "--out", "out", "--no-report").code == 130
    assert business(ies_cli.open_result("out")) == {"available": False, "reason": "the run was interrupted"}


@pytest.mark.parametrize(
    ("rival", "keys", "cost"),
    [
        (converter("hydrogen", "heat", capex=1), {"boiler": boiler(capex=2)}, 240 + 20),
        (boiler(efficiency=0.5, capex=1), {"boiler": boiler(capex=2)}, 240 + 20),
        (boiler(efficiency=1.1, capex=9), {"boiler": boiler(capex=2)}, 240 + 20),
        (converter("hydrogen", "heat", capex=1), {}, 240 / 0.85 + 800 / 15 + 240 * 0.0003),
    ],
    ids=["dear fuel", "wasteful", "dear to buy", "the catalogue's"],
)
def test_the_plant_is_chosen_by_its_annual_cost(usual, rival, keys, cost):
    tariffs = grid() | gas() | {"hydrogen": tariff("hydrogen", 6)}
    total, built, _ = usual(heated({"another": rival} | keys, tariffs=tariffs))
    assert (total, list(built)) == (approx(cost), ["boiler at site" if keys else "gas_boiler at site"])


def test_plant_whose_fuel_falls_short_is_passed_over(usual):
    plant = {"boiler": boiler(capex=1), "electric": converter("electricity", "heat", capex=5)}
    assert usual(heated(plant, tariffs=grid() | gas(0.1, max_import=3)))[1] == {"electric at site": 10}


def test_falling_tiers_need_no_limit_where_the_meter_could_also_export(usual):
    tiers = {"peak": {"tiers": [{"up_to": 5, "rate": 9}, {"rate": 6}]}}
    plant = {"chiller": converter("electricity", "cooling", 4, capacity=8)}
    data = case(
        {"electricity": 8, "cooling": 8}, tariffs=grid(export_price=0.1, demand_charges=tiers), technologies=plant
    )
    assert usual(data)[0] == approx(240 + 12 * (5 * 9 + 5 * 6))


def test_a_plan_that_is_business_as_usual_says_so(ies, write):
    done = ies(
        "run", write(case({"heat": 10}, tariffs=gas(), technologies={"boiler": boiler(capex=1)})), "--out", "out"
    )
    figures, page = business("out"), Path("out/report.html").read_text(encoding="utf-8")
    assert (figures["npv"], figures["payback_years"], figures["irr"]) == (0, None, None)
    for text in (done.out, page):
        assert ("Business as usual buys boiler (10 kW)" in text, "nothing to pay back" in text) == (True, True)
