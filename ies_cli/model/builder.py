"""What components write their variables and rules with.

linopy's cost is per call, so a rule is handed over as one sparse matrix. Arrays here carry dimensions but no
labels: all come from one dataset, and so are aligned already.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, prod
from typing import Literal

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from linopy.csr import Grid
from scipy.sparse import csr_array
from xarray import DataArray

from ies_cli.errors import dotted
from ies_cli.inputs.arrays import BEFORE, TIME, is_outage, optional, time_sizes
from ies_cli.model.ledger import ABSENT, Entry, Ledger
from ies_cli.model.spreading import Number, flattened, sizes_of, spread

Term = tuple[Number, DataArray]
Labels = DataArray | None
"""Of a variable; None for a constant."""
Owner = str | DataArray
Node = DataArray | None
"""By default, the dimension `node`."""
# From a way to look up the values of variables to the values of another.
Rule = Callable[[Callable[[DataArray], DataArray]], Number]
WEEKS_IN_A_MONTH = 4


@dataclass(frozen=True)
class Variable:
    labels: DataArray
    units: str | None
    """None for a device of the formulation, which is not reported."""
    follows: DataArray | bool
    """Where it only has to be high enough for the flows, and so is reported at the least that they need."""


@dataclass(frozen=True)
class Promise:
    """A shortfall that only a design which is not up to the case may have."""

    name: str
    variable: str
    kwh: DataArray
    """What each unit of the variable weighs, in kWh a year; 0 where the case allows it."""
    strict: DataArray
    """Where any shortfall at all breaks the promise, as against too many days with one."""


@dataclass(frozen=True)
class State:
    """A level that a rolling horizon carries from one window to the next."""

    variable: str
    outlasts_a_window: DataArray
    capacity: DataArray | None = None
    """That of a store, which begins the year at `least_share` of it."""
    least_share: Number = 0
    start: str | None = None
    """The name under which the level before the first step is reported."""


RowKind = Literal["rule", "peak", "cut", "aid", "demand", "design"]
"""A `peak` has a step, but belongs to a month. `demand` has the demand as its limit.

