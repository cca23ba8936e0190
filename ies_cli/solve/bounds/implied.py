"""Upper bounds that follow from the rows, in place of a big M."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ies_cli.solve.bounds.logic import linearise, needing_bounds, one_way_cuts
from ies_cli.solve.problem import MASTER, Problem, rows_of

MAX_ROUNDS = 30


def tightened(problem: Problem, wanted: np.ndarray) -> Problem:
    """Lower the upper bounds of the wanted columns as far as can be done while keeping an optimum.

    Two rules are applied in turn. A column cannot exceed what any one row leaves for it. And a master's column that
    earns nothing need not exceed the most that any row could ask of it.
    """
    if not (problem.lower[wanted] < problem.upper[wanted]).any():
        return problem
    result, _, factor = problem.products.T
    implied = problem.with_rows(rows_of(problem.size, (1, result), (-1, factor)), -np.inf, 0)
    lowerable = (problem.block == MASTER) & (problem.cost >= 0) & ~problem.integer
    lowerable[factor] = False
    upper = _upper_bounds(implied, lowerable)
    if np.isinf(upper[wanted]).any() and len(problem.exclusive):
        # A flow that could run in a circle without end is bounded by what it serves while its opposite rests.
        cuts, limits = one_way_cuts(problem, problem.exclusive)
        upper = _upper_bounds(replace(implied, upper=upper).with_rows(cuts, -np.inf, limits), lowerable)
    kept = problem.upper.copy()
    kept[wanted] = upper[wanted]
    return replace(problem, upper=kept)


def with_logic_below(problem: Problem, limit: float) -> Problem:
    """Without the products and switches whose bounds are not below the limit."""
    products, switches = (
        (problem.upper[group[:, column]] < limit) | ~problem.open_integers[group[:, 1]]
        for group, column in ((problem.products, 2), (problem.switches, 0))
    )
    return replace(
        problem,
        products=problem.products[products],
        switches=problem.switches[switches],
        switch_base=problem.switch_base[switches],
    )


def relaxation(problem: Problem) -> Problem:
    """A linear problem that admits an optimum of this one. Logic for which the rows give no bound is left out."""
    return linearise(with_logic_below(tightened(problem, needing_bounds(problem)), np.inf)).relaxed()


def _upper_bounds(problem: Problem, lowerable: np.ndarray) -> np.ndarray:
    rows, lower, upper = _Inequalities(problem), problem.lower, problem.upper
    alone, running = _while_the_other_rests(problem)
    free = np.isinf(lower)
    for _ in range(MAX_ROUNDS):
        was_open = np.isinf(lower)
        lower = np.maximum(lower, rows.least_of(free, lower, upper)) if len(running) else lower
        left, asked = rows.limits(lower, upper)
        if len(running):
            left[running] = np.minimum(left, alone.limits(lower, upper)[0])[running]
        tighter = np.minimum(left, np.where(lowerable, asked, np.inf))
        # The margin keeps rounding from cutting off a point that lies on the bound.
        tighter = np.maximum(tighter + 1e-9 * np.abs(np.where(np.isfinite(tighter), tighter, 0)), lower)
        improved = tighter < 0.95 * upper
        upper = np.minimum(upper, tighter)
        if not (improved.any() or (was_open & np.isfinite(lower)).any()):
            break
    return upper


def _while_the_other_rests(problem: Problem) -> tuple["_Inequalities", np.ndarray]:
    """For the master's pairs that never run together: their rows without the second, and the first of each."""
    first, second = problem.exclusive[(problem.block[problem.exclusive] == MASTER).all(axis=1)].T
    matrix = problem.matrix[np.isinf(problem.row_lower)] if len(first) else problem.matrix[:0]
    rows, pairs = (matrix[:, first] > 0).multiply(matrix[:, second] < 0).nonzero()
    without = matrix[rows] - matrix[rows].multiply(rows_of(problem.size, (1, second[pairs])))
    limits = problem.row_upper[np.isinf(problem.row_lower)][rows]
    alone = replace(problem, matrix=sparse.csr_array(without), row_lower=np.full(len(rows), -np.inf), row_upper=limits)
    return _Inequalities(alone), first[pairs]


class _Inequalities:
    """All rows in the form a @ x <= b, stored by column."""

    def __init__(self, problem: Problem) -> None:
        above, below = np.isfinite(problem.row_upper), np.isfinite(problem.row_lower)
        matrix = sparse.vstack([problem.matrix[above], -problem.matrix[below]]).tocsc()
        self.limit = np.append(problem.row_upper[above], -problem.row_lower[below])
        self.raising, self.lowering = matrix.maximum(0).tocsc(), matrix.minimum(0).tocsc()
        # A stored zero would turn an infinite bound into NaN.
        self.raising.eliminate_zeros()
        self.lowering.eliminate_zeros()

    def least_of(self, free: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
        """For the columns of the mask, the least that a row in which only one of them could rise leaves it."""
        with np.errstate(invalid="ignore"):
            room = self.limit - self.raising @ lower - self.lowering @ np.where(free, 0, upper)
            room[np.isnan(room) | (self.lowering.sign() @ free != -1)] = np.inf
        least = _by_column(self.lowering, room, np.maximum, -np.inf)
        return np.where(free, least - 1e-9 * np.abs(least), -np.inf)

    def limits(self, lower: np.ndarray, upper: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each column, the least that a row leaves for it, and the most that a row could ask of it."""
        with np.errstate(invalid="ignore"):
            room = self.limit - self.raising @ lower - self.lowering @ upper
            left = lower + _by_column(self.raising, room, np.minimum, np.inf)
            need = self.limit - self.raising @ upper - self.lowering @ lower
            asked = lower + _by_column(self.lowering, need, np.maximum, -np.inf)
        return np.where(np.isnan(left), np.inf, left), np.where(np.isnan(asked), np.inf, asked)


def _by_column(matrix: sparse.csc_array, by_row: np.ndarray, reduce: np.ufunc, empty: float) -> np.ndarray:
    result = np.full(matrix.shape[1], empty)
    filled = np.diff(matrix.indptr) > 0
    result[filled] = reduce.reduceat(by_row[matrix.indices] / matrix.data, matrix.indptr[:-1][filled])
    return result
