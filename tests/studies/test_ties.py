"""Figures that the objective leaves open."""

import json

import pytest
from parts import boiler, case, gas, grid, solar, steps, store, tariff
from pytest import approx

import ies_cli


def by_half_day(night, day):
    return {"time_of_use": [{"hours": "0-12", "value": night}, {"value": day}]}


@pytest.mark.parametrize("step_hours", [0.25, 4])
def test_net_metering_does_not_export_and_import_again(solve, step_hours):
    meter = grid(by_half_day(0.1, 0.3), emissions=0.5, net_metering="year", export_price=0.02)
    battery = store(capex=300, lifetime=10, charge_efficiency=0.9, capacity={"max": 60})
    time = {"typical_days": 1, "step_hours": step_hours}
    plan = solve(case({"electricity": by_half_day(10, 20)}, tariffs=meter, technologies={"s": battery}, time=time))
    assert float(plan.total_cost) == approx(28323.33, abs=0.01)
    assert float(plan.emissions) == approx(365 * (360 + 60 / 0.9 - 60) * 0.5 / 1000)


@pytest.mark.parametrize("factors", [[1, 2, 3, 3], [2, 1, 3, 3]])
def test_a_store_charges_in_the_cleanest_of_the_cheap_steps(solve, factors):
    meter = grid([1, 1, 2, 2], emissions={"daily": factors})
    plan = solve(case({"electricity": [0, 0, 0, 1]}, tariffs=meter, technologies={"s": store(capacity=6)}))
    assert (float(plan.total_cost), float(plan.emissions)) == approx((6, 0.006))


@pytest.mark.parametrize("clean", ["a", "b"])
def test_every_study_takes_the_cleaner_of_two_tariffs_at_one_price(write, clean):
    tariffs = {name: tariff("electricity", 1, emissions=0.1 if name == clean else 1) for name in "ab"}
    site = case({"electricity": 10}, tariffs=tariffs, technologies={"pv": solar(1, capex=1e5)})
    site["time"] = {"typical_days": 1, "step_hours": 6}
    path = write(site | {"uncertainty": {"distributions": {"technologies.pv.capex": {"uniform": [1e5, 2e5]}}}})
    plan = ies_cli.run(path)
    found = [
        plan,
        ies_cli.verify(plan),
        ies_cli.dispatch(plan, look_ahead=2208, every=2196),
        ies_cli.sweep(path, {"carbon_tax": [0]}),
        ies_cli.montecarlo(path, samples=2),
        ies_cli.value(path, capacities=[0]),
        ies_cli.alternatives(path, slack=0, plans=0),
    ]
    assert [float(each.emissions.max()) for each in found] == approx([8.76] * len(found))


def with_a_stress_scenario(site, path):
    scenarios = {"normal": {"probability": 1}, "stress": {"probability": 0, "scale": {path: 2}}}
    return site | {"uncertainty": {"scenarios": scenarios}}


def test_a_scenario_of_probability_0_is_run_at_least_cost(solve):
    site = case({"electricity": 10}, tariffs=grid(), technologies={"pv": solar(1, capacity=10)})
    site["carriers"] = {"electricity": {"unserved_cost": 5}}
    plan = solve(with_a_stress_scenario(site, "buildings.house.demand.electricity")).sel(scenario="stress")
    assert (steps(plan.renewable_power), steps(plan.imported), float(plan.bill.sum())) == (
        [10] * 4,
        [10] * 4,
        approx(240),
    )


@pytest.mark.parametrize("study", [ies_cli.verify, ies_cli.dispatch])
def test_over_the_year_it_is_served_as_far_as_can_be(write, study):
    site = case({"heat": 10}, tariffs=gas(), technologies={"boiler": boiler(capex=1)}, time={"step_hours": 6})
    design = ies_cli.run(write(with_a_stress_scenario(site, "buildings.house.demand.heat")), extras=False)
    window = {"look_ahead": 2208, "every": 2196} if study is ies_cli.dispatch else {}
    assert json.loads(study(design, **window).attrs["verify"])["serves_all"]
    short = json.loads(study(design, settings={"buildings.house.demand.heat": 11}, **window).attrs["verify"])
    assert (short["broken"], short["largest_shortfall"], short["unserved_energy"]) == (["demand"], approx(2), 0)
