import pytest
from parts import case, cost, grid, size, store

import ies_cli


def seasons(days=2, **keys):
    """1 kW is wanted through February, and is cheap only in November."""
    price = {"time_of_use": [{"months": 11, "value": 1}, {"value": 99}]}
    demand = {"time_of_use": [{"months": 2, "value": 1}, {"value": 0}]}
    time = {"typical_days": days, "step_hours": 6}
    return case({"electricity": demand}, tariffs=grid(price), technologies={"pit": store(capex=2, **keys)}, time=time)


def test_a_daily_store_carries_nothing(solve):
    assert cost(solve(seasons())) == 672 * 99


@pytest.mark.parametrize(("keys", "capacity"), [({}, 672), ({"min_soc": 0.2}, 840)])
@pytest.mark.rules("seasonal: day_end", "seasonal: year_continuity", "seasonal: within_spread")
def test_a_yearly_store_carries_november_into_february(solve, keys, capacity):
    plan = solve(seasons(cycle="year", **keys))
    assert (size(plan, "pit"), cost(plan)) == (capacity, 2 * capacity + 672)
    carried = plan.storage_carried.squeeze()
    assert float(carried.sel(date="2023-02-01") - carried.sel(date="2023-02-08")) == pytest.approx(7 * 24)


def test_with_losses_it_lies_just_above_the_whole_year(solve, write):
    # The whole year can buy it all on the last night of November; a typical day has to spread that over the month.
    whole = float(ies_cli.run(write(seasons("all", loss_per_hour=1e-4))).total_cost)
    assert 672 * 3 * 1.15 < whole <= float(solve(seasons(cycle="year", loss_per_hour=1e-4)).total_cost) < whole * 1.02


def test_given_days_have_no_year(faults):
    given = case({"electricity": 1}, tariffs=grid(), technologies={"pit": store(cycle="year")})
    assert "pit.cycle: needs a calendar" in faults(given)[0]
