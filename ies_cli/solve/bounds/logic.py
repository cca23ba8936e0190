"""Products, switches and exclusive pairs as linear rows."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ies_cli.solve.problem import NeedsBound, Problem, rows_of


def needing_bounds(problem: Problem) -> np.ndarray:
    """The columns whose upper bounds the rows for products and switches use."""
    products, switches = (group[problem.open_integers[group[:, 1]]] for group in (problem.products, problem.switches))
    return np.unique(np.concatenate([products[:, 2], switches[:, 0]]))


def linearise(problem: Problem) -> Problem:
    """Add rows that hold the products and switches exactly, given the bounds of the columns."""
    if not (len(problem.products) or len(problem.switches)):
        return problem
    needed = needing_bounds(problem)
    if np.isinf(problem.upper[needed]).any():
        raise NeedsBound(needed[np.isinf(problem.upper[needed])])
    size, is_open = problem.size, problem.open_integers
    lower, upper = problem.lower, problem.upper
    parts: list[tuple[sparse.csr_array, np.ndarray | float, np.ndarray | float]] = []

    w, z, y = problem.products[~is_open[problem.products[:, 1]]].T
    parts.append((rows_of(size, (1, w), (-lower[z], y)), 0, 0))

    # McCormick's four rows. They shrink to one where the factor is fixed, and to three where it may be 0.
    w, z, y = problem.products[is_open[problem.products[:, 1]]].T
    fixed = lower[y] == upper[y]
    parts.append((rows_of(size, (1, w[fixed]), (-upper[y[fixed]], z[fixed])), 0, 0))
    w, z, y = w[~fixed], z[~fixed], y[~fixed]
    low, high = lower[y], upper[y]
    parts.append((rows_of(size, (1, w), (-high, z)), -np.inf, 0))
    parts.append((rows_of(size, (1, w), (-1, y), (-low, z)), -np.inf, -low))
    parts.append((rows_of(size, (1, w), (-1, y), (-high, z)), -high, np.inf))
    parts.append((rows_of(size, (1, w[low != 0]), (-low[low != 0], z[low != 0])), 0, np.inf))

    x, z = problem.switches.T
    upper = problem.switched_off().upper
    x, z, base = x[is_open[z]], z[is_open[z]], problem.switch_base[is_open[z]]
    parts.append((rows_of(size, (1, x), (-np.maximum(upper[x] - base, 0), z)), -np.inf, base))

    sides = [np.concatenate([np.broadcast_to(part[side], part[0].shape[0]) for part in parts]) for side in (1, 2)]
    return replace(problem, upper=upper).with_rows(sparse.vstack([part[0] for part in parts]), *sides)


def with_one_way_binaries(problem: Problem, pairs: np.ndarray) -> Problem:
    """Add a binary for each of these pairs: 1 lets the first of the two run, and 0 the second."""
    if not len(pairs):
        return problem
    limits = problem.upper[pairs]
    if np.isinf(limits).any():
        raise NeedsBound(np.unique(pairs[np.isinf(limits)]))
    binaries = problem.size + np.arange(len(pairs))
    problem = problem.with_columns(len(pairs), upper=1, integer=True, block=problem.block[pairs[:, 0]])
    first = rows_of(problem.size, (1, pairs[:, 0]), (-limits[:, 0], binaries))
    second = rows_of(problem.size, (1, pairs[:, 1]), (limits[:, 1], binaries))
    problem = problem.with_rows(sparse.vstack([first, second]), -np.inf, np.append(np.zeros(len(pairs)), limits[:, 1]))
    # The right-hand side of each cut counts only while its column may run.
    rows, rhs, source = _one_way_rows(problem, pairs)
    is_first, binary = source < len(pairs), binaries[source % len(pairs)]
    switched = rows - rows_of(problem.size, (np.where(is_first, rhs, -rhs), binary))
    return problem.with_rows(switched, -np.inf, np.where(is_first, 0, rhs))


def one_way_cuts(problem: Problem, pairs: np.ndarray) -> tuple[sparse.csr_array, np.ndarray]:
    """Rows and upper limits that hold whichever side of each pair runs, and stop most of the running in circles."""
    rows, rhs, _ = _one_way_rows(problem, pairs)
    return rows, rhs.clip(min=0)


def _one_way_rows(problem: Problem, pairs: np.ndarray) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    """Where a pair stands on opposite sides of an equation, the one that runs is matched by the rest of the other side.

    Gives the rows, their right-hand sides, and for each its position among all first members and then all second.
    """
    matrix = problem.matrix
    usable = (problem.row_lower == problem.row_upper) & (abs(matrix) @ (problem.lower < 0) == 0)
    equations = matrix[usable].tocsc()
    own, other = pairs.T.ravel(), pairs[:, ::-1].T.ravel()
    found = equations[:, own].multiply(equations[:, other] != 0).tocoo()
    row, source, coefficient = found.row, found.col, found.data
    oriented = sparse.diags_array(np.sign(coefficient)) @ equations.tocsr()[row]
    ends = np.vstack([problem.exclusive, problem.exclusive[:, ::-1]]).T
    partners = sparse.csr_array((np.ones(ends.shape[1], bool), tuple(ends)), shape=(problem.size, problem.size))
    opposite = oriented.minimum(0)
    running = rows_of(problem.size, (np.abs(coefficient), own[source]))
    rows = opposite - opposite.multiply(partners[own[source]]) + running
    return sparse.csr_array(rows), np.sign(coefficient) * problem.row_upper[usable][row], source
