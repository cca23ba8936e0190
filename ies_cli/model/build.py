"""The one model, and the map between it and the solver's matrices."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np
import xarray as xr
from scipy.sparse import csr_array
from xarray import DataArray

from ies_cli.components import registry
from ies_cli.components.sizing.inputs import CAPACITY
from ies_cli.inputs.arrays import optional
from ies_cli.model import balance, risk
from ies_cli.model.builder import Builder, RowKind
from ies_cli.model.extension import Extend, Extension
from ies_cli.model.ledger import ABSENT, Entry, as_vector
from ies_cli.model.spreading import spread
from ies_cli.solve.bounds.logic import one_way_cuts
from ies_cli.solve.problem import DESIGN, DETAIL, HINGE, MASTER, UNTIMED, Problem

# Against a tonne, money counts only enough to keep sizes finite.
COST_WEIGHT = 1e-7
Fixed = Mapping[str, DataArray]
"""Values at which variables are held, by name. NaN leaves an entry free."""


def with_all_rules(inputs: xr.Dataset) -> Builder:
    b = Builder(inputs)
    steps = [*registry.hooks("model.add_rules", inputs), balance.add_vents]
    for add in [*steps, *registry.hooks("model.add_last_rules", inputs), balance.add_balances]:
        add(b)
    return b


class Model:
    """Built once for a case; the carbon tax and cap are applied to its matrices afterwards."""

    def __init__(self, inputs: xr.Dataset, extend: Extend | None = None) -> None:
        b = with_all_rules(inputs)
        self.extension = Extension(b, inputs, extend) if extend else None
        self.is_risk_averse = "risk_weight" in inputs
        if self.is_risk_averse:
            risk.add_risk(b)
        self.inputs, self.ledger, self.variables, self.rows = inputs, b.ledger, b.variables, b.rows
        self.promises, self.states, self._row_kinds, self._settled = b.promises, b.states, b.row_kinds, b.settled
        self.limits, self.caps = b.limits, np.array([float(inputs.carbon_cap)])
        self.base, self._aids = _matrices(b), b.aids
        cost, offset = self.vector(b.ledger.costs)
        self.base = replace(self.base, cost=cost, offset=offset, block=self._blocks(b.period, b.sums_in_master))
        steps_of = dict.fromkeys(self.variables_over("day", "hour"), _steps(inputs))
        step = np.where(self.scenario_of_column < 0, DESIGN, self.by_column(steps_of, UNTIMED))
        self.base = replace(self.base, step=step)
        self.first_cut = len(self.base.row_lower)
        arbitrage = np.vstack([np.empty((0, 2), int), *b.arbitrage])
        self.is_nonconvex = b.is_nonconvex
        self.has_integers = bool(self.base.open_integers.any() or len(arbitrage) or b.is_nonconvex)
        if len(arbitrage):
            rows, limits = one_way_cuts(self.base, arbitrage)
            self.base = self.base.with_rows(rows, -np.inf, limits)
        self.emissions, self.emissions_offset = self.vector(b.ledger.emissions)

    def with_constants(self, inputs: xr.Dataset, add_rules: Callable[[Builder], None]) -> "Model":
        """For inputs with more arrays, which add to the costs and emissions and to nothing else."""
        add_rules(b := Builder(inputs))
        other, own = copy(self), self.ledger
        other.inputs = inputs
        other.ledger = replace(own, costs=own.costs + b.ledger.costs, emissions=own.emissions + b.ledger.emissions)
        other.base = replace(self.base, offset=self.base.offset + as_vector(b.ledger.costs, 0)[1])
        other.emissions_offset += as_vector(b.ledger.emissions, 0)[1]
        return other

    def vector(self, entries: Iterable[Entry]) -> tuple[np.ndarray, float]:
        return as_vector(entries, self.base.size)

    def problem(self, carbon_tax: float, carbon_cap: float = np.inf, fixed: Fixed | None = None) -> Problem:
        per_tonne = carbon_tax * self.ledger.carbon_weight
        cost = self.base.cost + per_tonne * self.emissions
        problem = replace(self.base, cost=cost, offset=self.base.offset + per_tonne * self.emissions_offset)
        if self.is_risk_averse:
            threshold, excess = (self.variables[name].labels.values for name in ("value_at_risk", "excess_cost"))
            problem = risk.averse(problem, self.inputs, self.scenario_of_column, threshold.item(), excess)
        if np.isfinite(carbon_cap):
            problem = problem.with_rows(csr_array(self.emissions[None]), -np.inf, carbon_cap - self.emissions_offset)
        if fixed:
            values = self.by_column(fixed, np.nan)
            problem = self.without_aids(problem.with_fixed(~np.isnan(values), values[~np.isnan(values)]))
            if self.is_past_choosing(fixed):
                problem = problem.with_rows_emptied(self.row_numbers(self.rules_of_kind("design")))
        return problem

    def is_past_choosing(self, fixed: Fixed) -> bool:
        """Whether there are rules for choosing a design, such as a budget, and no part of it is left to choose."""
        is_whole = CAPACITY in fixed or registry.merged("model.DESIGN", self.inputs).keys() <= fixed.keys()
        return is_whole and bool(self.rules_of_kind("design"))

    def without_aids(self, problem: Problem) -> Problem:
        if not self._aids:
            return problem
        columns = np.concatenate([labels.values[labels.values != ABSENT] for labels in self._aids])
        return problem.with_fixed(columns, 0).with_rows_emptied(self.row_numbers(self.rules_of_kind("aid")))

    def total_cost(self, x: np.ndarray, carbon_tax: float) -> float:
        """What a plan costs at any tax, whichever it was found for."""
        per_tonne = carbon_tax * self.ledger.carbon_weight
        spent = (self.base.cost + per_tonne * self.emissions) * x
        total = float(spent.sum()) + self.base.offset + per_tonne * self.emissions_offset
        if not self.is_risk_averse:
            return total
        by_scenario = np.bincount(self.scenario_of_column + 1, spent)[1:]
        return total + risk.premium(by_scenario / np.maximum(self.inputs.probability.values, 1e-300), self.inputs)

    @cached_property
    def scenario_of_column(self) -> np.ndarray:
        """-1 for the design. An outage counts as the scenario that it interrupts."""
        scenario = DataArray(
            np.array(optional(self.inputs, "branches_from", range(self.inputs.sizes["scenario"]))), dims="scenario"
        )
        return self.by_column(dict.fromkeys(self.variables_over("scenario"), scenario), -1)

    def by_scenario(self, entries: Iterable[Entry], by_label: np.ndarray) -> np.ndarray:
        """The sum if each scenario were certain. NaN for one without probability."""
        probability = self.inputs.probability.values
        total = np.where(probability > 0, 0.0, np.nan)
        for entry in entries:
            value = entry.value(by_label)
            if "scenario" in value.dims:
                weighted = value.transpose("scenario", ...).values.reshape(len(total), -1).sum(axis=1)
                # What an outage costs falls on the scenario that it interrupts.
                weighted = np.bincount(
                    optional(self.inputs, "branches_from", np.arange(len(total))), weighted, len(total)
                )
                total += weighted / np.maximum(probability, 1e-300)
            else:
                total += value.values.sum()
        return total

    def variables_over(self, *dims: str) -> list[str]:
        return [name for name, each in self.variables.items() if set(dims) <= set(each.labels.dims)]

    def tonnes(self, x: np.ndarray) -> float:
        return float(self.emissions @ x) + self.emissions_offset

    def cleanest(self, problem: Problem) -> Problem:
        """The problem with emissions as its objective, on a scale of 1 / COST_WEIGHT. Cost only breaks ties."""
        cost = self.base.cost + self.emissions / COST_WEIGHT
        return replace(problem, cost=cost, offset=self.base.offset + self.emissions_offset / COST_WEIGHT)

    def settled(self, x: np.ndarray) -> np.ndarray:
        """x with exact values for the variables that have a rule."""
        by_label = np.append(x, 0)
        for labels, rule in self._settled:
            if (labels.values != ABSENT).any():
                _fill(by_label, labels, rule(lambda other: other.copy(data=by_label[other.values])))
        return by_label[:-1]

    def by_column(self, values: Mapping[str, DataArray | float], default: float) -> np.ndarray:
        """A vector over the columns from a value for each entry of some variables."""
        vector = np.full(self.base.size, default)
        for name, value in values.items():
            _fill(vector, self.variables[name].labels, value)
        return vector

    def rules_of_kind(self, kind: RowKind) -> list[str]:
        return [name for name, own in self._row_kinds.items() if own == kind]

    def row_numbers(self, names: Iterable[str]) -> np.ndarray:
        labels = np.concatenate([np.empty(0, int), *(self.rows[name].values.ravel() for name in names)])
        return labels[labels != ABSENT]

    def entries_at(self, name: str, chosen: np.ndarray, rows: bool = False) -> list[dict[str, int]]:
        """The position along each dimension of those entries of a variable, or of a rule, that a mask picks."""
        if name not in (self.rows if rows else self.variables):
            return []
        labels = self.rows[name] if rows else self.variables[name].labels
        found = np.argwhere(np.append(chosen, False)[labels.values]).tolist()
        return [dict(zip(map(str, labels.dims), position, strict=True)) for position in found]

    def _blocks(self, periods: np.ndarray, sums_in_master: bool) -> np.ndarray:
        """Operation falls into a block for each scenario and day, or week where the days follow on each other."""
        inputs, days = self.inputs.drop_vars(list(self.inputs.coords)), self.inputs.sizes["day"]
        # An outage belongs with the operation that it interrupts.
        scenario = optional(inputs, "branches_from", DataArray(np.arange(inputs.sizes["scenario"]), dims="scenario"))
        period = DataArray(np.arange(days), dims="day")
        if inputs.in_order:
            period = (period - optional(inputs, "days_later", 0)) % days
            period = period.copy(data=periods[period.values])
        blocks: dict[str, DataArray | float] = dict.fromkeys(self.variables_over("day"), scenario * days + period)
        # A scenario that is one block keeps its own continuous sums, such as its peaks, out of the master.
        for name, variable in self.variables.items() if days == 1 and not sums_in_master else ():
            labels = variable.labels
            if "scenario" in labels.dims and not self.base.integer[labels.values[labels.values != ABSENT]].any():
                blocks[name] = scenario
        return self.by_column(blocks, MASTER)


def _steps(inputs: xr.Dataset) -> DataArray:
    """When each step is decided. An outage is provided for in the step before it could begin."""
    days, hours = inputs.sizes["day"], inputs.sizes["hour"]
    inputs = inputs.drop_vars(list(inputs.coords))
    day = DataArray(np.arange(days), dims="day")
    position = day * hours + DataArray(np.arange(hours), dims="hour")
    if "is_outage" not in inputs:
        return position
    first_part = np.arange(inputs.sizes["scenario"]) - inputs.days_later.values
    begins = inputs.days_later.copy(data=inputs.active.argmax("hour").values[first_part])
    return xr.where(inputs.is_outage, ((day - inputs.days_later) % days * hours + begins - 1).clip(min=0), position)


def _fill(vector: np.ndarray, labels: DataArray, values: DataArray | float) -> None:
    present = labels.values != ABSENT
    vector[labels.values[present]] = spread(values, {str(dim): n for dim, n in labels.sizes.items()})[present]


def _matrices(b: Builder) -> Problem:
    """No variable is masked inside linopy, so a label is also the number of a column."""
    matrices = b.model.matrices
    size = len(matrices.lb)
    row_lower = np.where(matrices.sense == "<", -np.inf, matrices.b).astype(float)
    row_upper = np.where(matrices.sense == ">", np.inf, matrices.b).astype(float)
    mark = np.zeros(size, np.int8)
    for value, variables in ((HINGE, b.hinges), (DETAIL, b.details)):
        for labels in variables:
            _fill(mark, labels, value)
    return Problem(
        mark=mark,
        cost=np.zeros(size),
        matrix=csr_array((0, size)) if matrices.A is None else matrices.A,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=matrices.lb,
        upper=matrices.ub,
        integer=matrices.vtypes != "C",
        block=np.full(size, MASTER),
        products=np.vstack([np.empty((0, 3), int), *b.products]),
        switches=np.vstack([np.empty((0, 2), int), *b.switches]),
        switch_base=np.concatenate([[], *b.switch_bases]),
        exclusive=np.vstack([np.empty((0, 2), int), *b.exclusive]),
    )
