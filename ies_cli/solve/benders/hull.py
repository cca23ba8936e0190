"""The tiers of each month as a choice between whole cases, which bounds the cost without a search.

Months meet only through the design and the stores, so branching on their tiers multiplies what could be added up.
This is Balas' convex hull: each case has a copy of the month's columns and rows, scaled by that case's weight.
"""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy import sparse

from ies_cli.solve.problem import UNTIMED, Problem

# A month with more binaries or cases than this keeps its binaries.
MOST_BINARIES, MOST_CASES = 6, 8


def by_cases(problem: Problem) -> Problem:
    """A relaxation of a problem without logic, which has the same columns first. Itself, if it has no such months."""
    own = (problem.step == UNTIMED) & (problem.lower < problem.upper)
    month, month_of_row = problem.pieces(own)
    binary = own & problem.integer & (problem.lower == 0) & (problem.upper == 1)
    counts = np.bincount(month[binary])
    months = np.flatnonzero((counts > 0) & (counts <= MOST_BINARIES))
    if len(months) < 2:
        return problem
    hull, replaced, relaxed = problem, np.zeros(len(problem.row_lower), bool), np.zeros(problem.size, bool)
    for number in months:
        rows = month_of_row == number
        columns = np.union1d(problem.matrix[rows].indices, np.flatnonzero(month == number))
        part = problem.part(columns, np.flatnonzero(rows))
        if 0 < len(cases := _cases(part, (binary & (month == number))[columns])) <= MOST_CASES:
            hull, replaced = _with_cases(hull, columns, cases), replaced | rows
            relaxed |= binary & (month == number)
    kept = ~np.pad(replaced, (0, len(hull.row_lower) - len(replaced)))
    integer = hull.integer & ~np.pad(relaxed, (0, hull.size - problem.size))
    sides = {"row_lower": hull.row_lower[kept], "row_upper": hull.row_upper[kept]}
    return replace(hull, matrix=hull.matrix[kept], integer=integer, **sides)


def _cases(month: Problem, binary: np.ndarray) -> list[Problem]:
    """One for each choice of the binaries that keeps the rows among them."""
    among = abs(month.matrix) @ ~binary == 0
    cases = (month.with_fixed(binary, values) for values in product((0, 1), repeat=binary.sum()))
    return [case for case in cases if not month.broken_rows(np.where(binary, case.lower, 0))[among].any()]


def _with_cases(hull: Problem, columns: np.ndarray, cases: list[Problem]) -> Problem:
    """The columns are the sum of their copies, and the weights add up to 1."""
    month = cases[0]
    first, width = hull.size, month.size + 1
    hull = hull.with_columns(len(cases) * width, lower=np.tile(np.append(np.full(month.size, -np.inf), 0), len(cases)))
    within = sparse.block_diag(list(map(_scaled, cases)))
    hull = hull.with_rows(sparse.hstack([sparse.csr_array((within.shape[0], first)), within]), 0, np.inf)
    originals = sparse.csr_array((-np.ones(month.size), (np.arange(month.size), columns)), shape=(width, first))
    totals = np.append(np.zeros(month.size), 1)
    return hull.with_rows(sparse.hstack([originals, *[sparse.eye_array(width)] * len(cases)]), totals, totals)


def _scaled(case: Problem) -> sparse.csr_array:
    """Its rows and bounds, each as at least 0, with their sides times a last column."""
    rows = sparse.vstack([case.matrix, sparse.eye_array(case.size)], format="csr")
    sides = np.concatenate([case.row_lower, case.lower, -case.row_upper, -case.upper])
    return sparse.hstack([sparse.vstack([rows, -rows]), -np.nan_to_num(sides)[:, None]], format="csr")[
        np.isfinite(sides)
    ]
