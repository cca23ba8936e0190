"""Least times, banks of units and running hours. A kWh from the engine costs 1, and from the grid 9 unless stated."""

import itertools
import random

import numpy as np
import pytest
from parts import case, cost, engine, gas, grid, steps
from pytest import approx

import ies_cli


def site(demand, price=9, **keys):
    return case(
        {"electricity": demand},
        tariffs=grid(price) | gas(1),
        technologies={"engine": engine(**{"capacity": 10, "min_load": 0.5} | keys)},
        carriers={"electricity": {"vent": True}},
    )


def bank(demand, price=9, count=3, **keys):
    size = {"existing": 10 * count, "max": 10 * count, "unit_size": 10}
    return site(demand, price, **{"capacity": size, "commitment": "units"} | keys)


@pytest.mark.rules("commitment: converter_on.upper", "commitment: start.upper")
def test_no_more_can_be_on_or_start_than_could_be_built(write):
    for plant, most in ((site(1, start_cost=1), 1), (bank(1, start_cost=1), 3)):
        variables = ies_cli.linopy_model(write(plant)).variables
        assert (variables["converter_on"].upper.max(), variables["start"].upper.max()) == (most, most)


@pytest.mark.rules("commitment: stays_on")
def test_after_a_start_it_stays_on(solve):
    """13 hours are three steps, two of them at the 5 kW of its minimum load."""
    assert cost(solve(site([10, 0, 0, 0], min_up_hours=13))) == 60 + 2 * 30


@pytest.mark.rules("commitment: stays_off")
def test_a_pause_that_is_too_short_is_run_through(solve):
    plan = solve(site([10, 10, 0, 10], min_down_hours=12))
    assert (cost(plan), steps(plan.converter_on)) == (180 + 30, [1, 1, 1, 1])


def test_a_time_longer_than_a_typical_day_leaves_on_or_off_all_day(solve):
    assert cost(solve(site([10, 0, 0, 0], min_up_hours=48))) == 60 + 3 * 30


@pytest.mark.rules("commitment: units_online")
def test_each_unit_has_its_own_minimum_load(solve):
    """As one block, the bank could not go below 15 kW."""
    plan = solve(bank([6, 12, 40, 0]))
    assert cost(plan) == 6 * (6 + 12 + 30) + 60 * 9


def test_each_unit_pays_for_its_starts_and_hours(solve):
    plan = solve(bank([10, 30, 10, 0], start_cost=7, running_cost=2))
    assert (cost(plan, "starts"), cost(plan, "running"), steps(plan.converter_on)) == (21, 5 * 6 * 2, [1, 3, 1, 0])


def test_a_unit_that_has_run_long_enough_stops_in_place_of_the_one_just_started(solve):
    assert cost(solve(bank([10, 20, 10, 0], count=2, min_up_hours=12, min_load=1))) == 240


def test_each_unit_has_its_own_starts(solve):
    assert cost(solve(bank([10, 0, 10, 0], count=2, max_starts_per_day=1, min_load=1))) == 120
    assert cost(solve(bank([10, 0, 10, 0], count=1, max_starts_per_day=1, min_load=1))) == 180


@pytest.mark.rules("commitment: units_installed")
def test_units_are_bought_without_a_limit_on_their_number(solve):
    plan = solve(bank([6, 25, 0, 0], capacity={"unit_size": 10}, capex=1))
    assert cost(plan) == 30 + 6 * 31


def test_a_part_load_curve_is_that_of_a_unit(solve):
    assert cost(solve(bank([10, 20, 0, 0], min_load=0, part_load=[[0.3, 0.5], [1, 1]]))) == 180


def test_a_running_cost_alone_makes_it_stop(solve):
    """At 1 kW an hour of running costs more than the grid."""
    assert cost(solve(site([10, 1, 0, 0], min_load=0, running_cost=10))) == 60 + 60 + 54


