"""A copy of the hardest steps in the master, so that it proposes no design which cannot serve even those.

Cuts would teach it the same only one design at a time, and a network has very many. The copy has no costs, and leaves
out every row that reaches into another step, so it excludes no plan.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ies_cli.solve.problem import DESIGN, MASTER, Problem

PEAK_STEPS = 3
# With fewer sizes that have a fixed cost, the cuts do as well; and they do for longer if all have a bound.
MANY_SWITCHES, MANY_BOUNDED_SWITCHES = 12, 60


def with_peak_steps(problem: Problem, loose: float) -> Problem:
    """A bound from `loose` up is as good as none."""
    switched, switch = problem.switches.T
    switched = switched[problem.open_integers[switch] & (problem.step[switch] == DESIGN)]
    if len(switched) < (MANY_SWITCHES if (problem.upper[switched] >= loose).any() else MANY_BOUNDED_SWITCHES):
        return problem
    is_timed = (problem.block != MASTER) & (problem.step >= 0)
    of_column = np.where(is_timed, problem.block * (problem.step.max() + 1) + problem.step, -1)
    of_row = _step_of_rows(problem, of_column)
    steps = _hardest(problem, of_row)
    columns, rows = np.flatnonzero(np.isin(of_column, steps)), np.flatnonzero(np.isin(of_row, steps))
    entries = problem.matrix[rows]
    copied = sparse.hstack([entries @ sparse.diags_array(1.0 * (of_column < 0)), entries[:, columns]], format="csr")
    copied.eliminate_zeros()
    longer = problem.with_columns(len(columns), lower=problem.lower[columns], upper=problem.upper[columns])
    longer = replace(longer, step=np.append(problem.step, np.full(len(columns), DESIGN)))
    return longer.with_rows(copied, problem.row_lower[rows], problem.row_upper[rows])


def _step_of_rows(problem: Problem, of_column: np.ndarray) -> np.ndarray:
    """-1 unless a row has columns of just one step, and no others but those of the design."""
    matrix, none = problem.matrix, of_column.max() + 1
    key = np.where((of_column < 0) & (problem.step != DESIGN), -2, of_column)[matrix.indices]
    filled, found = np.diff(matrix.indptr) > 0, np.full(matrix.shape[0], -1)
    starts = matrix.indptr[:-1][filled]
    first, last = np.minimum.reduceat(np.where(key == -1, none, key), starts), np.maximum.reduceat(key, starts)
    found[filled] = np.where((first == last) & (last >= 0), last, -1)
    return found


def _hardest(problem: Problem, of_row: np.ndarray) -> np.ndarray:
    """Each equation of a step, such as a balance, votes by its size for the step in which its right side is largest."""
    rows = np.flatnonzero((of_row >= 0) & (problem.row_lower == problem.row_upper))
    rows = rows[np.argsort(of_row[rows], kind="stable")]
    steps, step = np.unique(of_row[rows], return_inverse=True)
    place = np.arange(len(rows)) - np.searchsorted(step, step)
    sides = np.zeros((len(steps) + 1, place.max(initial=0) + 1))
    sides[step, place] = np.abs(problem.row_lower[rows])
    votes = np.bincount(sides.argmax(axis=0), sides.max(axis=0), len(steps))
    best = np.argsort(-votes, kind="stable")[:PEAK_STEPS]
    return steps[best[votes[best] > 0]]