A `cut` excludes no plan. Nor does an `aid`, which only helps to choose a design, and goes once that is fixed.
So does a `design` row, such as a budget: it says what may be chosen, and a given design is past that.
"""


class Builder:
    def __init__(self, inputs: xr.Dataset) -> None:
        self.model = linopy.Model()
        self.names: dict[str, pd.Index] = {str(dim): index for dim, index in inputs.indexes.items()}
        self.inputs = inputs.drop_vars(list(inputs.coords))
        self._name_arrays: dict[str, DataArray] = {}
        self.columns = self.row_count = 0
        self.ledger = Ledger()
        self.variables: dict[str, Variable] = {}
        self.rows: dict[str, DataArray] = {}
        self.settled: list[tuple[DataArray, Rule]] = []
        self.products: list[np.ndarray] = []
        self.switches: list[np.ndarray] = []
        self.switch_bases: list[np.ndarray] = []
        self.exclusive: list[np.ndarray] = []
        self.arbitrage: list[np.ndarray] = []
        self.hinges: list[DataArray] = []
        """Binaries through which alone a part of the site may meet the rest."""
        self.details: list[DataArray] = []
        """Integers that follow easily once the others are chosen."""
        self.aids: list[DataArray] = []
        """The variables that stand only in rows of that kind."""
        self.row_kinds: dict[str, RowKind] = {}
        self.limits: dict[str, np.ndarray] = {}
        """The rows behind each key of the case that may leave no plan, and is then to be named."""
        self.promises: list[Promise] = []
        self.states: list[State] = []
        # Its logic takes a search, even without integer variables.
        self.is_nonconvex = False
        # A bound has to be derived for a sum over a scenario's steps, which only the master can do.
        self.sums_in_master = False
        self.step_hours = float(inputs.step_hours)
        self.steps = DataArray(np.ones([*time_sizes(inputs).values()], dtype=bool), dims=TIME)
        self.steps &= optional(self.inputs, "active", True)
        # The scenarios that are not outages.
        self.normal = self.inputs.probability.notnull() & ~is_outage(self.inputs)
        # A fixed design is tried with every promise free to give way.
        self.may_fail = self.has("promises_may_fail")
        # It is one period of a pathway.
        self.is_period = self.has("pathway_year")
        self.days_a_year = self.inputs.probability * self.inputs.day_weight
        self.hours_a_year = self.days_a_year * self.step_hours

    @cached_property
    def period(self) -> np.ndarray:
        """For each day, its own number; or that of its week, where the days follow on each other.

        A week is a quarter of a month here, so that none belongs to two bills.
        """
        if not self.inputs.in_order:
            return np.arange(len(self.names["day"]))
        dates = pd.DatetimeIndex(self.names["date"])
        return np.asarray(
            (dates.month - 1) * WEEKS_IN_A_MONTH + (dates.day - 1) * WEEKS_IN_A_MONTH // dates.days_in_month
        )

    def has(self, name: str) -> bool:
        return name in self.names or name in self.inputs

    def name_of(self, dim: str) -> DataArray:
        if dim not in self._name_arrays:
            self._name_arrays[dim] = DataArray(np.array(self.names[dim], dtype=str), dims=dim)
        return self._name_arrays[dim]

    def position(self, dim: str, names: DataArray) -> DataArray:
        """-1 for a name that the dimension lacks."""
        known = {name: position for position, name in enumerate(self.name_of(dim).values.tolist())}
        positions = np.array([known.get(name, -1) for name in names.values.ravel().tolist()], int)
        return names.copy(deep=False, data=positions.reshape(names.shape))

    def _sizes(self, where: DataArray) -> dict[str, int]:
        dims = sorted(map(str, where.dims), key=lambda dim: TIME.index(dim) if dim in TIME else len(TIME))
        return {dim: where.sizes[dim] for dim in dims}

    def variable(
        self,
        name: str,
        where: DataArray,
        units: str | None = None,
        lower: Number = 0,
        upper: Number = inf,
        integer: bool = False,
        follows: DataArray | bool = False,
    ) -> DataArray:
        """A variable at each true entry of `where`. The others count as zero in every rule."""
        sizes = self._sizes(where)
        mask = spread(where, sizes)
        labels = np.full(mask.shape, ABSENT)
        if mask.any():
            # One flat array spares linopy the alignment of five dimensions.
            flat = pd.RangeIndex(mask.sum(), name=f"{name}_entry")
            low, high = (DataArray(spread(bound, sizes)[mask].astype(float), [flat]) for bound in (lower, upper))
            labels[mask] = self.model.add_variables(low, high, [flat], name, integer=integer).labels.values
            self.columns += len(flat)
        self.variables[name] = Variable(DataArray(labels, dims=list(sizes)), units, follows)
        return self.variables[name].labels

    def before(self, name: str) -> DataArray:
        """In a pathway, a yes or no as the period before left it. The pathway ties the two together."""
        own = self.variables[name]
        return self.variable(name + BEFORE, own.labels != ABSENT, own.units, upper=1, follows=own.follows)

    def constrain(
        self,
        name: str,
        where: DataArray,
        terms: Sequence[Term],
        sign: Literal["<=", ">=", "="],
        rhs: Number = 0,
        kind: RowKind = "rule",
        limit: DataArray | str | None = None,
    ) -> None:
        """One row at each true entry of `where`. A term is summed over the dimensions that `where` lacks.

        `limit` is the key of the case that asks for each row.
        """
        sizes = self._sizes(where)
        mask = spread(where, sizes)
        if not mask.any():
            return
        coefficients, labels = [], []
        for coefficient, variable in terms:
            summed = {dim: size for dim, size in sizes_of(coefficient, variable).items() if dim not in sizes}
            shape = (int(mask.sum()), prod(summed.values()))
            coefficients.append(spread(coefficient, sizes | summed)[mask].reshape(shape))
            labels.append(spread(variable, sizes | summed)[mask].reshape(shape))
        rows = np.full(mask.shape, ABSENT)
        rows[mask] = self.add_rows(name, np.hstack(coefficients), np.hstack(labels), sign, spread(rhs, sizes)[mask])
        self.rows[name], self.row_kinds[name] = DataArray(rows, dims=list(sizes)), kind
        for key in () if limit is None else np.unique(limit).tolist():
            if len(own := rows[mask & spread(limit == key, sizes)]):
                self.limits[key] = np.append(self.limits.get(key, own[:0]), own)

    def keys(self, section: str, dim: str, key: str) -> DataArray:
        """For `limit`: the dotted path of a key, for each part along a dimension."""
        return DataArray([dotted((section, name, key)) for name in self.names[dim]], dims=dim)

    def add_rows(
        self, name: str, coefficients: np.ndarray, labels: np.ndarray, sign: str, rhs: np.ndarray
    ) -> np.ndarray:
        present = (labels != ABSENT) & (coefficients != 0)
        # linopy drops a row without terms, and with it a demand that nothing can meet. A zero term keeps it.
        empty = ~present.any(axis=1)
        present[empty, 0], labels[empty, 0], coefficients[empty, 0] = True, 0, 0
        entries = coefficients[present].astype(float), labels[present], np.append(0, present.sum(axis=1).cumsum())
        matrix = csr_array(entries, shape=(len(rhs), max(self.columns, 1)))
        matrix.sum_duplicates()
        rows, first = pd.RangeIndex(len(rhs), name=f"{name}_row"), self.row_count
        rule = linopy.CSRConstraint(matrix, rows.values, rhs.astype(float), sign, Grid.from_coords([rows]), self.model)
        self.model.add_constraints(rule, name=name, freeze=True)
        self.row_count += len(rhs)
        return first + rows.values

    @cached_property
    def steps_into_period(self) -> DataArray:
        """For each step, how many of its day or week came before it."""
        days, hours = np.arange(len(self.period)), self.steps.sizes["hour"]
        before = (days - np.searchsorted(self.period, self.period)) * hours
        return DataArray(before[:, None] + np.arange(hours), dims=("day", "hour"))

    def previous(self, variable: DataArray) -> DataArray:
        """The step before. A day wraps round on itself, unless the days follow on each other; then the year does."""
        if self.has("step_before"):
            by_step = variable.values.reshape(self.steps.size, -1)
            return variable.copy(data=by_step[self.inputs.step_before.values.ravel()].reshape(variable.shape))
        if not self.inputs.in_order:
            return variable.roll(hour=1)
        day = variable.get_axis_num("day")
        in_line = variable.values.reshape(*variable.shape[:day], -1, *variable.shape[len(TIME) :])
        return variable.copy(data=np.roll(in_line, 1, axis=day).reshape(variable.shape))

    # An entry of the ledger has an owner: a dimension, whose labels name it, or the names themselves.

    def flow(
        self, kind: str, share: Number, variable: Labels, owner: Owner, carrier: DataArray, node: Node = None
    ) -> None:
        """kW into the balance of a carrier."""
        node = self.name_of("node") if node is None else node
        self.ledger.flows.append(self._entry(kind, share, variable, owner, node, carrier))

    def cost(self, part: str, rate: DataArray, variable: Labels, owner: Owner, node: Node = None) -> None:
        """Expected money a year."""
        self.ledger.costs.append(self._entry(part, rate, variable, owner, node))

    def emit(self, kind: str, kg: DataArray, variable: Labels, owner: Owner, node: Node = None) -> None:
        """Expected kg of CO2 a year."""
        self.ledger.emissions.append(self._entry(kind, kg / 1000, variable, owner, node))

    def invest(self, amount: Number, variable: Labels, owner: Owner, node: Node = None) -> None:
        """The whole sum that is paid at the start."""
        self.ledger.investments.append(self._entry("investment", amount, variable, owner, node))

    def buy(self, size: Number, variable: Labels, owner: Owner, node: Node = None) -> None:
        """The new kW, kWh or metres by which a grant may go."""
        self.ledger.sizes.append(self._entry("size", size, variable, owner, node))

    def _entry(
        self, kind: str, factor: Number, variable: Labels, owner: Owner, node: Node, *carrier: DataArray
    ) -> Entry:
        if node is None:
            node = self.name_of("node") if variable is not None and "node" in variable.dims else DataArray("")
        owner = self.name_of(owner) if isinstance(owner, str) else owner
        return Entry(
            kind, factor if isinstance(factor, DataArray) else DataArray(factor), variable, owner, node, *carrier
        )

    def settle(self, variable: DataArray, rule: Rule) -> None:
        """The variable follows from those before it by this rule, which replaces the solver's value, slack and all."""
        self.settled.append((variable, rule))

    # The solver turns the next three into rows, with bounds that it derives from the case.

    def product(self, result: DataArray, binary: DataArray, factor: DataArray) -> None:
        """result = binary x factor."""
        self.products.append(_together(result, binary, factor))

    def only_if(self, variable: DataArray, binary: DataArray, base: Number = 0) -> None:
        """The variable may rise above `base` only if the binary is 1."""
        self.switches.append(_together(variable, binary))
        present = (variable != ABSENT) & (binary != ABSENT)
        self.switch_bases.append(spread(base, self._sizes(present))[spread(present, self._sizes(present))])

    def never_both(self, first: DataArray, second: DataArray, arbitrage: DataArray | None = None) -> None:
        """`arbitrage` marks where running both would pay, so that even the relaxation has to be kept from it."""
        self.exclusive.append(_together(first, second))
        if arbitrage is not None:
            self.arbitrage.append(_together(first.where(arbitrage, ABSENT), second))


def _together(*variables: DataArray) -> np.ndarray:
    """One row of labels wherever all the variables exist."""
    labels = np.stack(flattened(*variables), axis=1)
    return labels[(labels != ABSENT).all(axis=1)]


def pick(variable: DataArray, dim: str, positions: DataArray) -> DataArray:
    """The variable at the given positions along a dimension, and none where the position is -1."""
    return variable.isel({dim: positions}).where(positions >= 0, ABSENT)
