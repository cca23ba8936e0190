import errno
import signal
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
import xarray as xr

from ies_cli.perform import perform
from ies_cli.results.files import folder as result_folder
from ies_cli.solve.solver import Solver
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner

SWEEP = ("sweep", "--carbon-tax", "0:2000:500", "--out", "out", "--no-report", "--no-extras")


def stored(folder=Path("out")):
    return sorted(folder.glob(".ies-points/*/*.npz"))


@pytest.fixture
def solves(monkeypatch):
    """Counts them, and acts as Ctrl-C at the one that `stop_at` names."""

    class Solves:
        count, stop_at = 0, None

        def again(self, stop_at=None):
            self.count, self.stop_at = 0, stop_at

    solves, solve = Solves(), Solver.solve

    def counted(*arguments):
        solves.count += 1
        if solves.count == solves.stop_at:
            raise KeyboardInterrupt
        return solve(*arguments)

    monkeypatch.setattr(Solver, "solve", counted)
    return solves


@pytest.mark.parametrize(
    ("command", "table"),
    [
        (("sweep", "--carbon-tax", "0:2000:500"), "sweep.csv"),
        (("montecarlo", "--samples", 4), "samples.csv"),
        (
            ("montecarlo", "--samples", 2, "--pareto-points", 2, "--set", "technologies.boiler.min_load=0.1"),
            "fronts.csv",
        ),
        (("pareto", "--points", 4), "pareto.csv"),
        (("sensitivity", "--input", "tariffs.gas.price", "--input", "tariffs.grid.price"), "sensitivity.csv"),
        (("value", "--technology", "pv", "--points", 5), "value.csv"),
    ],
    ids=["sweep", "samples", "years", "pareto", "sensitivity", "value"],
)
def test_after_ctrl_c_the_same_command_solves_only_what_is_missing(ies, house, solves, command, table):
    assert ies(*command, "--no-report", "--out", "whole").code == 0
    total = solves.count
    solves.again(stop_at=total)
    stopped = ies(*command, "--no-report", "--out", "out")
    assert (stopped.code, "the same command goes on" in stopped.err) == (130, True)
    solves.again()
    resumed = ies(*command, "--no-report", "--out", "out")
    assert (resumed.code, "Resuming" in resumed.err) == (0, True)
    assert 1 <= solves.count < total / 2
    pd.testing.assert_frame_equal(pd.read_csv(f"out/{table}"), pd.read_csv(f"whole/{table}"), atol=1e-5)
    assert not Path("out/.ies-points").exists()


def test_after_kill_9_it_resumes_and_no_worker_is_left(ies, house, start, until, solves):
    command = ("sweep", "--vary", "tariffs.grid.price=0.5:1.6:0.1", "--out", "out", "--no-report", "--no-extras")
    process = start("ies_cli", *command, "--jobs", 2)
    until(lambda: len(stored()) >= 6)
    (worker,) = psutil.Process(process.pid).children()
    process.send_signal(signal.SIGKILL)
    assert process.wait() == -signal.SIGKILL
    until(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
    assert ies(*command).code == 0
    assert 0 < solves.count <= 9
    assert (pd.read_csv("out/sweep.csv").status == "optimal").all()


@pytest.mark.parametrize(
    ("change", "flags"),
    [
        (lambda: Path("heat.csv").write_text("kw\n9\n4\n2\n6\n"), ()),
        (list, ("--set", "tariffs.gas.price=1")),
        (list, ("--gap", 0)),
    ],
    ids=["file", "key", "flag"],
)
def test_points_of_other_inputs_are_never_used(ies, house, solves, change, flags):
    solves.again(stop_at=4)
    ies(*SWEEP)
    change()
    solves.again()
    assert "came from other inputs" in ies(*SWEEP, *flags).err
    assert solves.count == 5


def test_a_comment_changes_nothing_and_a_damaged_point_is_solved_again(ies, house, solves):
    solves.again(stop_at=4)
    ies(*SWEEP)
    house.write_text(house.read_text() + "# a note\n")
    stored()[0].write_bytes(stored()[0].read_bytes()[:100])
    solves.again()
    assert ies(*SWEEP).code == 0
    assert solves.count == 3


@pytest.mark.parametrize(
    ("module", "name", "works", "missing"), [(np, "savez_compressed", 2, 3), (result_folder, "_write", 1, 0)]
)
def test_a_full_disk_loses_no_stored_point(ies, house, solves, monkeypatch, module, name, works, missing):
    write, written = getattr(module, name), []

    def fill_up(*arguments, **keys):
        written.append(write(*arguments, **keys))
        if len(written) > works:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(module, name, fill_up)
        full = ies(*SWEEP)
    assert (full.code, "No space left on device" in full.err, "the same command goes on" in full.err) == (2, True, True)
    assert not [*Path("out").glob("sweep.*"), *Path("out").glob("**/*.part")]
    solves.again()
    assert ies(*SWEEP).code == 0
    assert solves.count == missing


def test_two_runs_into_one_folder_take_turns(tmp_path, monkeypatch):
    """Without the lock both would read the same list of files, and the second would drop the first's from it."""
    write, second = result_folder._write, threading.Thread(target=lambda: save("b.txt"))

    def save(name):
        runner = Runner(folder_for=lambda case: tmp_path)
        runner.claim("case", [name])
        perform(lambda runner: StudyResult(xr.Dataset(), {name: name}, {}), (), runner, None)

    def let_the_other_in(path, content):
        write(path, content)
        if path.name == result_folder.MANIFEST and second.ident is None:
            second.start()
            second.join(0.3)

    monkeypatch.setattr(result_folder, "_write", let_the_other_in)
    (tmp_path / ".ies-staging-of-a-killed-run").mkdir()
    save("a.txt")
    second.join()
    assert result_folder.own_files(tmp_path) == {"a.txt", "b.txt"}
    assert not list(tmp_path.glob(".ies-staging*"))
