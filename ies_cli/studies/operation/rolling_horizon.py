"""What a window of a rolling horizon knows of the steps beyond it.

Whatever spans more than a window follows a guide, the year's operation with perfect foresight. It stands for what an
operator knows of the months ahead: how their bills and budgets will come out, and how full a seasonal store should be.
"""

import numpy as np

from ies_cli.inputs.arrays import is_outage
from ies_cli.model.penalty import dear_kwh
from ies_cli.solve.problem import UNTIMED, Problem
from ies_cli.solve.rolling import Timeline
from ies_cli.studies.planner import Planner

# Straying from the guide by a kWh weighs so many times the cost of a dear one: more than any price, less than demand.
FIRMNESS = 100


class RollingHorizon:
    def __init__(self, planner: Planner, problem: Problem) -> None:
        """The problem has its design fixed."""
        self.model = model = planner.model
        inputs, self.size = model.inputs, problem.size
        self.normal = ~is_outage(inputs)
        self.step = problem.step.clip(min=UNTIMED)
        self.lowest, followed = {}, {}
        for state in model.states:
            followed[state.variable] = state.outlasts_a_window
            if state.capacity is not None:
                size = state.capacity.copy(data=np.append(problem.lower, 0)[state.capacity.values])
                followed[state.variable] = state.outlasts_a_window & (size > 0)
                self.lowest[state.variable] = size * state.least_share
        self.followed = model.by_column(followed, False)
        dims, peaks = {name: rows.dims for name, rows in model.rows.items()}, model.rules_of_kind("peak")
        self.stepwise = model.row_numbers(name for name in dims if "hour" in dims[name] and name not in peaks)
        daily = model.row_numbers(name for name in dims if "day" in dims[name] and "hour" not in dims[name])
        entries = abs(problem.matrix)
        self.in_daily_sums = entries[daily].sum(axis=0) > 0
        long = np.setdiff1d(np.arange(model.first_cut), np.append(self.stepwise, daily))
        self.needs_a_guide = bool(self.followed.any() or (entries[long] @ (self.step != UNTIMED)).any())

    def timeline(self, problem: Problem, guide: np.ndarray | None) -> Timeline:
        """The problem may have more rows and columns than the model. Without a guide, later steps count as idle."""
        model, lower = self.model, problem.lower[: self.size]
        followed = self.followed & (guide is not None)
        idle = lower.clip(min=0)
        # The rest of a day is taken to be idle, so that a window runs up no debt for a later one.
        expected = idle if guide is None else np.where(self.in_daily_sums & (self.step != UNTIMED), idle, guide)
        lowest = model.by_column({name: level.where(self.normal) for name, level in self.lowest.items()}, np.nan)
        opening = (self.step == self.step.max()) & np.isfinite(lowest)
        expected = np.where(opening & ~followed, lowest, expected)
        weight = np.append(model.inputs.probability.where(lambda p: p > 0, 1), 0)[model.scenario_of_column]
        more = (0, problem.size - self.size)
        return Timeline(
            np.isin(np.arange(len(problem.row_lower)), self.stepwise),
            np.pad(expected, more),
            np.pad(opening, more),
            np.pad(followed * weight * FIRMNESS * dear_kwh(model), more),
        )
