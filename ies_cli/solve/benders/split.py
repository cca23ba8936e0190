"""A problem taken apart into a master and blocks that meet only through the master's columns."""

from dataclasses import dataclass, replace
from hashlib import blake2b

import numpy as np
from scipy import sparse

from ies_cli.solve.problem import MASTER, UNTIMED, Problem, members, rows_of

# A row across blocks with no more operating columns than this joins neighbours; a longer one is a common budget.
SHORT_ROW = 8
# Unless it spans no more than this share of all steps.
LOCAL_SHARE = 0.02
MAX_BLOCKS = 128


@dataclass(frozen=True)
class Piece:
    """The columns and rows of one block."""

    columns: np.ndarray
    rows: np.ndarray
    linking: np.ndarray
    """The linking variables that its rows use, by their position in the master."""
    twins: tuple[np.ndarray, ...]
    """Its own columns and those of every block that differs only by a factor on the costs. They share one solution."""
    structure: bytes
    """A hash of everything but the costs."""
    sums: np.ndarray
    """For each linking variable that is just a limit on a long sum in this block, its row here; -1 for the others."""
    shares: np.ndarray
    """Which of the linking variables are its shares of a common budget."""


@dataclass(frozen=True)
class Split:
    whole: Problem
    """The problem, with a column more for each block's share of a common budget."""
    columns: np.ndarray
    rows: np.ndarray
    """The master's."""
    pieces: list[Piece]
    linking_rows: np.ndarray
    """Linking constraints between neighbouring blocks. The relaxation leaves them out, and the repair mends them."""

    def piece_problem(self, piece: Piece) -> Problem:
        """Its own columns first, then copies of its linking variables at no cost."""
        problem = self.whole.part(np.append(piece.columns, self.columns[piece.linking]), piece.rows)
        step = np.append(self.whole.step[piece.columns], self.whole.step[self.columns[piece.linking]].clip(max=UNTIMED))
        return replace(problem, cost=np.append(self.piece_cost(piece), np.zeros(len(piece.linking))), step=step)

    def piece_cost(self, piece: Piece) -> np.ndarray:
        return np.sum([self.whole.cost[columns] for columns in piece.twins], axis=0)

    def with_shares(self, x: np.ndarray) -> np.ndarray:
        """A solution of the problem, with what each block uses of each budget."""
        added = self.whole.size - len(x)
        return np.append(x, self.whole.matrix[self.whole.matrix.shape[0] - added :, : len(x)] @ x)

    def assemble(self, y: np.ndarray, own: list[np.ndarray]) -> np.ndarray:
        x = np.empty(self.whole.size)
        x[self.columns] = y
        for piece, values in zip(self.pieces, own, strict=True):
            for columns in piece.twins:
                x[columns] = values
        return x


def split(problem: Problem) -> Split:
    """The products may still lack their rows. Each goes with the block of its result."""
    given = problem.size
    problem = _with_shares(
        _with_boundaries_shared(replace(problem, block=_grouped(problem.block, MAX_BLOCKS * len(problem.stages))))
    )
    first, last, operating = _block_range(problem)
    master_columns = np.flatnonzero(problem.block == MASTER)
    row_block = np.where(first == last, first, MASTER - 1)
    row_block[last == MASTER] = MASTER
    count = problem.block.max(initial=MASTER) + 1
    position = np.cumsum(problem.block == MASTER) - 1
    sum_row = _sum_rows(problem, row_block >= 0, operating > SHORT_ROW)
    # A budget is a hard limit, which a price would not keep.
    sum_row[given:] = -1
    pieces: dict[tuple[bytes, bytes], Piece] = {}
    for columns, rows in zip(members(problem.block, count), members(row_block, count), strict=True):
        if len(columns):
            entries = problem.matrix[rows]
            products = problem.products[problem.block[problem.products[:, 0]] == problem.block[columns[0]]]
            used = np.append(entries.indices, products)
            linking = np.unique(used[problem.block[used] == MASTER])
            structure = _fingerprint(problem, columns, rows, entries[:, np.append(columns, linking)], linking)
            structure += np.searchsorted(columns, products[:, :2]).tobytes() + products[:, 2].tobytes()
            sums = np.where(sum_row[linking] >= 0, np.searchsorted(rows, sum_row[linking]), -1)
            cost = problem.cost[columns]
            key = (structure, ((cost / (np.abs(cost).max() or 1)).round(12) + 0).tobytes())
            piece = pieces.get(key, Piece(columns, rows, position[linking], (), structure, sums, linking >= given))
            pieces[key] = replace(piece, twins=(*piece.twins, columns))
    binds = np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
    master_rows, linking_rows = np.flatnonzero((row_block == MASTER) & binds), np.flatnonzero(row_block < MASTER)
    return Split(problem, master_columns, master_rows, list(pieces.values()), linking_rows)


