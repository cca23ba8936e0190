"""Thousands of samples from a few solves, where they differ only in what things cost.

Every schedule is then feasible in every sample, so the cheapest one stored bounds a sample from above. And the least
cost is concave in the prices, so the samples already solved bound it from below. Only where the two are further apart
than the gap is anything solved.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pydantic import BaseModel
from scipy import sparse

from ies_cli.components import registry
from ies_cli.components.unserved.results import unserved_energy
from ies_cli.inputs.arrays import Role, with_role
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.build import Model
from ies_cli.solve.bounds.implied import relaxation
from ies_cli.solve.bounds.logic import one_way_cuts
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import MASTER, Problem, Unbounded
from ies_cli.solve.watch import EXACT
from ies_cli.studies.montecarlo.sampling import Sampler
from ies_cli.studies.planner import Planner

MAX_CORNERS = 32
MAX_TERMS = 64
SPARE_SOLVES = 24
SPARE_BOUNDS = 150


class NotOnlyPrices(Exception):
    """The samples differ in more than their costs."""


@dataclass
class _Prices:
    """Costs and emissions of the columns, and the constant last, as a sum of terms: a weight times a vector."""

    terms: list[tuple[str, ...]]
    costs: np.ndarray
    emissions: np.ndarray
    low: pd.Series
    high: pd.Series

    def weights(self, draws: pd.DataFrame) -> np.ndarray:
        """Each term is the product of some of the draws, each on a scale from 0 at its lowest to 1 at its highest."""
        shares = (draws - self.low) / (self.high - self.low).replace(0, 1)
        return np.stack([shares[list(term)].prod(axis=1).to_numpy() for term in self.terms], axis=1)


class Repricing:
    def __init__(
        self, planner: Planner, design: xr.Dataset, sampler: Sampler, prepare: Callable[[Any], Prepared]
    ) -> None:
        self.planner, self.design, self.sampler, self.prepare = planner, design, sampler, prepare
        if planner.model.is_risk_averse:
            raise NotOnlyPrices
        self.instance = planner.operate(design)
        rows, limits = one_way_cuts(self.instance.problem, self.instance.problem.exclusive)
        self.problem = self.instance.problem.with_rows(rows, -np.inf, limits)
        self.capped = bool(np.isfinite(self.instance.carbon_cap))
        self.schedules: list[np.ndarray] = []
        self.unserved: list[float] = []
        self.solves = 0

    def run(self, draws: pd.DataFrame, on_sample: Callable[[int, int], None]) -> pd.DataFrame:
        on_design = [name for name in draws if self._changes_only_design_costs(draws, name)]
        prices = self._prices(draws, [name for name in draws if name not in on_design])
        weights, extra = prices.weights(draws), self._design_costs(draws[on_design], prices.low)
        for row in {0, len(draws) // 2, len(draws) - 1}:
            cost, _ = self._vectors(draws.iloc[row])
            fixed = np.append(self.problem.lower == self.problem.upper, True)
            error = cost - weights[row] @ prices.costs
            constant = error[fixed] @ np.append(self.problem.lower, 1)[fixed] - extra[row]
            if (
                np.abs(error[~fixed]).max(initial=0) > 1e-9 * np.abs(cost).max()
                or abs(constant) > 1e-9 * np.abs(cost).sum()
            ):
                raise NotOnlyPrices

        floor = _Floor(len(prices.terms))
        for corner in prices.weights(_corners(draws, prices)):
            floor.add(corner, self._solve(corner, prices, None))
        relaxed = Highs(relaxation(self.problem))
        bounds = np.empty(len(draws))
        known = np.empty((0, len(prices.terms)))
        for row, weight in enumerate(weights):
            on_sample(row, len(draws))
            if len(known) < len(self.schedules):
                known = np.array(self.schedules) @ prices.costs.T
            best = int((known @ weight).argmin())
            cost = known[best] @ weight
            allowance = max(self.planner.gap, EXACT) * abs(cost + extra[row]) + 1e-7
            # The first few solves are cheap, and make the figures far better than they have to be.
            allowance *= 0.25 if floor.size < SPARE_BOUNDS and self.solves < SPARE_SOLVES else 1
            bounds[row] = floor.at(weight)
            if cost - bounds[row] > allowance:
                vector = weight @ prices.costs
                relaxed.set_costs(np.arange(self.problem.size), vector[:-1])
                relaxed.run()
                bounds[row] = max(bounds[row], relaxed.objective - self.problem.offset + vector[-1])
                if cost - bounds[row] > allowance:
                    bounds[row] = max(bounds[row], self._solve(weight, prices, self.schedules[best][:-1], extra[row]))
                floor.add(weight, bounds[row])

        schedules = np.array(self.schedules)
        costs, emissions = schedules @ prices.costs.T, schedules @ prices.emissions.T
        chosen = np.concatenate(
            [(part @ costs.T).argmin(axis=1) for part in np.array_split(weights, len(weights) // 1000 + 1)]
        )
        total = (weights * costs[chosen]).sum(axis=1) + extra
        return pd.DataFrame(
            {
                "total_cost": total,
                "bound": np.minimum(bounds + extra, total),
                "emissions": (weights * emissions[chosen]).sum(axis=1),
                "unserved_energy": np.array(self.unserved)[chosen],
            }
        )

    def _solve(self, weight: np.ndarray, prices: _Prices, start: np.ndarray | None, extra: float = 0) -> float:
        """Store the audited schedule for these prices, and give their bound."""
        vector = weight @ prices.costs
        problem = replace(self.problem, cost=vector[:-1], offset=vector[-1] + extra)
        instance = replace(self.instance, problem=problem, money=problem.cost)
        outcome = self.planner.solve(instance, start, explain=False).whole()
        assert outcome.x is not None
        self.unserved.append(unserved_energy(self.planner.plan(self.instance, outcome)))
        self.schedules.append(np.append(outcome.x, 1))
        self.solves += 1
        return outcome.bound - extra

    def _changed(self, inputs: xr.Dataset, other: xr.Dataset) -> set[str]:
        if set(inputs) != set(other):
            raise NotOnlyPrices
        return {str(name) for name in inputs if not inputs[name].variable.broadcast_equals(other[name].variable)}

    def _changes_only_design_costs(self, draws: pd.DataFrame, name: str) -> bool:
        low, high = (self.prepare({name: value}).inputs for value in (draws[name].min(), draws[name].max()))
        return bool(changed := self._changed(low, high)) and changed <= set(with_role(low, Role.DESIGN_COST))

    def _vectors(self, sample: pd.Series) -> tuple[np.ndarray, np.ndarray]:
        inputs = self.prepare(sample.to_dict()).inputs
        allowed = with_role(inputs, Role.DESIGN_COST, Role.PRICE, *[Role.EMISSION_FACTOR] * (not self.capped))
        if not self._changed(inputs, self.planner.model.inputs) <= set(allowed):
            raise NotOnlyPrices
        # A minimum bill puts the prices of tariffs into the rows.
        if "tariff_annual_minimum" in inputs and any(
            name.startswith("tariff_") for name in self._changed(inputs, self.planner.model.inputs)
        ):
            raise NotOnlyPrices
        model = Model(inputs)
        if model.base.size != self.problem.size:
            raise NotOnlyPrices
        problem = model.problem(float(inputs.carbon_tax))
        return np.append(problem.cost, problem.offset), np.append(model.emissions, model.emissions_offset)

    def _prices(self, draws: pd.DataFrame, names: list[str]) -> _Prices:
        """Find the terms by building the model at corners. Draws multiply only where they meet in a column."""
        low, high = draws.min(), draws.max()
        terms: dict[tuple[str, ...], np.ndarray] = {}
        for term in _terms(names, terms):
            if len(terms) > MAX_TERMS:
                raise NotOnlyPrices
            corner = np.array(self._vectors(low.where(~low.index.isin(term), high)))
            terms[term] = corner - sum(vector for other, vector in terms.items() if set(other) < set(term))
        vectors = np.array(list(terms.values()))
        return _Prices(list(terms), vectors[:, 0], vectors[:, 1], low, high)

    def _design_costs(self, draws: pd.DataFrame, low: pd.Series) -> np.ndarray:
        """What the design costs in each sample, over what it does with every draw at its lowest.

        An annuity is not linear in its rate or its lifetime, so this is worked out afresh, from the case alone.
        """
        if draws.columns.empty:
            return np.zeros(len(draws))
        prepared = self.planner.prepared
        variables, inputs = self.planner.model.variables, self.planner.model.inputs
        fixed = np.append(self.problem.lower, 0)
        design = {name: fixed[variables[name].labels.values] for name in registry.merged("model.DESIGN", inputs)}
        parts = registry.hooks("inputs.design_cost", inputs)

        def cost(sample: dict[Any, float]) -> float:
            case = prepared.checked.case
            for name, value in sample.items():
                for path, number in self.sampler.numbers(name, value).items():
                    case = _with_number(case, path, number)
            return sum(part(case, design) for part in parts)

        return np.array([cost(sample) for sample in draws.to_dict("records")]) - cost(low[draws.columns].to_dict())


def _with_number(part: Any, path: tuple, number: float) -> Any:
    if not path:
        return number
    if isinstance(part, BaseModel):
        return part.model_copy(update={path[0]: _with_number(getattr(part, path[0]), path[1:], number)})
    return part | {path[0]: _with_number(part[path[0]], path[1:], number)}


def _terms(names: list[str], found: dict[tuple[str, ...], np.ndarray]) -> Iterator[tuple[str, ...]]:
    yield ()
    yield from ((name,) for name in names)
    touches = {name: (found[name,] != 0).any(axis=0) for name in names}
    for size in range(2, len(names) + 1):
        larger = [
            term
            for term in combinations(names, size)
            if all(part in found for part in combinations(term, size - 1))
            and np.logical_and.reduce([touches[name] for name in term]).any()
        ]
        if not larger:
            return
        yield from larger


def _corners(draws: pd.DataFrame, prices: _Prices) -> pd.DataFrame:
    """The middle, and if they are few the corners, between which every sample lies."""
    names = [term[0] for term in prices.terms if len(term) == 1]
    ends = (
        product(*((prices.low[name], prices.high[name]) for name in names))
        if 2 ** len(names) <= min(MAX_CORNERS, len(draws))
        else ()
    )
    middle = draws.median().to_dict()
    return pd.DataFrame([middle, *(middle | dict(zip(names, end, strict=True)) for end in ends if end)])


class _Floor:
    """The least that any schedule can cost at some weights, given what it costs at least at others."""

    def __init__(self, terms: int) -> None:
        nothing, free = np.empty(0), np.full(terms, np.inf)
        problem = Problem(
            np.zeros(terms),
            sparse.csr_array((0, terms)),
            nothing,
            nothing,
            -free,
            free,
            free < 0,
            np.full(terms, MASTER),
        )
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
