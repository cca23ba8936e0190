"""Annual and dated peaks, a size limit on net metering, and outages that are paid for."""

import pytest
from parts import case, cost, engine, gas, grid, size, solar
from pytest import approx

import ies_cli

YEAR = {"time": {"typical_days": 1, "year": 2023}}


def test_an_annual_peak_is_paid_once(solve):
    demand = {"time_of_use": [{"months": 2, "value": 7}, {"value": 3}]}
    charges = {"annual": {"rate": "100 EUR/kW/year", "period": "year"}}
    assert cost(solve(case({"electricity": demand}, tariffs=grid(0, demand_charges=charges)) | YEAR)) == 700


def test_coincident_peaks_as_in_reopt(solve):
    windows = {"first": (10, "01-01", "0-2"), "second": (5, ["2023-07-18", "3 dec"], "16-17")}
    charges = {name: {"rate": r, "dates": d, "hours": h, "period": "year"} for name, (r, d, h) in windows.items()}
    assert cost(solve(case({"electricity": 1}, tariffs=grid(0, demand_charges=charges)) | YEAR)) == 15


def test_a_dated_peak_is_that_of_its_dates_alone(solve):
    demand = {"time_of_use": [{"dates": "30 jun - 1 jul", "value": 2}, {"value": 9}]}
    charges = {"c": {"rate": 10, "dates": ["06-30", "07-01"]}}
    assert cost(solve(case({"electricity": demand}, tariffs=grid(0, demand_charges=charges)) | YEAR)) == 2 * 20


@pytest.mark.parametrize(
    ("dates", "said"), [("2019-07-18", "none of these dates is in 2023"), ("31 feb", "is not a date")]
)
def test_dates_that_the_year_lacks_are_refused(faults, dates, said):
    charges = {"c": {"rate": 1, "dates": dates}}
    assert said in faults(case({"electricity": 1}, tariffs=grid(0, demand_charges=charges)) | YEAR)[0]


def netted(limit, export_price=0, rule="year", **keys):
    """The site takes 240 kWh at night. A kW of sun gives 6 kWh by day and costs 3."""
    meter = grid(1, net_metering=rule, net_metering_limit=limit, export_price=export_price)
    return case(
        {"electricity": [40, 0, 0, 0]}, tariffs=meter, technologies={"pv": solar([0, 1, 0, 0], capex=3, **keys)}
    )


@pytest.mark.rules("netting: net_metering_limit", "netting: only_if(excess)", "netting: netted_or_too_large")
@pytest.mark.rules("netting: billed_draw", "netting: exports_split", "netting: only_if(cancelling)")
@pytest.mark.rules("netting: is_netted.integer", "netting: is_too_large.integer")
def test_plant_stops_at_the_limit_of_net_metering(solve):
    plan = solve(netted(30, capacity={"max": 50}))
    assert (size(plan, "pv"), cost(plan), plan.attrs["status"]) == (30, 90 + 60, "optimal")


@pytest.mark.parametrize("rule", ["month", "year", "rollover"])
def test_the_limit_needs_no_other_bound(solve, rule):
    assert size(solve(netted(30, rule=rule)), "pv") == 30


@pytest.mark.parametrize("rule", ["month", "year", "rollover"])
def test_net_metering_is_given_up_where_selling_pays_more(solve, rule):
    plan = solve(netted(30, 0.75, rule, capacity={"max": 100}))
    assert (cost(plan), ies_cli.summary(plan)["net_metering"]) == (240 - 100 * 1.5, {"grid at site": False})


@pytest.mark.parametrize(("rule", "keys"), [("year", {}), ("rollover", {"minimum_charge": {"per_month": 1}})])
def test_nor_does_it_need_one_where_a_year_has_far_more_kwh_than_kw(solve, rule, keys):
    own = netted(10, 0.0001, rule) | {"time": {"days": {"day": 365}, "step_hours": 6}}
    own["tariffs"]["grid"] |= keys
    own["technologies"]["pv"]["capex"] = 600
    assert size(solve(own), "pv") == 10


def outages(**keys):
    lasting = {
        name: {"hours": hours, "probability": 0.5, "value_of_lost_load": 1}
        for name, hours in (("short", 1), ("long", 5))
    }
    return case({"electricity": 10}, tariffs=grid(0) | gas(0), outages=lasting, **keys) | YEAR


def test_lost_load_is_paid_for_as_in_reopt(solve):
    plan = solve(outages())
    assert cost(plan) == 30
    assert ies_cli.summary(plan)["outages"]["long"] == approx({"lost_kwh": 25, "cost": 25})


@pytest.mark.parametrize(("capex", "built"), [(2.9, 10), (3.1, 0)])
def test_a_generator_is_built_if_it_costs_less_than_the_loss(solve, capex, built):
    assert size(solve(outages(technologies={"genset": engine(capex=capex)})), "genset") == built


def test_its_fuel_is_paid_for_and_may_cost_more_than_the_loss(solve):
    plant = {"genset": engine(capacity=10)}
    plan = solve(outages(technologies=plant) | {"tariffs": grid(0) | gas(0.4)})
    assert (cost(plan, "outage_energy"), cost(plan)) == (12, 12)
    assert cost(solve(outages(technologies=plant) | {"tariffs": grid(0) | gas(2)}), "lost_load") == 30


def test_business_as_usual_pays_for_what_it_loses(write):
    plan = ies_cli.run(write(outages(technologies={"genset": engine(capex=1)})))
    assert ies_cli.summary(plan)["business_case"]["annual_saving"] == approx(20)


def test_the_loss_falls_on_the_scenario_that_it_interrupts(solve):
    scenarios = {"low": {"probability": 0.5}, "high": {"probability": 0.5, "scale": {"buildings.*.demand": 3}}}
    plan = solve(outages(uncertainty={"scenarios": scenarios, "risk": {"weight": 0.5, "level": 0.5}}))
    assert (plan.scenario_cost.sel(scenario="high").item(), cost(plan)) == (approx(90), 75)


def test_a_probability_needs_a_value(faults):
    own = outages() | {"outages": {"storm": {"hours": 1, "probability": 0.1}}}
    assert "probability and value_of_lost_load go together" in faults(own)[0]
