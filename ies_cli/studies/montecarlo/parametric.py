"""A design's operation as a function of the sample, so that its model is not built again for each.

How each drawn number and series enters the bounds, costs and emissions is found by probing, and checked against samples
that are built in full. Where the matrix changes too, or the check fails, every sample has to be built in full.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from ies_cli.errors import KeyPath
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.build import Model
from ies_cli.solve.problem import Problem
from ies_cli.studies.montecarlo.samples import Samples
from ies_cli.studies.montecarlo.statistics import energy_by_design, running_rows, streams_of
from ies_cli.studies.planner import Planner

MAX_TERMS = 64
SMALL_DEMAND = 1e-3


class NotParametric(Exception):
    pass


class Figures(NamedTuple):
    """All that may change. Bounds are those left once the design is put in; costs and emissions end in a constant."""

    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    cost: np.ndarray
    emissions: np.ndarray
    saved: np.ndarray
    """`energy_by_design`, one flow after the other."""
    running: np.ndarray
    """`running_rows`, one after the other."""


class ParametricProblem:
    """The figures are a base, plus a weight times a vector for each term, plus a slope times each series.

    A term is the product of some of the draws, each on a scale from 0 at its lowest to 1 at its highest.
    """

    def __init__(
        self, samples: Samples, pose: Callable[[Prepared], tuple[Planner, Problem]], with_energy: bool = False
    ) -> None:
        self.with_energy, self.streams = with_energy, streams_of(samples.prepared.checked.case)
        self.samples, self.pose, self.low, self.high = samples, pose, samples.draws.min(), samples.draws.max()
        # Plenty of sun and little demand, where a surplus is linear in both.
        self.series = {p: ever * (1.0 if p[-1] == "availability" else SMALL_DEMAND) for p, ever in samples.ever.items()}
        self.planner, whole = pose(samples.prepare(self.low.to_dict(), self.series))
        self.free = (whole.block >= 0) | (whole.lower < whole.upper)
        self.design = np.append(np.where(self.free, 0, whole.lower), 1)
        self.problem, base = self._reduced(self.planner.model, whole)
        self.base, self.cuts = np.concatenate(base), np.cumsum([len(part) for part in base[:-1]])
        self.bounds, self.objectives = slice(self.cuts[3]), slice(self.cuts[3], self.cuts[5])

    def __getstate__(self) -> dict[str, Any]:
        """A worker needs the vectors alone."""
        return vars(self) | {"planner": None, "pose": None}

    def expand(self) -> None:
        draws, on_design = self.samples.draws, self.samples.of_design_costs
        terms: dict[tuple[str, ...], np.ndarray] = {(): np.zeros(len(self.base))}
        for term in _terms([name for name in draws if name not in on_design], terms):
            if len(terms) > MAX_TERMS:
                raise NotParametric
            corner = self._change(self.low.where(~self.low.index.isin(term), self.high).to_dict(), self.series)
            terms[term] = corner - sum(vector for other, vector in terms.items() if set(other) < set(term))
        # A draw that only the business case sees has no part here.
        terms = {
            term: vector for term, vector in terms.items() if not term or vector.any() or _is_in_another(term, terms)
        }
        self.terms = list(terms)
        self.vectors = sparse.vstack([sparse.csr_array(vector[None]) for vector in terms.values()], "csr")
        self.weights, self.design_costs = self.weights_of(draws), self._design_costs(draws[on_design])
        self.step, self.slopes = self._steps() if self.series else np.empty(0, int), {}
        for path, values in self.series.items():
            change = self._change(self.low.to_dict(), self.series | {path: values / 2})
            self.slopes[path] = change / -np.where(values > 0, values / 2, np.inf).ravel()[self.step]
        for index in {0, len(draws) // 2, len(draws) - 1}:
            numbers, series = self.samples.sample(index)
            self._check(self.at(index, series), self.split(self.base + self._change(numbers, series)))

    def weights_of(self, draws: pd.DataFrame) -> np.ndarray:
        shares = {}
        for name in (term[0] for term in self.terms if len(term) == 1):
            low, high, *values = (
                self.samples.scale_of(name, v) for v in [self.low[name], self.high[name], *draws[name]]
            )
            shares[name] = (np.array(values) - low) / (high - low or 1)
        return np.stack(
            [np.prod([np.ones(len(draws)), *(shares[name] for name in term)], axis=0) for term in self.terms], axis=1
        )

    def split(self, vectors: np.ndarray) -> Figures:
        return Figures(*np.split(vectors, self.cuts, axis=-1))

    def at(self, index: int, series: Mapping[KeyPath, np.ndarray]) -> Figures:
        vector = self.base + self.weights[index] @ self.vectors
        for path, values in series.items():
            vector += self.slopes[path] * (values - self.series[path]).ravel()[self.step]
        figures = self.split(vector)
        np.maximum(figures.upper, figures.lower, out=figures.upper)
        figures.cost[-1] += self.design_costs[index]
        return figures

    def change_in(self, model: Model, whole: Problem) -> np.ndarray:
        """From the base, as one vector."""
        problem, figures = self._reduced(model, whole)
        vector, matrix, finite = np.concatenate(figures), self.problem.matrix, np.isfinite(self.base)
        if (
            problem.matrix.shape != matrix.shape
            or (problem.matrix != matrix).nnz
            or (np.isfinite(vector) != finite).any()
        ):
            raise NotParametric
        return np.subtract(vector, self.base, out=np.zeros(len(vector)), where=finite)

    def _change(self, numbers: Mapping[str, float], series: Mapping[KeyPath, np.ndarray]) -> np.ndarray:
        planner, whole = self.pose(self.samples.prepare(numbers, series))
        return self.change_in(planner.model, whole)

    def _reduced(self, model: Model, whole: Problem) -> tuple[Problem, Figures]:
        if whole.size != len(self.free):
            raise NotParametric
        part = whole.part(np.flatnonzero(self.free), np.arange(len(whole.row_lower)))
        shift = whole.matrix @ np.where(self.free, 0, whole.lower)
        bounds = part.row_lower - shift, part.row_upper - shift, part.lower, part.upper
        cost, emissions = np.append(whole.cost, whole.offset), np.append(model.emissions, model.emissions_offset)
        saved = energy_by_design(model, self.design[:-1]).values() if self.with_energy else ()
        return part, Figures(
            *bounds, cost, emissions, np.concatenate([[], *saved]), running_rows(model, self.streams).ravel()
        )

    def _check(self, expected: Figures, found: Figures) -> None:
        ours, theirs = (np.concatenate([*each[:4], each.saved, each.running]) for each in (expected, found))
        fits = np.allclose(theirs, ours, rtol=1e-7, atol=1e-6)
        for ours, theirs in ((expected.cost, found.cost), (expected.emissions, found.emissions)):
            fits &= np.abs(ours - theirs)[:-1][self.free].max(initial=0) <= 1e-9 * np.abs(theirs).max()
            fits &= abs((ours - theirs) @ self.design) <= 1e-9 * np.abs(theirs).sum()
        if not fits:
            raise NotParametric

    def _steps(self) -> np.ndarray:
        """For each of the figures, the step whose series it may depend on."""
        model = self.planner.model
        days, hours = model.inputs.sizes["day"], model.inputs.sizes["hour"]
        step = xr.Variable(("day", "hour"), np.arange(days * hours).reshape(days, hours))

        def steps_of(size: int, labelled: Iterable[xr.DataArray]) -> np.ndarray:
            steps = np.zeros(size + 1, int)
            for labels in (each for each in labelled if {"day", "hour"} <= set(each.dims)):
                steps[labels.values] = step.set_dims(dict(labels.sizes)).values
            return steps

        # The days of a month's peak are a selection, and no series enters its rows.
        stepwise = (rows for name, rows in model.rows.items() if name not in model.rules_of_kind("peak"))
        rows = steps_of(len(self.problem.row_lower), stepwise)[:-1]
        columns = steps_of(len(self.free), (each.labels for each in model.variables.values()))
        saved = np.resize(step.values, self.cuts[6] - self.cuts[5])
        return np.concatenate(
            [rows, rows, *[columns[:-1][self.free]] * 2, columns, columns, saved, *[columns] * len(self.streams)]
        )

    def _design_costs(self, draws: pd.DataFrame) -> np.ndarray:
        """What the design costs in each sample, over what it does with every draw at its lowest.

        An annuity is not linear in its rate or its lifetime, so this is worked out afresh, from the case alone.
        """
        samples, kept, low = self.samples, self.samples.kept, self.low.to_dict()
        if draws.columns.empty or kept is None:
            return np.zeros(len(draws))
        costs = [kept.capital(samples.case_at(low | each)).in_total_cost for each in [{}, *draws.to_dict("records")]]
        return np.array(costs[1:]) - costs[0]


def _is_in_another(term: tuple[str, ...], terms: Iterable[tuple[str, ...]]) -> bool:
    return any(set(term) < set(other) for other in terms)


def _terms(names: list[str], found: dict[tuple[str, ...], np.ndarray]) -> Iterator[tuple[str, ...]]:
    """Draws multiply only where they meet in one figure."""
    yield from ((name,) for name in names)
    touches = {name: found[name,] != 0 for name in names}
    for size in range(2, len(names) + 1):
        whole = (term for term in combinations(names, size) if set(combinations(term, size - 1)) <= found.keys())
        larger = [term for term in whole if np.logical_and.reduce([touches[name] for name in term]).any()]
        if not larger:
            return
        yield from larger
