"""Searches that are cut short. They wait on events, never on how fast the machine is."""

import json
import os
import signal
from itertools import count

import numpy as np
import pytest
from parts import boiler, case, engine, gas, grid
from pytest import approx
from random_cases import random_case, random_year

import ies_cli
from ies_cli.solve import direct
from ies_cli.solve import search as searching
from ies_cli.solve.benders.iteration import Benders
from ies_cli.solve.watch import PATIENCE, Stall, Stopped, Watch

HEATED = case({"heat": 10}, tariffs=gas(), technologies={"boiler": boiler(capex=2)})


@pytest.fixture
def stuck(monkeypatch):
    """A search that finds a plan, proves half of its cost, and then never looks up again."""

    def make(then):
        def search(problem, watch, _):
            inner = Watch()
            direct.solve_direct(problem, inner)
            watch.offer(*inner.best)
            watch.prove(inner.cost / 2)
            then(watch)
            watch.stop.wait()
            raise Stopped

        monkeypatch.setattr(searching, "solve_direct", search)

    return make


def test_a_time_limit_keeps_the_plan_and_reports_the_true_gap(ies, write, stuck):
    stuck(lambda watch: setattr(watch, "deadline", 0))
    run = ies("run", write(HEATED), "--json", "--time-limit", 999)
    summary = json.loads(run.out)
    assert (run.code, summary["status"], summary["total_cost"], summary["gap"]) == (0, "time_limit", 260, 0.5)


def test_ctrl_c_keeps_the_plan_beside_an_earlier_result(ies, write, stuck, tmp_path):
    path = write(HEATED, "case.yaml")
    ies("run", path)
    earlier = (tmp_path / "results/case/summary.json").read_text()
    stuck(lambda watch: os.kill(os.getpid(), signal.SIGINT))
    assert ies("run", path).code == 130
    assert (tmp_path / "results/case/summary.json").read_text() == earlier
    kept = json.loads((tmp_path / "results/case/interrupted/summary.json").read_text())
    assert (kept["total_cost"], kept["solve"]["interrupted"]) == (260, True)


def test_ctrl_c_in_a_sweep_keeps_the_points_so_far(ies, write, stuck):
    stuck(lambda watch: os.kill(os.getpid(), signal.SIGINT))
    run = ies("sweep", write(HEATED), "--carbon-tax", "0,1", "--json")
    assert (run.code, [point["status"] for point in json.loads(run.out)]) == (130, ["time_limit", "not_run"])


@pytest.mark.parametrize("method", ["direct", "decompose"])
def test_no_plan_in_time_is_an_error_and_not_zeros(write, method):
    with pytest.raises(ies_cli.TimeLimitError):
        ies_cli.run(write(random_case(0)), time_limit=1e-9, method=method)


def test_a_search_that_is_cut_short_in_its_relaxation_still_leaves_a_plan(write, tmp_path, monkeypatch):
    evaluate, rounds = Benders.evaluate, count()

    def until_the_time_is_up(self, y):
        if next(rounds) == 4:
            self.watch.deadline = 0
        return evaluate(self, y)

    path = write(random_year(0, tmp_path) | {"time": {"typical_days": 20, "step_hours": 6}})
    best = ies_cli.run(path, extras=False)
    monkeypatch.setattr(Benders, "evaluate", until_the_time_is_up)
    monkeypatch.setattr("ies_cli.solve.solver.GRACE_SECONDS", 60)
    plan = ies_cli.run(path, method="decompose", gap=0, time_limit=999, extras=False)
    assert plan.attrs["status"] == "time_limit"
    assert plan.bound <= best.total_cost <= 1.01 * plan.total_cost <= 1.3 * best.total_cost


def test_a_proof_that_stalls_ends_alike_each_time_unless_a_gap_is_asked_for(write, monkeypatch):
    # Relaxed, 10 kW would serve all and cost 10. Whole, 8 kW is best, and 2 kW a day are bought.
    days = {f"day {n}": [4 + n / 100, 4, 4, 10][n % 4 :] + [4 + n / 100, 4, 4, 10][: n % 4] for n in range(12)}
    technologies = {"engine": engine(min_load=0.5, capex=1, capacity={"max": 50})}
    site = case({"electricity": {"days": days}}, tariffs=grid(1 / 6) | gas(0), technologies=technologies)
    path = write(site | {"time": {"days": dict.fromkeys(days, 1), "step_hours": 6}})
    monkeypatch.setattr("ies_cli.solve.watch.MOST_WORK", 1e-9)
    first, again = (ies_cli.run(path, method="decompose", extras=False) for _ in range(2))
    proven = ies_cli.run(path, method="direct", gap=0.01, extras=False)
    assert (first.attrs["status"], proven.attrs["status"]) == ("unproven", "optimal")
    assert (float(first.total_cost), float(first.bound)) == (float(again.total_cost), float(again.bound))
    assert float(first.bound) < float(proven.total_cost) == approx(32, rel=0.01)


def test_a_proof_goes_on_while_it_closes_a_share_of_what_is_missing():
    watch = Watch(gap=0.01, best=(100, np.zeros(1)), bound=90, patience=1)
    stall = Stall(watch)
    assert not stall.after(0)
    watch.prove(92)
    assert not stall.after(PATIENCE)
    watch.prove(92.5)
    assert not stall.after(2 * PATIENCE)
    assert stall.after(2 * PATIENCE + 1)
