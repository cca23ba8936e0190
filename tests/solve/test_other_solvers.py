import time
from pathlib import Path

import linopy
import pytest

import ies_cli
from ies_cli.solve import external

SMALL = Path(__file__).parents[1] / "model/small"


@pytest.fixture(params=["scip", "gurobi"])
def solver(request):
    if request.param not in linopy.available_solvers:
        pytest.skip(f"{request.param} is not installed")
    return request.param


@pytest.mark.parametrize(
    ("name", "optimum"), [("lumpy-plant", 271764.68), ("negative-prices", 31648.91), ("carbon-cap", 213154.56)]
)
def test_the_same_optimum_and_nothing_on_standard_output(ies, solver, name, optimum):
    run = ies("run", SMALL / f"{name}.yaml", "--solver", solver, "--gap", 0, "--json")
    assert run.out.startswith("{")
    plan = ies_cli.open_result(f"results/{name}")
    assert (float(plan.total_cost), float(plan.bound)) == pytest.approx((optimum, optimum), abs=0.01)


def test_infeasible(solver):
    with pytest.raises(ies_cli.InfeasibleError, match="short by"):
        ies_cli.run(SMALL / "zero-interest.yaml", {"technologies.boiler.capacity.max": 1}, solver=solver)


def test_a_missing_solver_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(linopy, "available_solvers", ["highs"])
    with pytest.raises(ies_cli.InputError, match="gurobi is not installed; pip install gurobipy"):
        ies_cli.run(SMALL / "zero-interest.yaml", solver="gurobi")


@pytest.mark.parametrize(("seconds", "code", "words"), [(999, 4, "no plan was found in 200 s"), (0, 1, "scip failed")])
def test_a_solver_that_ends_without_a_solution(ies, monkeypatch, seconds, code, words):
    def without_a_solution(*_, **__):
        monkeypatch.setattr(external, "monotonic", lambda: time.monotonic() + seconds)
        raise Warning("Without a solution, method can only be called in stage SOLVING.")

    monkeypatch.setattr(linopy, "available_solvers", ["scip"])
    monkeypatch.setattr(linopy.Model, "solve", without_a_solution)
    done = ies("run", SMALL / "lumpy-plant.yaml", "--solver", "scip", "--time-limit", 200)
    assert (done.code, words in done.err) == (code, True)
