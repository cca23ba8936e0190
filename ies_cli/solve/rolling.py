"""A problem whose steps form a ring, solved a window at a time. Each window sees only so far ahead."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ies_cli.solve.bounds.logic import linearise
from ies_cli.solve.problem import Infeasible, Problem, rows_of
from ies_cli.solve.windows import Windows

Solve = Callable[[Problem, np.ndarray, int], np.ndarray]
"""From a window, the columns of the whole that it begins with, and its first step, to its solution."""


@dataclass(frozen=True)
class Timeline:
    """How a problem lies in time."""

    stepwise: np.ndarray
    """The rows that a window leaves out if they reach beyond it. In all others, later columns are as expected."""
    expected: np.ndarray
    """The value of each column that is not yet decided."""
    opening: np.ndarray
    """The columns of the last step whose expected value the first step starts from."""
    steering: np.ndarray
    """For a column in a window's last step, the price of a unit by which it differs from what is expected."""


def roll(problem: Problem, timeline: Timeline, horizon: int, stride: int, solve: Solve) -> np.ndarray:
    """Of each window of `horizon` steps, the first `stride` are kept. A last window then closes the ring."""
    step, windows = problem.step, _Windows(problem, timeline, solve)
    steps = int(step.max()) + 1
    joins_the_ends = timeline.stepwise & windows.rows_with(step == 0) & windows.rows_with(step == steps - 1)
    for first in range(0, steps, stride):
        inside, later = (step >= first) & (step < first + horizon), step >= first + horizon
        steered = (step == first + horizon - 1) & (timeline.steering > 0)
        if not first and horizon < steps:
            with suppress(Infeasible):
                windows.decide(inside, later & ~timeline.opening, first, steered)
                continue
        windows.decide(inside, later, first, steered, left_out=joins_the_ends)
        if not later.any():
            break
    if joins_the_ends.any():
        _close(windows, steps, horizon)
    return windows.x


def relaxed_from(window: Problem, step: int) -> Problem:
    """From this step on, the binary of a product with a fixed factor may take any share."""
    _, binary, factor = window.products.T
    late = (window.step[binary] >= step) & (window.lower == window.upper)[factor]
    linear = linearise(replace(window.without_logic(), products=window.products[late]))
    integer = window.integer & ~np.isin(np.arange(window.size), np.setdiff1d(binary[late], binary[~late]))
    rows = {name: getattr(linear, name) for name in ("matrix", "row_lower", "row_upper")}
    return replace(window, integer=integer, products=window.products[~late], **rows)


def _close(windows: "_Windows", steps: int, reach: int) -> None:
    """Decide the steps on both sides of the join again, and more of them for as long as that is too few."""
    step = windows.problem.step
    nothing = np.zeros(len(step), bool)
    while True:
        try:
            inside = (step >= 0) & ((step < reach) | (step >= steps - reach))
            return windows.decide(inside, nothing, steps - 1, nothing)
        except Infeasible:
            if 2 * reach >= steps:
                raise
            reach *= 2


class _Windows(Windows):
    def __init__(self, problem: Problem, timeline: Timeline, solve: Solve) -> None:
        super().__init__(problem)
        self.timeline, self.solve, self.x = timeline, solve, timeline.expected.copy()

    def decide(
        self,
        inside: np.ndarray,
        unknown: np.ndarray,
        first: int,
        steered: np.ndarray,
        left_out: np.ndarray | None = None,
    ) -> None:
        timeline = self.timeline

        def counts(rows: np.ndarray) -> np.ndarray:
            beyond = timeline.stepwise[rows] & (abs(self.problem.matrix[rows]) @ unknown > 0)
            return ~(beyond if left_out is None else beyond | left_out[rows])

        window, columns = self.around(self.x, inside, counts)
        own = np.flatnonzero(steered[columns])
        aim, price = timeline.expected[columns[own]], timeline.steering[columns[own]]
        # column - above + below = expected
        above = window.size + np.arange(len(own))
        window = replace(window, offset=0).with_columns(2 * len(own), cost=np.tile(price, 2))
        window = window.with_rows(rows_of(window.size, (1, own), (-1, above), (1, above + len(own))), aim, aim)
        self.x[columns] = self.solve(window, columns, first)[: len(columns)]
