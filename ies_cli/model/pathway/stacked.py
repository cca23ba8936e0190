"""The periods side by side, weighted so that the objective is the equal yearly payment for their present value."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf, isnan, nan

import numpy as np
import xarray as xr
from scipy import sparse
from xarray import DataArray

from ies_cli.case.periods.period import Period
from ies_cli.components.sizing.inputs import assets_of
from ies_cli.inputs.arrays import optional, with_arrays
from ies_cli.inputs.finance import ANNUITIES, present_factors
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.build import Model
from ies_cli.model.ledger import Entry
from ies_cli.model.pathway.bounds import most_worth_adding
from ies_cli.model.pathway.ties import Asset, Stage, Ties
from ies_cli.solve.problem import Problem, side_by_side

OWN_TAXES = nan
"""In place of a carbon tax: each period has its own."""
BUDGET = "pathway.carbon_budget"
Linear = tuple[np.ndarray, float]
"""A factor for each column, and a constant."""


class PathwayModel(Model):
    """Its variables are those of the periods, each with its year in front. Its emissions are the mean a year."""

    def __init__(self, prepared: Prepared) -> None:
        case = prepared.checked.case
        assert case.pathway
        self.stages = list(_stages(prepared.periods))
        self.ties = [Ties(stage, self.stages[:number]) for number, stage in enumerate(self.stages)]
        factors = present_factors(case.discount_rate, case.pathway.spans)
        self.weights, self.shares = factors / factors.sum(), np.diff(case.pathway.spans).ravel() / case.pathway.length
        models, budget = [stage.model for stage in self.stages], case.pathway.carbon_budget
        self.inputs = models[0].inputs
        self.caps = np.array([*(float(each.inputs.carbon_cap) for each in models), inf if budget is None else budget])
        """Tonnes a year: in each period, and last on average."""
        self.caps[-1] /= case.pathway.length
        self.variables = {
            f"{stage.period.year} {name}": replace(variable, labels=stage.labels(name))
            for stage in self.stages
            for name, variable in stage.model.variables.items()
        }
        self.has_integers = any(each.has_integers for each in models)
        self.is_risk_averse = any(each.is_risk_averse for each in models)
        self.base = self._tied(side_by_side([each.base for each in models]))
        self.first_rows = np.cumsum([0, *(len(each.base.row_lower) for each in models)])

        self.carried_costs = [self._carried(number, is_cost=True) for number in range(len(models))]
        self.carried_tonnes = [self._carried(number, is_cost=False) for number in range(len(models))]
        self.period_tonnes = [
            _sum([(1, carried), (1, self._placed(stage, stage.model.emissions, stage.model.emissions_offset))])
            for stage, carried in zip(self.stages, self.carried_tonnes, strict=True)
        ]
        self.emissions, self.emissions_offset = self.on_capacities(
            _sum(zip(self.shares, self.period_tonnes, strict=True))
        )
        own = (self._placed(stage, stage.model.base.cost, stage.model.base.offset) for stage in self.stages)
        cost, offset = self._weighted(list(own), np.zeros(len(models)))
        self.base = replace(self.base, cost=cost, offset=offset)

    def _tied(self, apart: Problem) -> Problem:
        problem, upper = apart, apart.upper.copy()
        for rows in (rows for ties in self.ties for rows in (ties.definitions, ties.limits) if rows.terms):
            problem = problem.with_rows(rows.matrix(apart.size), rows.lower, rows.upper)
        # A diameter that one period has no use for may be the one that another needs.
        pairs = [np.array(ties.same, int).reshape(-1, 2).T for ties in self.ties]
        for source, target in [*pairs, *(each[::-1] for each in pairs[::-1])]:
            upper[target] = np.maximum(upper[target], upper[source])
        for columns, most in most_worth_adding(self.stages):
            upper[columns] = most
        return replace(problem, upper=upper)

    def _placed(self, stage: Stage, vector: np.ndarray, constant: float) -> Linear:
        return np.pad(vector, (stage.first, self.base.size - stage.columns.stop)), constant

    def _carried(self, number: int, is_cost: bool) -> Linear:
        """What the investments of earlier periods come to in each year of this one: annuities, or embodied tonnes."""
        year, parts = self.stages[number].period.year, [(0.0, (np.zeros(self.base.size), 0.0))]
        for stage in self.stages[:number]:
            ledger, stands = stage.model.ledger, DataArray(stage.standing_in(year), dims="asset")
            entries = (e for e in (ledger.costs if is_cost else ledger.emissions) if e.kind in (*ANNUITIES, "embodied"))
            parts.append((1, self._placed(stage, *stage.model.vector(_while(stands, each) for each in entries))))
        return _sum(parts)

    def on_capacities(self, linear: Linear, last: int | None = None) -> Linear:
        """The same sum, with what is added written as a difference of capacities, which is what operation answers to.

        Where nothing changes, each period's capacity then costs its annuity, as in a case without a pathway.
        """
        vector, constant = linear[0].copy(), linear[1]
        for ties in self.ties[::-1] if last is None else [self.ties[last]]:
            rows = ties.definitions
            factors = vector[np.array([next(iter(terms)) for terms in rows.terms], int)]
            vector -= factors @ rows.matrix(len(vector))
            constant += float(factors @ rows.lower)
        return np.where(np.abs(vector) > 1e-12 * np.abs(linear[0]).max(initial=0), vector, 0), constant

    def _weighted(self, own: Sequence[Linear], taxes: np.ndarray) -> Linear:
        parts = [*zip(self.weights, own, strict=True), *zip(self.weights, self.carried_costs, strict=True)]
        return self.on_capacities(_sum([*parts, *zip(self.weights * taxes, self.carried_tonnes, strict=True)]))

    def taxes(self, carbon_tax: float) -> np.ndarray:
        return np.array([float(s.model.inputs.carbon_tax) if isnan(carbon_tax) else carbon_tax for s in self.stages])

    def posed(self, carbon_tax: float, caps: np.ndarray) -> tuple[Problem, dict[str, np.ndarray]]:
        """In place of `problem`. Also gives the rows behind each key that may leave it without a plan."""
        taxes, problem, own, limits = self.taxes(carbon_tax), self.base, [], dict[str, np.ndarray]()
        for stage, tax, first_row in zip(self.stages, taxes, self.first_rows, strict=False):
            alone, rows = stage.model.problem(tax), len(stage.model.base.row_lower)
            own.append(self._placed(stage, alone.cost, alone.offset))
            if (of_risk := alone.matrix[rows:]).shape[0]:
                entries = of_risk.data, of_risk.indices + stage.first, of_risk.indptr
                placed = sparse.csr_array(entries, shape=(of_risk.shape[0], problem.size))
                problem = problem.with_rows(placed, alone.row_lower[rows:], alone.row_upper[rows:])
            for key, numbers in stage.model.limits.items():
                key = key if key.endswith("_year") else f"{key} in {stage.period.year}"
                limits[key] = np.append(limits.get(key, numbers[:0]), numbers + first_row)
        names = [*(f"carbon_cap in {stage.period.year}" for stage in self.stages), BUDGET]
        sums = [*self.period_tonnes, (self.emissions, self.emissions_offset)]
        for key, cap, tonnes in zip(names, caps, sums, strict=True):
            if np.isfinite(cap):
                limits[key], (vector, constant) = np.array([len(problem.row_lower)]), self.on_capacities(tonnes)
                problem = problem.with_rows(sparse.csr_array(vector[None]), -inf, cap - constant)
        cost, offset = self._weighted(own, taxes)
        return replace(problem, cost=cost, offset=offset), limits

    def total_cost(self, x: np.ndarray, carbon_tax: float) -> float:
        total = 0.0
        carried = zip(self.carried_costs, self.carried_tonnes, strict=True)
        for stage, weight, tax, (cost, tonnes) in zip(
            self.stages, self.weights, self.taxes(carbon_tax), carried, strict=True
        ):
            total += weight * (stage.model.total_cost(x[stage.columns], tax) + value(cost, x) + tax * value(tonnes, x))
        return total

    @cached_property
    def scenario_of_column(self) -> np.ndarray:
        return np.concatenate([stage.model.scenario_of_column for stage in self.stages])

    def settled(self, x: np.ndarray) -> np.ndarray:
        return np.concatenate([stage.model.settled(x[stage.columns]) for stage in self.stages])


def value(linear: Linear, x: np.ndarray) -> float:
    return float(linear[0] @ x) + linear[1]


def _sum(parts: Iterable[tuple[float, Linear]]) -> Linear:
    weighted = [(weight * vector, weight * constant) for weight, (vector, constant) in parts]
    return np.sum([vector for vector, _ in weighted], axis=0), float(sum(constant for _, constant in weighted))


def _while(stands: DataArray, entry: Entry) -> Entry:
    """What belongs to no asset stays, and is paid for in every later year."""
    return replace(entry, coefficient=entry.coefficient * stands) if "asset" in entry.owner.dims else entry


def _stages(periods: Sequence[tuple[Period, Prepared]]) -> Iterator[Stage]:
    """An asset whose being built counts in one period needs that yes or no in all."""
    first, counted, units = 0, set(), defaultdict[Asset, set[float]](set)
    for period, own in (each for each in periods if "asset" in each[1].inputs.dims):
        flags = optional(own.inputs, "asset_counted", xr.zeros_like(own.inputs.asset_min)).values
        for key, flag, unit in zip(_families(period), flags, own.inputs.asset_unit_size.values, strict=True):
            counted |= {key} if flag else set()
            units[key].add(unit)
    for period, own in periods:
        inputs, keys = own.inputs, _families(period)
        if keys:
            inputs = with_arrays(
                inputs,
                asset_counted=[key in counted for key in keys],
                asset_same_units=[len(units[key]) == 1 for key in keys],
            )
        yield (stage := Stage(period, Model(inputs), first))
        first = stage.columns.stop


def _families(period: Period) -> list[Asset]:
    """For each asset, its name in the case and its node."""
    families = period.families
    return [(families.get(name, name), node) for name, node in assets_of(period.checked.case)]
