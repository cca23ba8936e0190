"""Python does what the commands do."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from parts import boiler, case, gas

import ies_cli
from ies_cli.solve.solver import Solver

HEATED = case({"heat": 10}, tariffs=gas(emissions=1), technologies={"boiler": boiler(capex=3)})


def test_run_writes_the_folder_of_the_command(ies, write):
    path = write(HEATED)
    plan = ies_cli.run(path, out="python")
    assert ies("run", path, "--out", "command").code == 0
    assert Path("python/.ies-files").read_text() == Path("command/.ies-files").read_text()
    assert ies("compare", "python", "command", "--dispatch").code == 0
    assert json.loads(Path("python/summary.json").read_text())["total_cost"] == float(plan.total_cost) == 270


def test_without_out_nothing_is_written(ies, write):
    path = write(HEATED)
    ies_cli.sweep(path, {"carbon_tax": [0, 1]})
    assert list(Path().iterdir()) == [Path(path.name)]


def test_the_stochastic_value(write):
    """Knowing the demand saves the boiler's 5 kW that one scenario of the two does not need."""
    scenarios = {"high": {"probability": 0.5}, "low": {"probability": 0.5, "scale": {"buildings.*.demand": 0.5}}}
    plan = ies_cli.run(write(HEATED | {"uncertainty": {"scenarios": scenarios}}), stochastic_value=True)
    assert ies_cli.summary(plan)["stochastic_value"]["value_of_perfect_information"] == pytest.approx(0.5 * 5 * 3)


def test_refine_adds_the_day_that_fails(write, tmp_path):
    kw = np.full((365, 4), 10.0)
    kw[:100], kw[200] = 2, 11
    pd.DataFrame({"heat": kw.ravel()}).to_csv(tmp_path / "heat.csv", index=False)
    site = HEATED | {"time": {"typical_days": 2, "step_hours": 6, "clustering": {"peak_days": []}}}
    path = write(site | {"buildings": {"house": {"demand": {"heat": {"file": "heat.csv"}}}}})
    assert not ies_cli.summary(ies_cli.run(path, verify=True, extras=False))["verify"]["serves_all"]
    refined = ies_cli.summary(ies_cli.run(path, refine=True, extras=False))
    assert (refined["verify"]["serves_all"], refined["capacity"]["site"]["boiler"]) == (True, 11)


def test_an_interrupted_study_goes_on_from_its_folder(ies, write, monkeypatch):
    path, vary, solve, solves = write(HEATED), {"technologies.boiler.capex": [1, 2, 3, 4]}, Solver.solve, []

    def interrupted_once(*arguments, **keys):
        solves.append(1)
        if len(solves) == 3:
            raise KeyboardInterrupt
        return solve(*arguments, **keys)

    monkeypatch.setattr(Solver, "solve", interrupted_once)
    assert int(ies_cli.sweep(path, vary, out="out").total_cost.count()) == 2
    assert ies_cli.sweep(path, vary, out="out").total_cost.values.ravel().tolist() == [250, 260, 270, 280]
    assert len(solves) == 5
    assert not Path("out/.ies-points").exists()


def test_a_keyword_that_a_study_lacks_is_refused(write):
    with pytest.raises(TypeError, match="run.. got an unexpected keyword argument 'jobs'"):
        ies_cli.run(write(HEATED), jobs=2)
    with pytest.raises(ies_cli.InputError, match="--metric: must be cost or emissions, not x"):
        ies_cli.value(write(HEATED), metric="x")
