"""The link between the steps of a day and the sums and peaks of a month.

A subperiod is a run of days that lies in one block and counts alike in every month: a typical or given day, or a week.
Bills see the steps only through a few variables for each subperiod, so the blocks stay apart.
Each is a limit on the steps, not an equation, which leaves a block feasible over a whole range of them.
"""

from collections.abc import Sequence
from math import inf
from typing import Literal

import numpy as np
from xarray import DataArray

from ies_cli.model.builder import Builder, Term, pick

STEP = ["slot", "hour"]


class Subperiods:
    def __init__(self, b: Builder, dates: DataArray) -> None:
        self.b = b
        _, first, length = np.unique(b.period, return_index=True, return_counts=True)
        slot = np.arange(length.max())
        self._days = DataArray(np.where(slot < length[:, None], first[:, None] + slot, -1), dims=("subperiod", "slot"))
        self._steps = DataArray(length * b.steps.sizes["hour"], dims="subperiod")
        self.hours = dates.isel(day=DataArray(first, dims="subperiod")) * self._steps * b.step_hours
        """By subperiod and month."""

    def _spread(self, values: DataArray | float) -> DataArray:
        by_step = values * DataArray(
            np.ones([self.b.steps.sizes[dim] for dim in ("day", "hour")]), dims=("day", "hour")
        )
        return by_step.isel(day=self._days) * (self._days >= 0)

    def meets(self, window: DataArray) -> DataArray:
        return (self._spread(window) != 0).any(STEP)

    def mean(
        self, name: str, where: DataArray, terms: Sequence[Term], lower: float = -inf, sign: Literal["<=", ">="] = "<="
    ) -> DataArray:
        """The mean over the subperiod of the sum of the terms <= variable, unless `sign` turns it round."""
        b = self.b
        means = [(self._spread(factor) / self._steps, pick(flow, "day", self._days)) for factor, flow in terms]
        where = b.normal & where & (self._steps > 0)
        variable = b.variable(name, where, lower=lower)
        b.constrain(name, where, [*means, (-1, variable)], sign)
        b.settle(variable, lambda value: sum((value(flow) * factor).sum(STEP) for factor, flow in means))
        return variable

    def highest(self, name: str, where: DataArray, window: DataArray, flow: DataArray) -> DataArray:
        """variable >= the flow in each step of the window."""
        b, inside, flow = self.b, self._spread(window) > 0, pick(flow, "day", self._days)
        where = b.normal & where & inside.any(STEP)
        variable = b.variable(name, where)
        b.constrain(name, where & inside, [(1, flow), (-1, variable)], "<=", kind="peak")
        b.settle(variable, lambda value: (value(flow) * inside).max(STEP))
        return variable
