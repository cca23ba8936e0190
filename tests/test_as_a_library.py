"""ies in a process that is somebody else's."""

import json
import logging
import subprocess
import sys

import linopy
import pytest
from parts import boiler, case, gas

import ies_cli

SPREAD = {"distributions": {"tariffs.gas.price": {"uniform": [1, 2]}}}
HEATED = case({"heat": 10}, tariffs=gas(), technologies={"boiler": boiler(capex=2)}, uncertainty=SPREAD)
CALLER = """
import contextlib, sys, highspy, ies_cli

def own_model():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 2)
    highs.minimize(highs.addVariable(0, 1))
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

if sys.argv[2] == "first":
    own_model()
ies_cli.montecarlo(sys.argv[1], samples=50)
with contextlib.suppress(ies_cli.InfeasibleError):
    ies_cli.run(sys.argv[1], {"tariffs.gas.max_import": 1})
own_model()
assert None not in sys.modules.values()
"""


@pytest.mark.parametrize("order", ["first", "last"])
def test_the_caller_keeps_its_own_number_of_highs_threads(write, order):
    done = subprocess.run(
        [sys.executable, "-c", CALLER, write(HEATED), order], capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("semantics", ["legacy", "v1"])
@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_linopy_is_left_as_it_was(write, semantics, solver):
    if solver not in linopy.available_solvers:
        pytest.skip(f"{solver} is not installed")
    level = logging.getLogger("linopy").level
    with linopy.options as options:
        options(semantics=semantics)
        assert float(ies_cli.run(write(HEATED), solver=solver).total_cost) == pytest.approx(260)
        assert (options["semantics"], logging.getLogger("linopy").level) == (semantics, level)


@pytest.mark.parametrize("result", ["out", "out/results.nc"])
def test_a_result_may_be_given_by_its_path(ies, write, result):
    path = write(HEATED | {"time": {"typical_days": 1, "step_hours": 6}})
    ies("run", path, "--out", "out", "--no-report")
    costs = [
        ies_cli.summary(result)["total_cost"],
        ies_cli.verify(result).total_cost,
        ies_cli.dispatch(result, look_ahead=8760, every=8760).total_cost,
        ies_cli.pareto(path, design=result, points=2).total_cost[0],
        json.loads(ies_cli.montecarlo(path, design=result, samples=1).attrs["statistics"])["design"]["total_cost"],
    ]
    assert list(map(float, costs)) == pytest.approx([87620] * 5)


def test_a_study_is_no_plan(write):
    with pytest.raises(ies_cli.InputError, match="not one plan"):
        ies_cli.verify(ies_cli.sweep(write(HEATED), {"carbon_tax": [0]}))
