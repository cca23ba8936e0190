import os
import threading
from contextlib import closing

import numpy as np
import psutil
import pytest
import worker_tasks
from random_districts import random_district
from worker_tasks import count_up, die, meet

import ies_cli
from ies_cli.execution.executor import Executor
from ies_cli.execution.process import Process
from ies_cli.execution.tasks import Kept, run_through


def on_the_worker(function, *arguments):
    """The first worker waits, so that the second has to take the task."""
    finished = threading.Event()

    def work(worker):
        if worker == 0:
            return finished.wait(60)
        try:
            return function(executor, *arguments)
        finally:
            finished.set()

    with closing(Executor(2)) as executor:
        return executor.map(work, [0, 1])[1]


def test_workers_run_side_by_side_and_leave_no_process_behind(tmp_path):
    with closing(Executor(3)) as executor:
        pids = executor.map(lambda name: executor.call(meet, tmp_path, name, 3), "abc")
    assert len(set(pids)) == 3
    assert [pid for pid in pids if psutil.pid_exists(pid)] == [os.getpid()]


def test_a_worker_makes_what_is_kept_only_once():
    counted = Kept(list)
    assert on_the_worker(lambda executor: [executor.call(count_up, counted) for _ in range(3)]) == [1, 2, 3]


def test_an_error_on_a_worker_is_raised_as_it_is():
    with pytest.raises(ies_cli.InputError, match="no such file"):
        on_the_worker(Executor.call, ies_cli.read_inputs, "missing.yaml")


def test_a_lost_worker_is_replaced_once(tmp_path):
    assert on_the_worker(Executor.call, die, tmp_path / "died") == "survived"
    with pytest.raises(ies_cli.IesError, match="a worker died twice"):
        on_the_worker(Executor.call, die)


def test_neighbours_stay_together():
    assert Executor(3).deal(range(7)) == [range(2), range(2, 4), range(4, 7)]
    assert Executor(3).deal([1, 2], each_has=8) == [[1, 2]]


@pytest.mark.parametrize(
    ("study", "figure"),
    [
        (
            lambda case, **n: ies_cli.sweep(case, {"carbon_tax": [0, 500, 2000], "carbon_cap": [1, 0.1]}, **n),
            "total_cost",
        ),
        (lambda case, **n: ies_cli.pareto(case, points=5, **n), "total_cost"),
        (lambda case, **n: ies_cli.value(case, technologies=["pv", "battery"], points=3, **n), "system_value"),
        (lambda case, **n: ies_cli.alternatives(case, plans=0, **n), "least"),
    ],
    ids=["sweep", "pareto", "value", "alternatives"],
)
def test_results_do_not_depend_on_the_number_of_lanes(house, study, figure):
    one, three = (study(house, jobs=jobs)[figure].values for jobs in (1, 3))
    assert np.isfinite(one).any()
    np.testing.assert_allclose(three, one, rtol=1e-4, atol=1e-4)


def test_agents_answer_the_same_wherever_they_run(write):
    case = write(random_district(102, 2))
    one, two = (ies_cli.coordinate(case, points=2, shapley=False, jobs=jobs) for jobs in (1, 2))
    assert one.residuals_primal.equals(two.residuals_primal)


@pytest.mark.parametrize(
    ("flags", "message"), [(["--jobs", 0], "--jobs: must be from 1"), (["--scheduler", "a://b"], "--scheduler: a://b")]
)
def test_faults(ies, house, flags, message):
    done = ies("pareto", house, *flags)
    assert (done.code, message in done.err) == (2, True)


def test_a_worker_waits_on_a_pipe_of_its_own():
    """On Windows a read that is pending on standard input would hang the loading of numpy."""
    worker = Process(1)
    try:
        worker.ready.wait()
        assert run_through(worker.send, worker_tasks.standard_input_is_idle, ())
    finally:
        worker.close()
