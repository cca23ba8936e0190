import pytest
from parts import boiler, case, cost, engine, gas, grid, size, solar, steps


def powered(demand, price=1, **keys):
    """An engine on free gas, against the grid."""
    return case({"electricity": demand}, tariffs=grid(price) | gas(0), technologies={"engine": engine(**keys)})


@pytest.mark.rules("converter: converter_capacity")
def test_efficiency_and_byproducts_are_per_kwh_of_input(solve):
    technologies = {
        "chp": engine(efficiency=0.25, byproducts={"heat": 0.5}, variable_om=0.1),
        "boiler": boiler(efficiency=0.8),
    }
    plan = solve(case({"electricity": 1, "heat": 10}, tariffs=gas(), technologies=technologies))
    # 4 kW of gas give 2 kW of heat; the other 8 take 10.
    assert (cost(plan, "energy"), cost(plan, "variable_om")) == (14 * 24, 2.4)


def test_efficiency_may_change_by_step(solve):
    technologies = {"boiler": boiler(efficiency={"daily": [1, 0.5, 0.25, 1]})}
    assert cost(solve(case({"heat": 1}, tariffs=gas(), technologies=technologies))) == 8 * 6


def test_a_byproduct_must_be_used_unless_it_may_be_vented(solve):
    chp = powered(10, byproducts={"heat": 1})
    chp["buildings"]["house"]["demand"]["heat"] = 4
    assert cost(solve(chp)) == 6 * 24
    assert cost(solve(chp | {"carriers": {"heat": {"vent": True}}})) == 0


@pytest.mark.rules("commitment: converter_on.integer", "commitment: product(online)", "converter: min_load")
def test_min_load_follows_the_size_that_is_chosen(solve):
    # At 10 kW it would have to stay off for the three steps of 4 kW. At 8 kW it just runs.
    plan = solve(powered([4, 4, 4, 10], min_load=0.5, capex=1))
    assert (size(plan, "engine"), cost(plan)) == (8, 8 + 2 * 6)


def test_min_load_counts_existing_capacity_and_all_units(solve):
    plan = solve(powered([4, 10, 10, 10], min_load=0.5, capacity={"existing": 5, "unit_size": 5, "min": 10, "max": 10}))
    assert cost(plan) == 4 * 6


@pytest.mark.rules("converter: ramp_up", "converter: ramp_down")
def test_ramp_is_per_hour_and_wraps_round_the_day(solve):
    plan = solve(powered([10, 10, 10, 0], capacity=10, ramp=0.05))
    assert steps(plan.converter_power) == [3, 6, 3, 0]


def test_a_start_may_step_to_min_load_where_the_ramp_is_lower(solve):
    plan = solve(powered([10, 10, 10, 0], capacity=10, ramp=0.05, min_load=0.5))
    assert steps(plan.converter_power) == [5, 8, 5, 0]


def test_a_ramp_above_min_load_limits_starts_and_stops(solve):
    plan = solve(powered([10, 10, 10, 0], capacity=10, ramp=0.1, min_load=0.5))
    assert steps(plan.converter_power) == [6, 10, 6, 0]


def test_starts_a_day(solve):
    plan = solve(powered([10, 0, 8, 0], capacity=10, min_load=0.5, max_starts_per_day=1))
    assert steps(plan.converter_power) == [10, 0, 0, 0]


@pytest.mark.rules("commitment: starts")
def test_a_start_is_counted_once_whatever_the_step(solve):
    days = {"time": {"days": {"day": 3}, "step_hours": 6}}
    assert cost(solve(powered([10, 0, 8, 0], capacity=10, min_load=0.5, start_cost=7) | days), "starts") == 2 * 7 * 3


def test_running_over_midnight_is_one_start(solve):
    assert cost(solve(powered([10, 0, 0, 10], capacity=10, min_load=0.5, start_cost=7))) == 7


def test_in_a_whole_year_a_ramp_joins_the_days(solve):
    # Demand stops on Sundays. Coming back, and again before the next Sunday, a step of 5 kW is missed.
    demand = {"time_of_use": [{"weekdays": "sun", "value": 0}, {"value": 10}]}
    year = {"time": {"typical_days": "all", "step_hours": 6, "year": 2023}}
    plan = solve(powered(demand, capacity=10, ramp=0.5 / 6) | year)
    assert cost(plan) == 52 * 2 * 5 * 6


def test_a_renewable_is_curtailed_free(solve):
    technologies = {"pv": solar([0, 0.5, 1, 0], capex=1, variable_om=0.1)}
    plan = solve(case({"electricity": 10}, tariffs=grid(), technologies=technologies))
    assert (size(plan, "pv"), steps(plan.renewable_power), cost(plan)) == (20, [0, 10, 10, 0], 20 + 12 + 120)
