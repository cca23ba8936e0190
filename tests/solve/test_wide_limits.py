"""Limits far above the demand, which strain the solver's tolerances."""

import pytest
from parts import boiler, case, cost, engine, gas, grid, solar, store, tariff

import ies_cli


def pipe_case(most, beside=0):
    """10 kW for 24 h cost 720 at home, or 240 and a pipe for 100."""
    pipe = {
        "carrier": "heat",
        "between": ["plant", "home"],
        "fixed_capex": 100,
        "lifetime": 1,
        "capacity": {"max": most},
    }
    return case(
        buildings={
            "home": {"node": "home", "demand": {"heat": 10}},
            "works": {"node": "plant", "demand": {"heat": beside}},
        },
        carriers={"heat": {"vent": True}},
        tariffs={"cheap": tariff("heat", 1, at="plant"), "dear": tariff("heat", 3, at="home")},
        links={"pipe": pipe},
    )


def test_a_small_flow_does_not_leak_past_a_pipe_that_is_not_built(solve):
    site = pipe_case(5e7, beside=1000)
    site["tariffs"]["cheap"]["price"] = 0
    plan = solve(site)
    assert (cost(plan), plan.attrs["status"]) == (100, "optimal")
    assert float(plan.gap) < 1e-5


def test_a_limit_too_wide_to_compute_with_is_refused(solve):
    assert cost(solve(pipe_case(1000))) == 340
    with pytest.raises(ies_cli.InputError, match="links.pipe.capacity.max.*realistic"):
        solve(pipe_case(1e9), method="direct")
    # The cuts of the decomposition need no such limit.
    assert cost(solve(pipe_case(1e9), method="decompose")) == 340
    battery = store(fixed_capex=20, capacity={"unit_size": 7, "max": 1e9})
    tariffs = {"grid": tariff("electricity", [3, 1, 3, 1])}
    with pytest.raises(ies_cli.InputError, match="battery.capacity.max"):
        solve(case({"electricity": 10}, tariffs=tariffs, technologies={"battery": battery}))


def test_steep_cuts_do_not_narrow_the_optimum_away(solve):
    def days(first, second):
        return {"days": {"a": first, "b": second}}

    demand = {"electricity": days([20, 0, 20, 10], [3, 20, 3, 3]), "heat": days([4, 0, 15, 4], [4, 4, 0, 4])}
    retrofit = {"r": {"x": {"capex": 1500, "lifetime": 1, "saves": {"electricity": -0.05}}}}
    price = days([0.15, 0.15, 0.05, 0.15], [0.3, 0.15, 0.3, 0.05])
    wide = {"capacity": {"max": 10_000}}
    site = case(
        carbon_tax=50,
        time={"days": {"a": 200, "b": 165}, "step_hours": 6},
        buildings={"house": {"demand": demand, "retrofit": retrofit}},
        tariffs={"grid": tariff("electricity", price, emissions=0.6)} | gas(0.05, emissions=0.2),
        technologies={
            "chp": engine(efficiency=0.4, byproducts={"heat": 0.4}, fixed_capex=2000, min_load=0.6, **wide),
            "bo": boiler(efficiency=0.8, capex=10, capacity={"min_if_built": 11}),
            "pv": solar(days([0, 0, 0.7, 0.2], [0.2, 0, 0.7, 0]), capex=900, **wide),
        },
    )
    # The value is that of a separate textbook MILP.
    assert cost(solve(site)) == 17_006.8


def test_every_study_gets_by_without_the_limits_that_a_run_does_without(write):
    meter = grid(0, emissions=0.5, energy_charges={"e": {"tiers": [{"up_to": 20000, "rate": 0.15}, {"rate": 0.1}]}})
    plant = {
        "boiler": boiler(efficiency=0.9, capex=13),
        "pv": solar([0, 0.4, 0.4, 0], capex=117, capacity={"max": 400}),
        "battery": store(capex=36, charge_efficiency=0.92),
    }
    site = case({"electricity": 100, "heat": 50}, tariffs=meter | gas(0.04, emissions=0.18), technologies=plant)
    site |= {"carriers": {"heat": {"unserved_cost": 2, "chance": {"risk": 0.02}}}}
    path = write(site | {"time": {"days": {"a": 360, "b": 5}, "step_hours": 6}})
    least = float(ies_cli.run(path, gap=0, extras=False).total_cost)
    assert float(ies_cli.pareto(path, points=2, gap=0).total_cost[0]) == pytest.approx(least)
    assert ies_cli.value(path, technologies=["boiler"], points=3).status.values[0] == "indispensable"
    assert ies_cli.alternatives(path, technologies=["boiler"]).least.item() == pytest.approx(50, rel=1e-3)
