"""Operation that the objective leaves open, settled by a rule and not by the solver's whim."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from ies_cli.inputs.arrays import is_outage
from ies_cli.model.build import Model
from ies_cli.model.penalty import last_resort
from ies_cli.solve.highs import NoVerdict
from ies_cli.solve.problem import Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.solver import Solver
from ies_cli.solve.ties import tie_broken


def with_least_emissions(model: Model, problem: Problem, x: np.ndarray) -> np.ndarray:
    """Of the equally cheap ways to run a design, the cleanest. A carbon tax sees to that by itself."""
    return tie_broken(problem, x, model.emissions, model.scenario_of_column >= 0)


class StressScenarios:
    """Those of probability 0. The design has to serve them, but their operation adds nothing to its cost."""

    def __init__(self, model: Model) -> None:
        self.model, inputs = model, model.inputs
        self.scenarios = (inputs.probability == 0) & ~is_outage(inputs)

    def __bool__(self) -> bool:
        return bool(self.scenarios.any())

    @cached_property
    def columns(self) -> np.ndarray:
        """A mask, with those of the outages that interrupt them."""
        return np.append(self.scenarios.values, False)[self.model.scenario_of_column]

    @cached_property
    def _certain(self) -> tuple[np.ndarray, ...]:
        """Costs with penalties, and emissions, if each were certain. Risk only adds columns at the end."""
        inputs = self.model.inputs.drop_vars("risk_weight", errors="ignore")
        certain = Model(inputs.assign(probability=self.scenarios * 1.0))
        vectors = certain.base.cost + last_resort(certain), certain.emissions
        return tuple(np.pad(each, (0, self.model.base.size - len(each))) * self.columns for each in vectors)

    def cost(self, carbon_tax: float) -> np.ndarray:
        return self._certain[0] + carbon_tax * self.model.ledger.carbon_weight * self._certain[1]

    @property
    def emissions(self) -> np.ndarray:
        return self._certain[1]

    def operated(
        self, problem: Problem, x: np.ndarray, carbon_tax: float, solver: Solver, gap: float, time_limit: float | None
    ) -> np.ndarray:
        """x with each of them run at least cost."""
        own, columns = replace(problem, cost=self.cost(carbon_tax), offset=0).around(x, self.columns)
        own, x = own.admitting(x[columns]), x.copy()
        with suppress(Infeasible, Unbounded, NeedsBound, NoVerdict):
            best = solver.solve(own, gap, time_limit, x[columns]).whole().x
            if best is not None:
                x[columns] = (
                    best if carbon_tax else tie_broken(own, best, self.emissions[columns], self.columns[columns])
                )
        return x
