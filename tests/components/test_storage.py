import pytest
from parts import case, cost, grid, size, steps, store


def shifting(price=(1, 9, 9, 9), **keys):
    """60 kWh are wanted in the second step, and are cheap in the first."""
    return case(
        {"electricity": [0, 10, 0, 0]}, tariffs=grid(list(price)), technologies={"battery": store(capex=0.1, **keys)}
    )


@pytest.mark.parametrize(
    ("keys", "capacity", "bought"),
    [
        ({}, 60, 60),
        ({"charge_efficiency": 0.5}, 60, 120),
        ({"discharge_efficiency": 0.5}, 120, 120),
        ({"loss_per_hour": 0.1}, 60 / 0.9**6, 60 / 0.9**6),
        ({"min_soc": 0.25}, 80, 60),
        ({"charge_rate": 0.05}, 200, 60),
        ({"discharge_rate": 0.1}, 100, 60),
    ],
)
@pytest.mark.rules("storage: storage_continuity")
def test_each_key(solve, keys, capacity, bought):
    plan = solve(shifting(**keys))
    assert (size(plan, "battery"), cost(plan, "energy")) == (capacity, bought)


def test_variable_om_is_per_kwh_discharged(solve):
    assert cost(solve(shifting(variable_om=0.5, charge_efficiency=0.5)), "variable_om") == 30


def test_the_day_wraps(solve):
    assert steps(solve(shifting(price=(9, 9, 9, 1))).storage_level) == [60, 0, 0, 60]


def test_nothing_carries_from_one_given_day_to_another(solve):
    prices = {"days": {"cheap": [1] * 4, "dear": [9] * 4}}
    days = {"time": {"days": {"cheap": 1, "dear": 1}, "step_hours": 6}, "tariffs": grid(prices)}
    assert cost(solve(shifting() | days)) == 60 + 540


def test_in_a_whole_year_it_carries_across_weeks_and_the_new_year(solve):
    price = {"time_of_use": [{"months": 11, "value": 1}, {"value": 9}]}
    demand = {"time_of_use": [{"months": 2, "value": 1}, {"value": 0}]}
    year = {"time": {"typical_days": "all", "step_hours": 6}}
    plan = solve(case({"electricity": demand}, tariffs=grid(price), technologies={"battery": store(capex=2)}, **year))
    assert (size(plan, "battery"), cost(plan)) == (28 * 24, 28 * 24 * 3)


@pytest.mark.parametrize("keys", [{"capacity": 30}, {"capex": 0.1, "capacity": {"min": 30, "max": 30}}])
@pytest.mark.rules("storage: never_both(charge)")
def test_it_never_burns_energy_by_running_both_ways(solve, keys):
    # Paid to take energy with nowhere to put it: running both ways at once would earn 360.
    technologies = {"battery": store(charge_efficiency=0.5, **keys)}
    plan = solve(case({"electricity": 0}, tariffs=grid(-1), technologies=technologies))
    assert cost(plan, "energy") == 0
