"""A problem whose steps form a ring, solved a window at a time. Each window sees only so far ahead."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ies_cli.solve.problem import Infeasible, Problem, rows_of

UNTIMED = -1
Solve = Callable[[Problem, np.ndarray, int], np.ndarray]
"""From a window, the columns of the whole that it begins with, and its first step, to its solution."""


@dataclass(frozen=True)
class Timeline:
    """How a problem lies in time."""

    step: np.ndarray
    """Each column's position, or UNTIMED for one that sums many steps up, such as a month's bill."""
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
    step, windows = timeline.step, _Windows(problem, timeline, solve)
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


def _close(windows: "_Windows", steps: int, reach: int) -> None:
    """Decide the steps on both sides of the join again, and more of them for as long as that is too few."""
    step = windows.timeline.step
    nothing = np.zeros(len(step), bool)
    while True:
        try:
            inside = (step != UNTIMED) & ((step < reach) | (step >= steps - reach))
            return windows.decide(inside, nothing, steps - 1, nothing)
        except Infeasible:
            if 2 * reach >= steps:
                raise
            reach *= 2


class _Windows:
    def __init__(self, problem: Problem, timeline: Timeline, solve: Solve) -> None:
        self.problem, self.timeline, self.solve = problem, timeline, solve
        self.x, self.by_column = timeline.expected.copy(), problem.matrix.tocsc()
        self.open_untimed = (timeline.step == UNTIMED) & (problem.lower < problem.upper)

    def rows_with(self, columns: np.ndarray) -> np.ndarray:
        entries = self.by_column[:, np.flatnonzero(columns)]
        return np.bincount(entries.indices[entries.data != 0], minlength=entries.shape[0]) > 0

    def decide(
        self,
        inside: np.ndarray,
        unknown: np.ndarray,
        first: int,
        steered: np.ndarray,
        left_out: np.ndarray | None = None,
    ) -> None:
        """The columns inside, with the sums that they enter. A monthly peak, say, remembers the steps that are past."""
        problem, timeline = self.problem, self.timeline
        free, reached, rows = inside.copy(), inside, np.empty(0, int)
        while reached.any():
            more = np.flatnonzero(self.rows_with(reached))
            beyond = timeline.stepwise[more] & (abs(problem.matrix[more]) @ unknown > 0)
            more = more[~(beyond if left_out is None else beyond | left_out[more])]
            rows = np.union1d(rows, more)
            reached = self.open_untimed & ~free & (np.bincount(problem.matrix[more].indices, minlength=len(free)) > 0)
            free |= reached
        window, columns = problem.around(self.x, free, rows)
        own = np.flatnonzero(steered[columns])
        aim, price = timeline.expected[columns[own]], timeline.steering[columns[own]]
        # column - above + below = expected
        above = window.size + np.arange(len(own))
        window = replace(window, offset=0).with_columns(2 * len(own), cost=np.tile(price, 2))
        window = window.with_rows(rows_of(window.size, (1, own), (-1, above), (1, above + len(own))), aim, aim)
        self.x[columns] = self.solve(window, columns, first)[: len(columns)]
