"""Solves with one size forced. That leaves the subproblems as they are, so each starts from the cuts of the last."""

from dataclasses import replace

import numpy as np

from ies_cli.inputs.prepare import Prepared
from ies_cli.solve.problem import Problem
from ies_cli.studies.planner import Instance, Planner
from ies_cli.studies.pool import PlanPool
from ies_cli.studies.runner import Runner
from ies_cli.studies.system_value.candidates import with_total
from ies_cli.studies.year.auto import for_many_designs

# A value is a small difference of large numbers, so the gap is far below a run's; the effort spent on it is limited.
CLOSE_GAP = 1e-5


def close_planner(prepared: Prepared, runner: Runner) -> Planner:
    return Planner(for_many_designs(prepared, runner), runner, gap=CLOSE_GAP if runner.options.gap is None else None)


class ForcedSizes(PlanPool):
    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self.instance = planner.instance()

    def posed(self, problem: Problem, effort: int = 1) -> Instance:
        """A gap that the user has asked for is proven, whatever the effort."""
        return replace(self.instance, problem=problem, effort=effort if self.runner.options.gap is None else None)

    def solve_optimum(self, problem: Problem, effort: int) -> np.ndarray:
        self.runner.progress.step("the optimum")
        # An empty row gives it the shape of the points, which can then start from its basis.
        self.optimum = self.solve(self.posed(with_total(problem, [], 0), effort), explain=True)
        self.warm_start = self.planner.solver.warm_start()
        return self.plans[-1]
