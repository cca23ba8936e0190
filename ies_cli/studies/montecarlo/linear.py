"""Samples that differ only in the bounds and prices of one linear programme, each solved from the last one's basis."""

from dataclasses import replace
from math import inf

import numpy as np
import xarray as xr
from scipy import sparse

from ies_cli.inputs.prepare import Prepared
from ies_cli.model.build import Model
from ies_cli.model.penalty import last_resort
from ies_cli.options import Options
from ies_cli.results.promises import NEGLIGIBLE
from ies_cli.solve.highs import Highs, NoVerdict
from ies_cli.solve.problem import Infeasible, Problem, Unbounded
from ies_cli.studies.montecarlo.parametric import NotParametric, ParametricProblem
from ies_cli.studies.montecarlo.samples import BATCH, Samples
from ies_cli.studies.montecarlo.statistics import energy_by_design, energy_rows
from ies_cli.studies.operation.fixed_design import flag_names, may_fail
from ies_cli.studies.planner import Planner
from ies_cli.studies.runner import Runner

# The weight of the second objective, which breaks the ties of the first.
TIE = 1e-6


class LinearSamples:
    def __init__(self, samples: Samples, design: xr.Dataset, options: Options, points: int | None) -> None:
        def pose(prepared: Prepared) -> tuple[Planner, Problem]:
            planner = Planner(may_fail(prepared), Runner(options))
            # A front has no tax.
            return planner, planner.operate(design, 0 if points else None, inf).problem

        self.parametric = parametric = ParametricProblem(samples, pose, with_energy=True)
        model, free, self.points = parametric.planner.model, parametric.free, points or 1
        if (
            parametric.problem.open_integers.any()
            or model.is_risk_averse
            or model.is_nonconvex
            or parametric.planner.stress
        ):
            raise NotParametric
        parametric.expand()
        self.penalty, self.breaking = last_resort(model)[free], breaking_columns(model)[:, free]
        # Whether a shortfall in any other column breaks a promise takes the whole plan to tell.
        self.in_doubt = (self.penalty > 0) & ~self.breaking.any(axis=0)
        self.names, energy = energy_rows(model)
        saving = list(energy_by_design(model, parametric.design[:-1]))
        self.energy, self.is_saved = energy[:, free], np.array([[k == name for name in self.names] for k in saving])

    def batch(self, number: int) -> list[np.ndarray | None]:
        """For each sample, a row a point: its figures. None where the sample has to be built in full."""
        parametric = self.parametric
        series, solvers = parametric.samples.batch(number), _Solvers(parametric.problem, self.penalty)
        found: list[np.ndarray | None] = []
        for index in range(number * BATCH, min((number + 1) * BATCH, len(parametric.weights))):
            year = {path: each[index % BATCH] for path, each in series.items()}
            *bounds, costs, tonnes, saved, running = parametric.at(index, year)
            running = running.reshape(len(parametric.streams), -1)
            by_design = saved.reshape(len(self.is_saved), -1).sum(axis=1) @ self.is_saved if len(saved) else 0
            cost, emissions = costs[:-1][parametric.free], tonnes[:-1][parametric.free]
            try:
                xs = solvers.front(bounds, cost, emissions, self.points)
            except (Infeasible, Unbounded, NoVerdict):
                found.append(None)
                continue
            figures = (
                xs @ cost + costs @ parametric.design,
                xs @ emissions + tonnes @ parametric.design,
                (self.energy @ xs.T).T + by_design,
                (xs > NEGLIGIBLE) @ self.breaking.T,
                xs @ running[:, :-1][:, parametric.free].T + running @ parametric.design,
            )
            in_doubt = (xs[0, self.in_doubt] > NEGLIGIBLE).any() or any(parametric.problem.clashes(x).any() for x in xs)
            found.append(None if in_doubt else np.column_stack(figures))
        return found


class _Solvers:
    """One for each end of the front and one for the caps, so that each starts near its answer."""

    def __init__(self, problem: Problem, penalty: np.ndarray) -> None:
        problem = replace(problem.relaxed(), offset=0)
        self.rows, self.columns = (np.arange(size, dtype=np.int32) for size in problem.matrix.shape)
        self.cap_row = np.array([len(self.rows)], np.int32)
        capped = problem.with_rows(sparse.csr_array((1, problem.size)), -np.inf, np.inf)
        self.cheap, self.clean, self.capped = (Highs(each, presolve="off") for each in (problem, problem, capped))
        self.penalty = penalty
        self.emissions, self.downwards = np.zeros(problem.size), False

    def _load(self, solver: Highs, bounds: list[np.ndarray], cost: np.ndarray) -> None:
        solver.set_row_bounds(self.rows, *bounds[:2])
        solver.set_bounds(self.columns, *bounds[2:])
        solver.set_costs(self.columns, cost)

    def front(self, bounds: list[np.ndarray], cost: np.ndarray, emissions: np.ndarray, points: int) -> np.ndarray:
        emissions = emissions * (np.abs(cost).sum() or 1) / (np.abs(emissions).sum() or 1)
        self._load(self.cheap, bounds, cost + TIE * emissions + self.penalty)
        self.cheap.run()
        xs = np.tile(self.cheap.x, (points, 1))
        if points == 1:
            return xs
        # No point may save by serving less than the first.
        bounds = [*bounds[:3], np.where(self.penalty > 0, xs[0].clip(min=0), bounds[3])]
        self._load(self.clean, bounds, emissions + TIE * cost)
        self.clean.run()
        xs[-1] = self.clean.x
        self._load(self.capped, bounds, cost)
        if not np.array_equal(emissions, self.emissions):
            self.capped.replace_last_row(sparse.csr_array(emissions[None]))
            self.emissions = emissions
        caps, self.downwards = np.linspace(emissions @ xs[0], emissions @ xs[-1], points), not self.downwards
        for point in range(1, points - 1)[:: 1 if self.downwards else -1]:
            self.capped.set_row_bounds(self.cap_row, np.array([-np.inf]), caps[[point]] + 1e-9 * abs(caps[point]))
            self.capped.run()
            xs[point] = self.capped.x
        return xs


def breaking_columns(model: Model) -> np.ndarray:
    """For each of those flags, a mask of the columns in which any shortfall at all breaks the promise."""
    strict = [{each.variable: each.strict for each in model.promises if each.name == flag} for flag in flag_names()]
    return np.array([model.by_column(each, False) for each in strict])