@pytest.mark.rules("commitment: max_hours")
def test_the_hours_go_to_the_steps_that_save_most(solve):
    assert cost(solve(site([10, 2, 8, 1], min_load=0, max_hours=12))) == 6 * (18 + 3 * 9)


def test_the_hours_of_a_bank_are_those_of_each_unit(solve):
    assert cost(solve(bank([10, 10, 10, 10], count=2, max_hours=6))) == 6 * (20 + 20 * 9)


def keeps_its_times(on, up, down):
    turns = [at for at in range(len(on)) if on[at] != on[at - 1]]
    lengths = [(after - at) % len(on) for at, after in zip(turns, turns[1:] + turns[:1], strict=True)]
    return all(length >= (up if on[at] else down) for at, length in zip(turns, lengths, strict=True))


@pytest.mark.parametrize("seed", range(12))
def test_a_day_costs_what_the_best_of_all_schedules_does(solve, seed):
    draw = random.Random(seed)
    demand, up, down = [draw.choice([0, 2, 6, 10]) for _ in range(8)], draw.randint(1, 4), draw.randint(1, 4)
    start, running, most = draw.choice([0, 10]), draw.choice([0, 2]), draw.choice([4, 6, 8])

    def paid(on):
        hourly = sum(max(kw, 5) + running if state else 3 * kw for kw, state in zip(demand, on, strict=True))
        return 3 * hourly + start * sum(on[at] > on[at - 1] for at in range(8))

    allowed = (on for on in itertools.product((0, 1), repeat=8) if keeps_its_times(on, up, down) and sum(on) <= most)
    keys = {"min_up_hours": 3 * up, "min_down_hours": 3 * down, "max_hours": 3 * most}
    day = site(demand, 3, start_cost=start, running_cost=running, **keys) | {
        "time": {"days": {"d": 1}, "step_hours": 3}
    }
    assert cost(solve(day)) == min(map(paid, allowed))


def year(write, tmp_path, **keys):
    kw = np.random.default_rng(1).choice([0, 3, 8, 18], 365 * 4)
    (tmp_path / "kw.csv").write_text("kw\n" + "\n".join(map(str, kw)))
    whole = bank({"file": str(tmp_path / "kw.csv")}, 2, count=2, min_up_hours=60, min_down_hours=24, **keys)
    return write(whole | {"time": {"typical_days": "all", "step_hours": 6}})


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{}, {"commitment": "whole", "min_load": 0.3}])
def test_the_times_hold_across_weeks_and_rolling_windows(write, tmp_path, keys):
    path = year(write, tmp_path, **keys)
    direct, in_weeks = (ies_cli.run(path, method=method, gap=0.01, extras=False) for method in ("direct", "decompose"))
    assert float(in_weeks.total_cost) == approx(float(direct.total_cost), rel=0.01)
    assert max(direct.bound, in_weeks.bound) <= min(direct.total_cost, in_weeks.total_cost) + 1e-3
    rolled = ies_cli.dispatch(direct, look_ahead=96, every=48)
    assert rolled.total_cost >= direct.bound - 1e-3
    for plan in (in_weeks, rolled) if keys else ():
        assert keeps_its_times(plan.converter_on.values.ravel().tolist(), 10, 4)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"min_load": 0, "min_up_hours": 2}, "min_up_hours: needs a min_load"),
        ({"commitment": "units"}, "commitment: needs the size of a unit"),
        ({"commitment": "units", "capacity": {"existing": 25, "unit_size": 10}}, "25 is no whole number of units"),
        ({"min_down_hours": 200}, "min_down_hours: must be at most 168"),
    ],
)
def test_what_cannot_be_meant_is_refused(faults, keys, said):
    assert said in faults(site(1, **keys))[0]


def test_a_time_that_leaves_no_plan_is_named(solve):
    alone = site([10, 0, 0, 0], min_up_hours=12) | {"tariffs": gas(1), "carriers": {}}
    with pytest.raises(ies_cli.InfeasibleError, match=r"keep to technologies\.engine\.min_up_hours"):
        solve(alone)
