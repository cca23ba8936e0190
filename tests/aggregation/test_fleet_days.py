"""Typical days keep what a fleet draws in the year."""

import pytest
from parts import case, grid
from pytest import approx

import ies_cli

VANS = {"type": "ev_fleet", "vehicles": 2, "battery": 50, "charger_power": 10, "arrival": 6, "departure": 18}


def depot(time, **keys):
    return case(
        {"electricity": 10}, tariffs=grid(0.2), technologies={"vans": VANS | keys}, time={"step_hours": 6} | time
    )


@pytest.mark.parametrize(("year", "days", "weekdays"), [(2023, 365, 260), (2024, 366, 262)])
def test_a_fleet_that_comes_on_weekdays_splits_the_days(write, year, days, weekdays):
    plan = ies_cli.run(write(depot({"year": year}, arrival_soc=0.3, weekdays="mon-fri")), extras=False)
    assert float(plan.total_cost) == approx(0.2 * (days * 240 + weekdays * 2 * 30))


@pytest.mark.parametrize("seed", range(3))
def test_stays_that_are_drawn_keep_their_annual_energy(write, seed):
    keys = {"arrival_soc": {"uniform": [0.2, 0.8]}, "weekdays": "tue-sat", "seed": seed}
    typical, year = (ies_cli.run(write(depot({"typical_days": days}, **keys)), extras=False) for days in (1, "all"))
    assert float(typical.total_cost) == approx(float(year.total_cost))
