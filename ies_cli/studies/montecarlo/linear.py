"""Years that differ only in the bounds and prices of one linear programme, which is then never built again.

How each series and drawn number enters is found by probing, and checked against years that are built in full.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import xarray as xr
from scipy import sparse

from ies_cli.errors import KeyPath
from ies_cli.model.ledger import ABSENT
from ies_cli.results.promises import NEGLIGIBLE
from ies_cli.solve.highs import Highs, NoVerdict
from ies_cli.solve.problem import Infeasible, Problem, Unbounded
from ies_cli.studies.montecarlo.figures import energy_rows
from ies_cli.studies.montecarlo.samples import BATCH, Samples
from ies_cli.studies.operation.fixed_design import LoadShedding, breaking_columns
from ies_cli.studies.planner import Options

# The weight of the second objective, which breaks the ties of the first.
TIE = 1e-6
SMALL_DEMAND = 1e-3


class NotLinear(Exception):
    pass


class LinearYears:
    def __init__(self, samples: Samples, design: xr.Dataset, options: Options) -> None:
        self.samples, self.design, self.options = samples, design, options
        numbers = {str(name): float(values.min()) for name, values in samples.draws.items()}
        # Plenty of sun and little demand, where a surplus is linear in both.
        self.series = {p: ever * (1.0 if p[-1] == "availability" else SMALL_DEMAND) for p, ever in samples.ever.items()}
        self.numbers = np.array(list(numbers.values()))
        shedding = LoadShedding(samples.prepare(numbers, self.series), design, options)
        model, whole = shedding.planner.model, shedding.instance.problem
        if whole.open_integers.any() or model.is_risk_averse or model.is_nonconvex:
            raise NotLinear
        if shedding.planner.stress:
            raise NotLinear
        self.free = (whole.block >= 0) | (whole.lower < whole.upper)
        self.problem, self.base = self._reduced(shedding)
        self.penalty = shedding.penalty[self.free]
        self.names, energy = energy_rows(model)
        self.breaking = breaking_columns(model)[:, self.free]
        # Whether a shortfall in any other column breaks a promise takes the whole plan to tell.
        self.in_doubt = (self.penalty > 0) & ~self.breaking.any(axis=0)
        self.energy, self.fixed_energy = energy[:, self.free], energy @ np.where(self.free, 0, whole.lower)

        days, hours = model.inputs.sizes["day"], model.inputs.sizes["hour"]
        step = xr.DataArray(np.arange(days * hours).reshape(days, hours), dims=("day", "hour"))

        def steps_of(size: int, labelled: list[xr.DataArray]) -> np.ndarray:
            steps = np.zeros(size + 1, int)
            for labels in labelled:
                if {"day", "hour"} <= set(labels.dims):
                    steps[labels.values] = step.variable.set_dims(dict(labels.sizes)).values
            return steps[:ABSENT]

        rows = steps_of(len(whole.row_lower), list(model.rows.values()))
        columns = steps_of(whole.size, [each.labels for each in model.variables.values()])[self.free]
        self.step = np.concatenate([rows, rows, *[columns] * 4, [0, 0, 0]])
        self.cuts = np.cumsum([len(rows)] * 2 + [len(columns)] * 4)
        self.by_series = {}
        for path, values in self.series.items():
            change = self._change(numbers, self.series | {path: values / 2})
            self.by_series[path] = change / -np.where(values > 0, values / 2, np.inf).ravel()[self.step]
        self.by_number = np.zeros((len(numbers), len(self.base)))
        for position, (name, low) in enumerate(numbers.items()):
            if (high := float(samples.draws[name].max())) > low:
                self.by_number[position] = self._change(numbers | {name: high}, self.series) / (high - low)
        for index in {0, len(samples.draws) // 2, len(samples.draws) - 1}:
            drawn, series = samples.year(index)
            expected = self._state(np.array(list(drawn.values())), series)
            if not np.allclose(self.base + self._change(drawn, series), expected, rtol=1e-7, atol=1e-6):
                raise NotLinear

    def _reduced(self, shedding: LoadShedding) -> tuple[Problem, np.ndarray]:
        """The problem with the design put in, and as one vector all of it that may change."""
        model, whole = shedding.planner.model, shedding.instance.problem
        if whole.size != len(self.free):
            raise NotLinear
        design = np.where(self.free, 0, whole.lower)
        part = whole.part(np.flatnonzero(self.free), np.arange(len(whole.row_lower)))
        shift = whole.matrix @ design
        rest = [model.base.value(design), model.emissions @ design + model.emissions_offset, model.inputs.carbon_tax]
        vectors = (part.row_lower - shift, part.row_upper - shift, part.lower, part.upper)
        return part, np.concatenate([*vectors, model.base.cost[self.free], model.emissions[self.free], rest])

    def _change(self, numbers: Mapping[str, float], series: Mapping[KeyPath, np.ndarray]) -> np.ndarray:
        problem, state = self._reduced(LoadShedding(self.samples.prepare(numbers, series), self.design, self.options))
        matrix, finite = self.problem.matrix, np.isfinite(self.base)
        if (
            problem.matrix.shape != matrix.shape
            or (problem.matrix != matrix).nnz
            or (np.isfinite(state) != finite).any()
        ):
            raise NotLinear
        return np.subtract(state, self.base, out=np.zeros(len(state)), where=finite)

    def _state(self, numbers: np.ndarray, series: Mapping[KeyPath, np.ndarray]) -> np.ndarray:
        state = self.base + (numbers - self.numbers) @ self.by_number
        for path, values in series.items():
            state += self.by_series[path] * (values - self.series[path]).ravel()[self.step]
        lower, upper = np.split(state, self.cuts)[2:4]
        np.maximum(upper, lower, out=upper)
        return state

    def batch(self, number: int, points: int | None) -> list[np.ndarray | None]:
        """For each year, a row a point: its figures. None where the year needs the full method."""
        series, solvers = self.samples.batch(number), _Solvers(self.problem, self.penalty)
        found: list[np.ndarray | None] = []
        for index, numbers in enumerate(self.samples.draws.values[number * BATCH : (number + 1) * BATCH]):
            state = self._state(numbers, {path: values[index] for path, values in series.items()})
            *bounds, cost, emissions, (fixed_cost, fixed_tonnes, tax) = np.split(state, self.cuts)
            if points is None:
                cost, fixed_cost = cost + tax * emissions, fixed_cost + tax * fixed_tonnes
            try:
                xs = solvers.front(bounds, cost, emissions, points or 1)
            except (Infeasible, Unbounded, NoVerdict):
                found.append(None)
                continue
            figures = (
                xs @ cost + fixed_cost,
                xs @ emissions + fixed_tonnes,
                (self.energy @ xs.T).T + self.fixed_energy,
                (xs > NEGLIGIBLE) @ self.breaking.T,
            )
            in_doubt = (xs[0, self.in_doubt] > NEGLIGIBLE).any() or any(self.problem.clashes(x).any() for x in xs)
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
