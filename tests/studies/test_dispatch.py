import json

import pytest
from parts import case, engine, gas, grid, store

import ies_cli

YEAR = {"time": {"typical_days": 2, "step_hours": 6}}
SUNDAYS = {"time_of_use": [{"weekdays": "sun", "value": 1}, {"value": 9}]}
TUESDAYS = {"time_of_use": [{"weekdays": "tue", "value": 1}, {"value": 0}]}


def figures(result):
    return json.loads(result.attrs["verify"])


@pytest.mark.parametrize(("look_ahead", "price"), [(48, 9), (72, 1)])
def test_it_only_stores_for_what_it_can_see(write, look_ahead, price):
    site = case(
        {"electricity": TUESDAYS},
        tariffs=grid(SUNDAYS),
        technologies={"battery": store(capacity=24, variable_om=0.5)},
        **YEAR,
    )
    year = figures(ies_cli.dispatch(ies_cli.run(write(site), extras=False), look_ahead=look_ahead))
    assert year["total_cost"] == pytest.approx(52 * 24 * (price + 0.5 * (price == 1)))
    assert year["perfect_foresight_cost"] == pytest.approx(52 * 24 * 1.5)


def test_a_months_peak_is_remembered(write):
    # A kW from the grid saves 24 a day and costs 30 a month. Once paid, it is worth taking on a month's last day too.
    site = case(
        {"electricity": 1},
        tariffs=grid(1, demand_charge=30) | gas(2),
        technologies={"engine": engine(capacity=1)},
        **YEAR,
    )
    year = figures(ies_cli.dispatch(ies_cli.run(write(site), extras=False), look_ahead=144, every=96))
    assert year["total_cost"] == pytest.approx(8760 + 12 * 30)


def test_starts_and_ramps_hold_across_the_windows(ies, write):
    demand = {"time_of_use": [{"weekdays": "sun", "value": 0}, {"value": 10}]}
    technologies = {"engine": engine(capacity=10, min_load=0.5, ramp=0.5 / 6, max_starts_per_day=1, start_cost=1)}
    path = write(case({"electricity": demand}, tariffs=grid() | gas(0), technologies=technologies, **YEAR))
    year = json.loads(ies("dispatch", path, "--look-ahead", 240, "--every", 216, "--json").out)
    assert (year["total_cost"], year["serves_all"]) == (pytest.approx(52 * (60 + 1)), True)


def test_what_it_could_not_foresee_goes_unserved_and_is_counted(write):
    limit = {"time_of_use": [{"weekdays": "sun", "value": 9}, {"value": 0}]}
    technologies = {"battery": store(capacity=24)}
    site = case(
        {"electricity": TUESDAYS},
        tariffs=grid(max_import=limit),
        technologies=technologies,
        time={"typical_days": "all", "step_hours": 6},
    )
    year = figures(ies_cli.dispatch(ies_cli.run(write(site), extras=False), look_ahead=24))
    assert (year["serves_all"], year["unserved_energy"]) == (False, pytest.approx(52 * 24))


@pytest.mark.parametrize("flags", [("--look-ahead", 5), ("--look-ahead", 12, "--every", 24)])
def test_a_bad_window(ies, write, flags):
    assert ies("dispatch", write(case({"electricity": 1}, tariffs=grid(), **YEAR)), *flags).code == 2
