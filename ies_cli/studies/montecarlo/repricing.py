"""Thousands of samples from a few solves, where they differ only in what things cost.

Every schedule is then feasible in every sample, so the cheapest one stored bounds a sample from above. And the least
cost is concave in the prices, so the samples already solved bound it from below. Only where the two are further apart
than the gap is anything solved.
"""

from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from ies_cli.components.unserved.results import unserved_energy
from ies_cli.inputs.arrays import Role, with_role
from ies_cli.solve.bounds.implied import relaxation
from ies_cli.solve.bounds.logic import one_way_cuts
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import MASTER, Problem, Unbounded
from ies_cli.solve.watch import EXACT
from ies_cli.studies.montecarlo.parametric import NotParametric, ParametricProblem
from ies_cli.studies.montecarlo.samples import Samples
from ies_cli.studies.planner import Planner
from ies_cli.studies.pool import PlanPool

MAX_CORNERS = 32
SPARE_SOLVES = 24
SPARE_BOUNDS = 150


class Repricing(PlanPool):
    def __init__(self, planner: Planner, design: xr.Dataset, samples: Samples) -> None:
        super().__init__(planner)
        self.instance = planner.operate(design)
        # Under a cap, emissions are in a row too.
        roles = [Role.DESIGN_COST, Role.PRICE, *[Role.EMISSION_FACTOR] * (self.instance.carbon_cap == inf)]
        prices = set(with_role(self.model.inputs, *roles))
        if self.model.is_risk_averse or not all(arrays <= prices for arrays in samples.changed.values()):
            raise NotParametric
        self.parametric = parametric = ParametricProblem(samples, lambda p: _rules(Planner(p, self.runner), design))
        # A price can get into the rows, as that of a tariff with a minimum bill does.
        as_planned = parametric.change_in(self.model, _rules(planner, design)[1])
        parametric.expand()
        if as_planned[parametric.bounds].any() or parametric.vectors[:, parametric.bounds].nnz:
            raise NotParametric
        self.costs, self.emissions = np.hsplit(parametric.vectors[:, parametric.objectives].toarray(), 2)
        self.costs[0], self.emissions[0] = parametric.split(parametric.base)[4:6]
        rows, limits = one_way_cuts(self.instance.problem, self.instance.problem.exclusive)
        self.problem = self.instance.problem.with_rows(rows, -np.inf, limits)
        self.unserved: list[float] = []

    def _by_term(self, vectors: np.ndarray) -> np.ndarray:
        """Plan by term."""
        return np.column_stack([self.plans, np.ones(len(self.plans))]) @ vectors.T

    def run(self) -> pd.DataFrame:
        weights, extra = self.parametric.weights, self.parametric.design_costs
        floor = _Floor(len(self.costs))
        for corner in self.parametric.weights_of(_corners(self.parametric)):
            floor.add(corner, self._solve(corner, None))
        relaxed = Highs(relaxation(self.problem))
        bounds = np.empty(len(weights))
        known = np.empty((0, len(self.costs)))
        for row, weight in enumerate(weights):
            self.runner.progress.point(row, len(weights))
            if len(known) < len(self.plans):
                known = self._by_term(self.costs)
            best = int((known @ weight).argmin())
            cost = known[best] @ weight
            allowance = max(self.planner.gap, EXACT) * abs(cost + extra[row]) + 1e-7
            # The first few solves are cheap, and make the figures far better than they have to be.
            allowance *= 0.25 if floor.size < SPARE_BOUNDS and len(self.plans) < SPARE_SOLVES else 1
            bounds[row] = floor.at(weight)
            if cost - bounds[row] > allowance:
                vector = weight @ self.costs
                relaxed.set_costs(np.arange(self.problem.size), vector[:-1])
                relaxed.run()
                bounds[row] = max(bounds[row], relaxed.objective - self.problem.offset + vector[-1])
                if cost - bounds[row] > allowance:
                    bounds[row] = max(bounds[row], self._solve(weight, self.plans[best], extra[row]))
                floor.add(weight, bounds[row])

        costs, emissions = self._by_term(self.costs), self._by_term(self.emissions)
        batches = np.array_split(weights, len(weights) // 1000 + 1)
        chosen = np.concatenate([(part @ costs.T).argmin(axis=1) for part in batches])
        total = (weights * costs[chosen]).sum(axis=1) + extra
        figures = {"total_cost": total, "bound": np.minimum(bounds + extra, total)}
        figures["emissions"] = (weights * emissions[chosen]).sum(axis=1)
        parametric, streams = self.parametric, self.parametric.streams
        running = parametric.vectors[:, parametric.cuts[6] :].toarray()
        running[0] = parametric.split(parametric.base).running
        for stream, vectors in zip(streams, np.hsplit(running, len(streams)), strict=True):
            figures[stream] = (weights * self._by_term(vectors)[chosen]).sum(axis=1)
        return pd.DataFrame(figures | {"unserved_energy": np.array(self.unserved)[chosen]})

    def _solve(self, weight: np.ndarray, start: np.ndarray | None, extra: float = 0) -> float:
        """Store the audited schedule for these prices, and give their bound."""
        vector = weight @ self.costs
        problem = replace(self.problem, cost=vector[:-1], offset=vector[-1] + extra)
        instance = replace(self.instance, problem=problem, money=problem.cost)
        outcome = self.solve(instance, start)
        self.unserved.append(unserved_energy(self.planner.plan(self.instance, outcome)))
        return outcome.bound - extra


def _rules(planner: Planner, design: xr.Dataset) -> tuple[Planner, Problem]:
    """Without the cuts, which follow the prices but exclude no plan."""
    problem = planner.operate(design).problem
    rules = slice(planner.model.first_cut)
    rows = {name: getattr(problem, name)[rules] for name in ("matrix", "row_lower", "row_upper")}
    return planner, replace(problem, **rows)


def _corners(parametric: ParametricProblem) -> pd.DataFrame:
    """The middle, and if they are few the corners, between which every sample lies."""
    draws = parametric.samples.draws
    names = [term[0] for term in parametric.terms if len(term) == 1]
    are_few = 2 ** len(names) <= min(MAX_CORNERS, len(draws))
    ends = product(*((parametric.low[name], parametric.high[name]) for name in names)) if are_few else ()
    middle = draws.median().to_dict()
    return pd.DataFrame([middle, *(middle | dict(zip(names, end, strict=True)) for end in ends if end)])


class _Floor:
    """The least that any schedule can cost at some weights, given what it costs at least at others."""

    def __init__(self, terms: int) -> None:
        nothing, free = np.empty(0), np.full(terms, np.inf)
        no_rows = sparse.csr_array((0, terms)), nothing, nothing
        problem = Problem(np.zeros(terms), *no_rows, -free, free, np.zeros(terms, bool), np.full(terms, MASTER))
        self.highs, self.columns = Highs(problem, presolve="off"), np.arange(terms)
        self.size = 0

    def add(self, weight: np.ndarray, bound: float) -> None:
        if np.isfinite(bound):
            self.size += 1
            self.highs.add_rows(sparse.csr_array(weight[None]), np.array([bound]), np.array([np.inf]))

    def at(self, weight: np.ndarray) -> float:
        self.highs.set_costs(self.columns, weight)
        with suppress(Unbounded):
            self.highs.run()
            return self.highs.objective
        return -np.inf
