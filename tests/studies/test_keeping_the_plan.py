"""Whatever comes after the solve may fail, and the plan is still written."""

import json
from pathlib import Path
from unittest import mock

import pytest
from parts import boiler, case, gas, grid
from pytest import approx

import ies_cli
from ies_cli.case.loading.source import check_case, read_source
from ies_cli.inputs.prepare import prepare
from ies_cli.options import Options
from ies_cli.solve.solver import Outcome, Solver
from ies_cli.solve.watch import Watch
from ies_cli.studies.operation.fixed_design import LoadShedding
from ies_cli.studies.runner import Runner

SCENARIOS = {"mild": {"probability": 0.5}, "cold": {"probability": 0.5, "scale": {"buildings.house.demand": 2}}}
HEATED = case(
    {"heat": 10}, tariffs=gas(), technologies={"boiler": boiler(capex=2)}, uncertainty={"scenarios": SCENARIOS}
)


def broken(*_):
    raise KeyError("hour")


@pytest.fixture
def as_a_user(monkeypatch):
    monkeypatch.delenv("IES_DEBUG")


@pytest.mark.parametrize(
    "step",
    [
        "studies.run.economics.Baselines",
        "studies.run.economics.with_business_case",
        "studies.run.economics.shadow_prices",
        "studies.run.economics.with_levelised_costs",
        "studies.run.stochastic_value._figures",
        "studies.run.refine.on_all_days",
        "perform.document",
    ],
)
def test_a_failing_extra_is_named(ies, write, monkeypatch, as_a_user, step):
    monkeypatch.setattr(f"ies_cli.{step}", broken)
    done = ies("run", write(HEATED), "--verify", "--stochastic-value", "--out", "out")
    assert (done.code, "KeyError: 'hour'" in done.out + done.err) == (0, True)
    assert json.loads(Path("out/summary.json").read_text())["total_cost"] == approx(400)


def test_any_other_fault_is_one_line(ies, write, monkeypatch, as_a_user):
    monkeypatch.setattr("ies_cli.studies.planner.Model", broken)
    done = ies("run", write(HEATED))
    assert (done.code, "Traceback" in done.err) == (1, False)
    assert done.err.splitlines()[-1].startswith("error: ies met a fault of its own (KeyError: 'hour')")


def test_the_stochastic_value_with_a_fleet_whose_stays_differ_by_scenario(ies, write):
    van = {"type": "ev_fleet", "vehicles": 2, "battery": 50, "charger_power": 10, "departure": 20, "arrival_soc": 0.3}
    site = case({"electricity": 10}, tariffs=grid(), uncertainty={"scenarios": SCENARIOS})
    site["technologies"] = {"van": van | {"arrival": {"uniform": [2, 14]}, "capacity": 20}}
    value = json.loads(ies("run", write(site), "--stochastic-value", "--json").out)["stochastic_value"]
    assert (value["mean_design_cost"], value["perfect_information_cost"]) == approx((360 + 60, 360 + 60))


def test_knowing_the_scenario_does_not_take_away_its_risk(ies, write):
    site = case({"electricity": 10}, tariffs=grid(), uncertainty={"scenarios": SCENARIOS, "risk": {"weight": 0.5}})
    value = json.loads(ies("run", write(site), "--stochastic-value", "--json").out)["stochastic_value"]
    assert value["value_of_perfect_information"] == approx(0, abs=1e-6)


def test_a_penalised_bound_is_never_shown_as_a_cost(write, monkeypatch):
    def out_of_time(self, problem, gap, time_limit, start, known_bound, progress, *more):
        progress(Watch(bound=5e11, stage="relaxing"))
        return Outcome(None, float("inf"), 5e11, False, False, "direct", 0)

    path, progress = write(HEATED), mock.Mock()
    design = ies_cli.run(path, extras=False)
    monkeypatch.setattr(Solver, "solve", out_of_time)
    with pytest.raises(ies_cli.TimeLimitError, match="^no plan was found in 1 s; raise"):
        LoadShedding(prepare(check_case(read_source(path))), design, Runner(Options(time_limit=1), progress)).plan()
    progress.search.assert_called_once_with("relaxing", float("inf"), -float("inf"))
