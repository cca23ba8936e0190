"""Against a real scheduler and two workers, on loopback."""

import threading

import pandas as pd
import pytest
from worker_tasks import die

import ies_cli
from ies_cli.execution.executor import Executor
from ies_cli.solve.solver import Solver

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed", reason="needs the extra `cluster`")


def test_studies_run_on_the_workers_and_outlive_one(ies, house, start, until, tmp_path, monkeypatch):
    file, elsewhere = tmp_path / "scheduler.json", tmp_path / "elsewhere"
    elsewhere.mkdir()
    quiet = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", file)
    start("distributed.cli.dask_scheduler", "--port", 0, *quiet, cwd=elsewhere)
    workers = [start("distributed.cli.dask_worker", "--nthreads", 1, "--no-nanny", *quiet, cwd=elsewhere) for _ in "ab"]
    sweep = ("sweep", house.name, "--vary", "tariffs.grid.price=0.5:1.5:0.2", "--no-report")
    assert ies(*sweep, "--out", "here").code == 0
    samples, front = ies_cli.montecarlo(house, samples=4), ies_cli.pareto(house, points=4)
    until(file.exists)
    with distributed.Client(scheduler_file=str(file), set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        address = client.scheduler.address

    # From here on nothing can be solved in this process, and the workers cannot find the case by its name.
    call, calls, lock = Executor.call, [], threading.Lock()
    monkeypatch.setattr(Solver, "_run", None)
    assert ies_cli.montecarlo(house.name, samples=4, scheduler=address).equals(samples)
    assert ies_cli.pareto(house.name, points=4, scheduler=address).total_cost.values == pytest.approx(
        front.total_cost.values
    )

    def third_call_kills(executor, *task):
        with lock:
            calls.append(task)
            is_third = len(calls) == 3
        if is_third:
            assert call(executor, die, tmp_path / "died") == "survived"
        return call(executor, *task)

    monkeypatch.setattr(Executor, "call", third_call_kills)
    assert ies(*sweep, "--out", "there", "--scheduler", file).code == 0
    assert sorted(worker.poll() or 0 for worker in workers) == [-9, 0]
    here, there = (pd.read_csv(f"{folder}/sweep.csv") for folder in ("here", "there"))
    assert (there.status == "optimal").all()
    assert there.total_cost.tolist() == pytest.approx(here.total_cost.tolist(), rel=1e-4)
