"""Searches that are cut short. They wait on events, never on how fast the machine is."""

import json
import os
import signal

import pytest
from parts import boiler, case, gas
from random_cases import random_case

import ies_cli
from ies_cli.solve import direct
from ies_cli.solve import search as searching
from ies_cli.solve.watch import Stopped, Watch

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
