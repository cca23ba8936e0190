import pytest
from parts import case, cost, engine, gas, grid, size, steps, store

import ies_cli


def test_unserved_energy_is_weighed_against_plant(solve):
    # The last 6 kW run for one step: 6 kWh a kW cost 30 unserved, against 40 to build and run.
    site = case({"electricity": [4, 4, 4, 10]}, tariffs=gas(), technologies={"engine": engine(capex=34)})
    plan = solve(site | {"carriers": {"electricity": {"unserved_cost": 5}}})
    assert (size(plan, "engine"), cost(plan, "unserved"), steps(plan.unserved.sel(carrier="electricity"))) == (
        4,
        180,
        [0, 0, 0, 6],
    )


@pytest.mark.rules("unserved: unserved_limit")
def test_unserved_energy_cannot_be_sold(solve):
    site = case(
        {"electricity": 1},
        tariffs=grid(9, export_price=5, max_export=10),
        carriers={"electricity": {"unserved_cost": 1}},
    )
    assert cost(solve(site)) == 24


def backed_up(outage, technologies, demand=(10, 20, 30, 40), **sections):
    return (
        case(
            {"electricity": list(demand)},
            tariffs=grid(1) | gas(2),
            technologies=technologies,
            outages={"storm": outage},
        )
        | sections
    )


@pytest.mark.parametrize(
    ("outage", "kwh"),
    [
        ({"hours": 6, "start": 6}, 120),
        ({"hours": 6}, 240),
        ({"hours": 12, "start": 18}, 300),
        ({"hours": 54, "start": 0}, 1260),
        ({"hours": 12, "critical_share": 0.5}, 210),
        ({"hours": 12, "critical_share": {"electricity": 0.1}}, 42),
    ],
)
def test_a_battery_rides_through(solve, outage, kwh):
    plan = solve(backed_up(outage, {"battery": store(capex=1)}))
    assert (size(plan, "battery"), cost(plan)) == (kwh, kwh + 600)


def test_an_outage_comes_without_warning(solve):
    # The battery would shift all 60 kWh to the dear step. It has to keep the 30 that the step after may need.
    site = backed_up(
        {"hours": 6, "start": 12}, {"battery": store(capacity=60)}, (0, 10, 5, 0), tariffs=grid([1, 9, 1, 1])
    )
    assert cost(solve(site)) == 30 + 30 * 9 + 30


def test_a_generator_is_built_and_never_run(solve):
    site = backed_up({"hours": 24, "start": 0, "critical_share": 0.5}, {"engine": engine(capex=3, min_load=0.2)})
    plan = solve(site | {"carriers": {"electricity": {"unserved_cost": 5}}})
    assert (size(plan, "engine"), cost(plan)) == (20, 60 + 600)


def test_in_a_whole_year_an_outage_runs_into_the_next_date(solve):
    demand = {"time_of_use": [{"weekdays": "mon", "value": 3}, {"weekdays": "sun", "value": 2}, {"value": 0}]}
    site = backed_up(
        {"hours": 24, "start": 12}, {"battery": store(capex=1)}, time={"typical_days": "all", "step_hours": 6}
    )
    site["buildings"]["house"]["demand"]["electricity"] = demand
    assert size(solve(site), "battery") == 12 * 2 + 12 * 3


def test_an_outage_that_cannot_be_ridden_is_named(solve):
    with pytest.raises(ies_cli.InfeasibleError, match="short by 20 kW on day at 06:00 in scenario storm from 06:00"):
        solve(backed_up({"hours": 6, "start": 6}, {}))


@pytest.mark.parametrize(
    ("outage", "message"),
    [({"hours": 5}, "whole number of steps"), ({"hours": 6, "tariffs": "gird"}, "did you mean grid")],
)
def test_a_bad_outage(faults, outage, message):
    assert message in faults(backed_up(outage, {}))[0]