def _sum_rows(problem: Problem, in_a_block: np.ndarray, is_long: np.ndarray) -> np.ndarray:
    """For each continuous column whose only row in any block reads `a long sum <= column`, that row. Else -1."""
    rows = np.flatnonzero(in_a_block)
    entries = problem.matrix[rows].tocsc()
    columns = np.flatnonzero((np.diff(entries.indptr) == 1) & (problem.block == MASTER) & ~problem.integer)
    own, factors = rows[entries.indices[entries.indptr[columns]]], entries.data[entries.indptr[columns]]
    limits = is_long[own] & (factors < 0) & np.isinf(problem.row_lower[own]) & (problem.step[columns] == UNTIMED)
    found = np.full(problem.size, -1)
    found[columns[limits]] = own[limits]
    return found


def _grouped(block: np.ndarray, most: int) -> np.ndarray:
    """Number the blocks from 0, and join neighbours where there are very many."""
    operating = block != MASTER
    labels, numbers = np.unique(block[operating], return_inverse=True)
    grouped = np.full(len(block), MASTER)
    grouped[operating] = numbers // max(1, -(-len(labels) // most))
    return grouped


def _block_range(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each row, the first and the last block that it touches, and the number of its operating columns."""
    matrix = problem.matrix
    blocks = problem.block[matrix.indices]
    filled = np.diff(matrix.indptr) > 0
    starts = matrix.indptr[:-1][filled]
    first, last, count = np.full((3, matrix.shape[0]), MASTER)
    last[filled] = np.maximum.reduceat(blocks, starts)
    first[filled] = np.minimum.reduceat(np.where(blocks == MASTER, blocks.max(initial=0), blocks), starts)
    count[filled] = np.add.reduceat((blocks != MASTER).astype(int), starts)
    return np.minimum(first, last), last, count


def _with_boundaries_shared(problem: Problem) -> Problem:
    """Where an equation carries a state from block to block, that state moves into the master."""
    first, last, count = _block_range(problem)
    block = problem.block.copy()
    matrix = problem.matrix
    for row in np.flatnonzero((first != last) & (count <= SHORT_ROW) & (problem.row_lower == problem.row_upper)):
        columns = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
        columns = columns[block[columns] != MASTER]
        if len(columns):
            block[columns[block[columns] != np.bincount(block[columns]).argmax()]] = MASTER
    return replace(problem, block=block)


def steps_spanned(problem: Problem, row: int) -> tuple[int, int]:
    """The last step of a row's operating columns, and how many before it the first is. The steps form a ring."""
    columns = problem.matrix.indices[problem.matrix.indptr[row] : problem.matrix.indptr[row + 1]]
    steps, ring = np.unique(problem.step[columns[problem.block[columns] != MASTER]]), problem.step.max() + 1
    gaps = np.diff(steps, append=steps[0] + ring)
    return int(steps[gaps.argmax()]), int(ring - gaps.max())


def _joins_neighbours(problem: Problem, row: int) -> bool:
    """As a minimum up time does: it is long, but holds a few days on either side of one boundary."""
    columns = problem.matrix.indices[problem.matrix.indptr[row] : problem.matrix.indptr[row + 1]]
    columns = columns[problem.block[columns] != MASTER]
    if len(np.unique(problem.block[columns])) > 2 or (problem.step[columns] < 0).any():
        return False
    return 0 < steps_spanned(problem, row)[1] <= LOCAL_SHARE * problem.step.max()


def _with_shares(problem: Problem) -> Problem:
    """Give each block its own share of every common budget, and let the master divide the budget."""
    first, last, count = _block_range(problem)
    for row in np.flatnonzero((first != last) & (count > SHORT_ROW)).tolist():
        if _joins_neighbours(problem, row):
            continue
        matrix = problem.matrix.copy()
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        operating = problem.block[matrix.indices[span]] != MASTER
        columns, values = matrix.indices[span][operating], matrix.data[span][operating]
        matrix.data[span][operating] = 0
        matrix.eliminate_zeros()
        blocks, owner = np.unique(problem.block[columns], return_inverse=True)
        ends = np.sort([values * problem.lower[columns], values * problem.upper[columns]], axis=0)
        least, most = (np.bincount(owner, end) for end in ends)
        shares = problem.size + np.arange(len(blocks))
        in_budget = rows_of(matrix.shape[0], (1, np.full(len(blocks), row))).T
        problem = replace(problem, matrix=matrix).with_columns(in_budget, lower=least, upper=most)
        use = sparse.csr_array((values, (owner, columns)), shape=(len(blocks), problem.size))
        sides = (0 if np.isfinite(side[row]) else side[row] for side in (problem.row_lower, problem.row_upper))
        problem = problem.with_rows(use - rows_of(problem.size, (1, shares)), *sides)
    return problem


def _fingerprint(
    problem: Problem, columns: np.ndarray, rows: np.ndarray, entries: sparse.csr_array, linking: np.ndarray
) -> bytes:
    sides = (problem.row_lower[rows], problem.row_upper[rows], problem.lower[columns], problem.upper[columns])
    digest = blake2b()
    for array in (*sides, problem.integer[columns], linking, entries.data, entries.indices, entries.indptr):
        digest.update((array + 0).tobytes())
    return digest.digest()
