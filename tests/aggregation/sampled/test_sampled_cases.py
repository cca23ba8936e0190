import json

import numpy as np
import pandas as pd
import pytest
from parts import cost, grid, store
from pytest import approx

import ies_cli

LOAD = np.random.default_rng(0).uniform(1, 9, (365, 4)).round(2)


@pytest.fixture
def sampled(tmp_path):
    (tmp_path / "load.csv").write_text("kW\n" + "\n".join(map(str, LOAD.repeat(6))))

    def sampled(method="moments", count=10, **sections):
        return {
            "time": {"step_hours": 6},
            "buildings": {"house": {"demand": {"electricity": {"file": "load.csv"}}}},
            "tariffs": grid(),
            "uncertainty": {"sampled": {"count": count, "method": method}},
        } | sections

    return sampled


def test_matched_days_cost_what_the_year_does(sampled, solve):
    plan = solve(sampled())
    assert (plan.sizes["scenario"], plan.day_weight.values.tolist()) == (10, [365])
    assert cost(plan) == LOAD.sum() * 6


@pytest.mark.parametrize("method", ["resample", "reduce"])
def test_the_other_methods_take_real_days(sampled, write, method):
    inputs = ies_cli.read_inputs(write(sampled(method)))
    days = inputs.demand.squeeze().values
    assert np.abs(days[:, None] - LOAD).max(axis=2).min(axis=1) == approx(0)
    assert float(inputs.probability.sum()) == approx(1)


def test_other_scenarios_share_the_days(sampled, write):
    case = sampled(count=3)
    case["uncertainty"]["scenarios"] = {
        "flat": {"probability": 0.1, "set": {"buildings.house.demand.electricity": 4}},
        "high": {"probability": 0.3, "scale": {"buildings.house.demand": 2}},
        "low": {"probability": 0.6},
    }
    inputs = ies_cli.read_inputs(write(case))
    flat, high, low = inputs.demand.values.reshape(3, 3, 4)
    assert inputs.scenario.values[3] == "high, sample=1"
    assert inputs.probability.values * 3 == approx(np.repeat([0.1, 0.3, 0.6], 3))
    assert (flat == 4).all() and high == approx(2 * low)


@pytest.mark.parametrize("method", ["moments", "resample", "reduce"])
def test_a_year_of_equal_days(sampled, write, method):
    case = sampled(method, buildings={"house": {"demand": {"electricity": 2}}})
    assert ies_cli.read_inputs(write(case)).probability.sum() == approx(1)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"time": {"days": {"day": 365}}}, "uncertainty.sampled: needs a year"),
        ({"technologies": {"pit": store(cycle="year")}}, "technologies.pit.cycle: needs a calendar"),
        ({"tariffs": grid(demand_charge=5)}, "tariffs.grid.demand_charge: is settled over a month"),
        (
            {"tariffs": grid(energy_charges={"peak": {"rate": 1, "months": "6-8"}})},
            "energy_charges.peak: its window goes by date",
        ),
        ({"method": "reduce", "count": 400}, "sampled.count: reduce keeps days of the year, which has 365"),
    ],
)
def test_what_needs_dates_is_refused(sampled, faults, change, said):
    assert any(said in fault for fault in faults(sampled(**change)))


def test_the_command_writes_the_days_and_their_fit(sampled, write, ies, tmp_path):
    cars = {"type": "ev_fleet", "vehicles": 2, "battery": 40, "charger_power": 7, "weekdays": "mon-fri"}
    cars |= {"arrival": 6, "departure": 18, "arrival_soc": 0.5}
    path = write(sampled(count=7, technologies={"cars": cars}))
    assert "7 sampled days (moments)" in ies("scenarios", path, "-o", "out").out
    days, stays, fit = (
        pd.read_csv(tmp_path / "out" / name) for name in ("scenarios.csv", "scenario-stays.csv", "scenario-fit.csv")
    )
    assert days.groupby("hour")["buildings.house.demand.electricity"].mean().tolist() == approx(LOAD.mean(0), rel=1e-4)
    assert stays[["arrival", "stay", "charge"]].values.tolist() == [[6, 12, 0.5]] * 10
    assert fit.year_deviation[:4].tolist() == approx(LOAD.std(axis=0), rel=1e-4)
    time = json.loads(ies("scenarios", path, "-o", "out", "--json").out)["time"]
    assert (time["kind"], time["errors"]["variables"]) == ("sampled_days", 4)


def test_the_command_needs_the_key(sampled, write, ies):
    path = write(sampled(uncertainty={}))
    assert "uncertainty.sampled: is missing" in ies("scenarios", path).err
    assert ies("scenarios", path, "--set", "uncertainty.sampled.count=5").code == 0
