import pytest
from parts import case, cost, grid, size, solar, store

import ies_cli

SCENARIOS = {"usual": {"probability": 0.9}, "dear": {"probability": 0.1, "scale": {"tariffs.grid.price": 5}}}


def exposed(days=None, **risk):
    """The grid costs 24, or one time in ten 120: 33.6 on average. PV would end that for 50."""
    site = case({"electricity": 1}, tariffs=grid(emissions=1), technologies={"pv": solar(1, capex=50)})
    return site | {
        "uncertainty": {"scenarios": SCENARIOS, "risk": risk},
        "time": {"days": days or {"a": 1}, "step_hours": 6},
    }


@pytest.mark.parametrize("days", [{"a": 1}, {"a": 0.5, "b": 0.3, "c": 0.2}])
@pytest.mark.parametrize(
    ("weight", "level", "pv", "total"),
    [(0.1, 0.9, 0, 33.6 + 8.64), (0.5, 0.9, 1, 50), (0.25, 0.8, 0, 33.6 + 9.6), (0.9, 0, 0, 33.6)],
)
@pytest.mark.rules("risk: averse")
def test_risk_aversion_buys_a_hedge(solve, days, weight, level, pv, total):
    plan = solve(exposed(days, weight=weight, level=level))
    assert (size(plan, "pv"), cost(plan), cost(plan, "risk")) == (pv, total, (total - 33.6) * (1 - pv))
    assert float(plan.bound) == pytest.approx(total)


def test_a_sweep_keeps_the_aversion(write):
    sweep = ies_cli.sweep(write(exposed(weight=0.1, level=0.9)), {"carbon_tax": [0, 100, 1000]})
    assert sweep.total_cost.values == pytest.approx([42.24, 44.64, 50])


def cycled(**keys):
    """Each of two cycles a day would save 8 for each kWh of capacity."""
    return case(
        {"electricity": [0, 10, 0, 10]},
        tariffs=grid([1, 9, 1, 9]),
        technologies={"battery": store(capacity=60, **keys)},
    )


@pytest.mark.rules("storage: max_cycles")
def test_cycles_are_limited_over_the_lifetime(solve):
    assert cost(solve(cycled(max_cycles=15, lifetime=10))) == 1080 - 90 * 8


@pytest.mark.parametrize(
    ("wear", "paid"),
    [
        ({"replacement_cost": 300}, 120 * 3),
        ({"replacement_cost": 900}, 0),
        ({"replacement_cost": 900, "exponent": 2, "depth": 0.5}, 120 * 4.5),
    ],
)
def test_wear_is_paid_for_each_kwh_stored(solve, wear, paid):
    assert cost(solve(cycled(wear={"cycle_life": 100, **wear})), "wear") == paid


def test_life_follows_from_the_depth_of_each_half_cycle(solve):
    site = cycled(wear={"cycle_life": 100, "exponent": 2}, variable_om=0.1)
    site["technologies"]["battery"] |= {"capacity": 120, "loss_per_hour": 1e-9}
    assert ies_cli.summary(solve(site))["storage_life"] == {"battery at site": pytest.approx(100 / (2 * 0.5**2))}
