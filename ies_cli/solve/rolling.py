"""A problem solved a window at a time, each seeing only so far ahead."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ies_cli.solve.problem import Problem

UNTIMED = -1


def roll(
    problem: Problem,
    step: np.ndarray,
    idle: np.ndarray,
    horizon: int,
    stride: int,
    solve: Callable[[Problem, int], np.ndarray],
) -> np.ndarray:
    """`step` is each column's position in time. Of each window of `horizon` steps, the first `stride` are kept.

    Columns of later steps that a window's rows reach are free and cost nothing, which is to know nothing of them.
    Those of the mask `idle` are 0 instead, so that a window runs up no debt for a later one.
    """
    by_column = problem.matrix.tocsc()
    x = problem.lower.clip(min=0)
    open_untimed = (step == UNTIMED) & (problem.lower < problem.upper)
    for first in range(0, step.max() + 1, stride):
        inside = (step >= first) & (step < first + horizon)
        past = (step != UNTIMED) & (step < first)
        rows = np.unique(by_column[:, np.flatnonzero(inside)].indices)
        # A monthly peak, say, has to remember the steps that are past.
        shared = np.zeros(problem.size, bool)
        while (reached := open_untimed & ~shared & _touched(problem, rows)).any():
            shared |= reached
            more = np.unique(by_column[:, np.flatnonzero(reached)].indices)
            rows = np.union1d(rows, more[abs(problem.matrix[more]) @ (step >= first + horizon) == 0])
        kept = inside | _touched(problem, rows)
        for group in (problem.products, problem.switches):
            kept[group[kept[group[:, 0]] & (inside | shared)[group[:, 0]]]] = True
        columns, decided = np.flatnonzero(kept), inside | shared
        window = replace(
            problem.with_fixed(past, x[past]).with_fixed(idle & (step >= first + horizon), 0),
            cost=np.where(decided, problem.cost, 0),
            integer=problem.integer & (step < first + horizon),
            products=problem.products[decided[problem.products[:, 0]]],
            exclusive=problem.exclusive[decided[problem.exclusive].all(axis=1)],
        )
        x[columns] = solve(window.part(columns, rows), first)
    if open_untimed.any():
        rest, columns = problem.around(x, open_untimed)
        x[columns] = solve(rest, int(step.max()))
    return x


def _touched(problem: Problem, rows: np.ndarray) -> np.ndarray:
    return np.bincount(problem.matrix[rows].indices, minlength=problem.size) > 0
