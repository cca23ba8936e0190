"""A mixed-integer linear problem, with its structure and its logic kept apart from its rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

MASTER = UNTIMED = -1
DESIGN = -2
HINGE, DETAIL = 1, 2
# A value below this counts as zero.
TOLERANCE = 1e-6


class Infeasible(Exception):
    pass


class Unbounded(Exception):
    def __init__(self, ray: np.ndarray | None = None) -> None:
        self.ray = ray


class NeedsBound(Exception):
    """A logical rule needs an upper bound on these columns, and none follows from the problem."""

    def __init__(self, columns: np.ndarray) -> None:
        self.columns = columns


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise cost @ x + offset."""

    cost: np.ndarray
    matrix: sparse.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    block: np.ndarray
    """For each column, the block that it belongs to, or MASTER where all blocks share it."""
    offset: float = 0
    products: np.ndarray = field(default_factory=lambda: np.empty((0, 3), int))
    """Columns (w, z, y) with w = z * y and z binary."""
    switches: np.ndarray = field(default_factory=lambda: np.empty((0, 2), int))
    """Columns (x, z) with x <= its `switch_base` unless the binary z is 1."""
    switch_base: np.ndarray = field(default_factory=lambda: np.empty(0))
    exclusive: np.ndarray = field(default_factory=lambda: np.empty((0, 2), int))
    """Pairs of columns, from 0 up, of which at most one is above 0."""
    step: np.ndarray = field(default_factory=lambda: np.empty(0, int))
    """Each column's position in time; UNTIMED for one that sums steps up, such as a month's bill; or DESIGN."""
    mark: np.ndarray = field(default_factory=lambda: np.empty(0, np.int8))
    """HINGE for a binary on which parts may hang, DETAIL for an integer that follows from the others, or else 0."""
    stages: np.ndarray = field(default_factory=lambda: np.zeros(1, int))
    """The first column of each stage, such as an investment period. Only a few rows join one to another."""

    def __post_init__(self) -> None:
        if missing := self.size - len(self.step):
            object.__setattr__(self, "step", np.append(self.step, np.full(missing, UNTIMED)))
        if missing := self.size - len(self.mark):
            object.__setattr__(self, "mark", np.pad(self.mark, (0, missing)))

    @property
    def size(self) -> int:
        return len(self.cost)

    @property
    def open_integers(self) -> np.ndarray:
        return self.integer & (self.lower < self.upper)

    def value(self, x: np.ndarray) -> float:
        return float(self.cost @ x) + self.offset

    def with_rows(self, rows: sparse.sparray, lower: ArrayLike, upper: ArrayLike) -> "Problem":
        count = rows.shape[0]
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, sparse.csr_array(rows)], format="csr"),
            row_lower=np.append(self.row_lower, np.broadcast_to(lower, count)),
            row_upper=np.append(self.row_upper, np.broadcast_to(upper, count)),
        )

    def with_rows_emptied(self, rows: np.ndarray) -> "Problem":
        """The others keep their numbers."""
        kept = ~np.isin(np.arange(len(self.row_lower)), rows)
        matrix = sparse.csr_array(sparse.diags_array(kept * 1.0) @ self.matrix)
        matrix.eliminate_zeros()
        matrix.sort_indices()
        lower, upper = np.where(kept, self.row_lower, -np.inf), np.where(kept, self.row_upper, np.inf)
        return replace(self, matrix=matrix, row_lower=lower, row_upper=upper)

    def with_columns(
        self,
        columns: sparse.sparray | int,
        cost: ArrayLike = 0,
        lower: ArrayLike = 0,
        upper: ArrayLike = np.inf,
        integer: bool = False,
        block: ArrayLike = MASTER,
    ) -> "Problem":
        """Add columns with these entries, or so many empty ones."""
        entries = sparse.csr_array((len(self.row_lower), columns) if isinstance(columns, int) else columns)
        added = {"cost": cost, "lower": lower, "upper": upper, "integer": integer, "block": block}
        longer = {k: np.append(getattr(self, k), np.broadcast_to(v, entries.shape[1])) for k, v in added.items()}
        return replace(self, matrix=sparse.hstack([self.matrix, entries], format="csr"), **longer)  # type: ignore[arg-type]

    def with_bounds(self, columns: np.ndarray, least: ArrayLike, most: ArrayLike) -> "Problem":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns], upper[columns] = least, most
        return replace(self, lower=lower, upper=upper)

    def with_fixed(self, columns: np.ndarray, values: ArrayLike) -> "Problem":
        return self.with_bounds(columns, values, values)

    def switched_off(self) -> "Problem":
        """With whatever lies behind a switch that is held at 0 kept to its base."""
        (switched, switch), upper = self.switches.T, self.upper.copy()
        off = upper[switch] == 0
        np.minimum.at(upper, switched[off], self.switch_base[off])
        return replace(self, upper=upper)

    def without_logic(self) -> "Problem":
        pairs = np.empty((0, 2), int)
        return replace(self, products=np.empty((0, 3), int), switches=pairs, switch_base=np.empty(0), exclusive=pairs)

    def relaxed(self) -> "Problem":
        return replace(self.without_logic(), integer=np.zeros(self.size, bool))

    def part(self, columns: np.ndarray, rows: np.ndarray) -> "Problem":
        """Only these columns and rows, in this order, and the logic that lies wholly within them."""
        position = np.full(self.size, -1)
        position[columns] = np.arange(len(columns))
        products, switches, exclusive = position[self.products], position[self.switches], position[self.exclusive]
        inside = (switches >= 0).all(axis=1)
        return Problem(
            self.cost[columns],
            self.matrix[rows][:, columns],
            self.row_lower[rows],
            self.row_upper[rows],
            self.lower[columns],
            self.upper[columns],
            self.integer[columns],
            self.block[columns],
            products=products[(products >= 0).all(axis=1)],
            switches=switches[inside],
            switch_base=self.switch_base[inside],
            exclusive=exclusive[(exclusive >= 0).all(axis=1)],
            step=self.step[columns],
            mark=self.mark[columns],
        )

    def around(self, x: np.ndarray, free: np.ndarray, rows: np.ndarray | None = None) -> tuple["Problem", np.ndarray]:
        """The problem over the columns of the mask `free`, all others staying at x; and the columns that it keeps.

        It has the given rows, or else all that the free columns enter.
        """
        kept = free.copy()
        for group in (self.products, self.switches, self.exclusive):
            kept[group[free[group].any(axis=1)]] = True
        rows = np.flatnonzero(abs(self.matrix) @ free) if rows is None else rows
        columns = np.flatnonzero(kept)
        part = self.part(columns, rows).with_fixed(~free[columns], x[kept & ~free])
        rest = np.where(kept, 0, x)
        shift = self.matrix[rows] @ rest
        part = replace(part, row_lower=part.row_lower - shift, row_upper=part.row_upper - shift)
        return replace(part, offset=self.value(rest)), columns

    def pieces(self, inside: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The columns of the mask, numbered by the pieces that rows and logic join them into; and the rows. Else -1."""
        groups = (self.products, self.switches, self.exclusive)
        ties = [rows_of(self.size, *((1, each) for each in group.T)) for group in groups]
        entries = sparse.vstack([self.matrix, *ties], format="csr")[:, inside]
        entries.eliminate_zeros()
        labels = connected_components(sparse.block_array([[None, entries.T], [entries, None]]), directed=False)[1]
        count, of_column = entries.shape[1], np.full(self.size, -1)
        of_column[inside] = labels[:count]
        rows = len(self.row_lower)
        return of_column, np.where(np.diff(entries.indptr)[:rows] > 0, labels[count : count + rows], -1)

    def without_single_rows(self) -> "Problem":
        """A row of one continuous column becomes a bound, unless that would leave the column no value."""
        matrix = self.matrix
        rows = np.flatnonzero(np.diff(matrix.indptr) == 1)
        columns, factors = matrix.indices[matrix.indptr[rows]], matrix.data[matrix.indptr[rows]]
        rows, columns, factors = (each[(factors != 0) & ~self.integer[columns]] for each in (rows, columns, factors))
        least, most = np.sort([self.row_lower[rows] / factors, self.row_upper[rows] / factors], axis=0)
        lower, upper = self.lower.copy(), self.upper.copy()
        np.maximum.at(lower, columns, least)
        np.minimum.at(upper, columns, most)
        # The logic's rows are written for the bounds that its columns have.
        plain = (lower <= upper) & ~np.isin(np.arange(self.size), np.append(self.products, self.switches))
        plain[self.exclusive[(lower[self.exclusive] > 0).any(axis=1)]] = False
        kept = np.ones(matrix.shape[0], bool)
        kept[rows[plain[columns]]] = False
        fewer = replace(self, matrix=matrix[kept], row_lower=self.row_lower[kept], row_upper=self.row_upper[kept])
        return fewer.with_bounds(plain, lower[plain], upper[plain])

    def admitting(self, x: np.ndarray) -> "Problem":
        """With bounds widened by whatever x passes them by, which for a solution is the solver's tolerance."""
        activity = self.matrix @ x
        return replace(
            self,
            lower=np.minimum(self.lower, x),
            upper=np.maximum(self.upper, x),
            row_lower=np.minimum(self.row_lower, activity),
            row_upper=np.maximum(self.row_upper, activity),
        )

    def broken_rows(self, x: np.ndarray) -> np.ndarray:
        activity, size = self.matrix @ x, abs(self.matrix) @ np.abs(x)
        excess = np.maximum(self.row_lower - activity, activity - self.row_upper)
        return excess > 10 * TOLERANCE + 1e-8 * size

    def clashes(self, x: np.ndarray) -> np.ndarray:
        """For each exclusive pair, whether both run."""
        return x[self.exclusive].min(axis=1) > TOLERANCE

    def smaller_sides(self, x: np.ndarray) -> np.ndarray:
        """Of each pair that clashes, the column that runs less."""
        pairs = self.exclusive[self.clashes(x)]
        return np.unique(pairs[np.arange(len(pairs)), x[pairs].argmin(axis=1)])

    def netted(self, x: np.ndarray) -> np.ndarray:
        """x with what runs both ways taken off both, which breaks no row where nothing is lost on the way."""
        x = np.where(self.integer & (np.abs(x - x.round()) <= TOLERANCE), x.round(), x)
        while len(pairs := self.exclusive[self.clashes(x)]):
            # A column may be in several pairs, and must give up its part only once.
            for side in (0, 1):
                pairs = pairs[np.unique(pairs[:, side], return_index=True)[1]]
            x[pairs] -= x[pairs].min(axis=1, keepdims=True)
        return x

    def admits(self, x: np.ndarray) -> bool:
        """Whether x keeps every bound, row and rule."""
        slack = 10 * TOLERANCE + 1e-8 * np.abs(x)
        result, binary, factor = self.products.T
        switched, switch = self.switches.T
        return not (
            (x < self.lower - slack).any()
            or (x > self.upper + slack).any()
            or (np.abs(x - x.round())[self.integer] > TOLERANCE).any()
            or (np.abs(x[result] - x[binary].round() * x[factor]) > slack[factor]).any()
            or ((x[switch] < 0.5) & (x[switched] > self.switch_base + slack[switched])).any()
            or self.clashes(x).any()
            or self.broken_rows(x).any()
        )


def side_by_side(problems: Sequence[Problem]) -> Problem:
    """As the stages of one problem, in which they share nothing. Each keeps blocks of its own."""
    columns = np.cumsum([0, *(each.size for each in problems)])
    blocks = np.cumsum([0, *(each.block.max(initial=MASTER) + 1 for each in problems)])
    joined = ("cost", "row_lower", "row_upper", "lower", "upper", "integer", "switch_base", "step", "mark")
    arrays = {name: np.concatenate([getattr(each, name) for each in problems]) for name in joined}
    for name in ("products", "switches", "exclusive"):
        arrays[name] = np.vstack([getattr(each, name) + first for each, first in zip(problems, columns, strict=False)])
    own = (
        np.where(each.block == MASTER, MASTER, each.block + first)
        for each, first in zip(problems, blocks, strict=False)
    )
    return Problem(
        matrix=sparse.csr_array(sparse.block_diag([each.matrix for each in problems], format="csr")),
        block=np.concatenate(list(own)),
        offset=sum(each.offset for each in problems),
        stages=columns[:-1],
        **arrays,
    )


def members(labels: np.ndarray, count: int) -> list[np.ndarray]:
    """For each label from 0, the positions that have it."""
    order = np.argsort(labels, kind="stable")
    edges = np.searchsorted(labels[order], np.arange(count + 1))
    return [order[start:end] for start, end in pairwise(edges)]


def rows_of(size: int, *terms: tuple[ArrayLike, np.ndarray]) -> sparse.csr_array:
    """Rows with one entry from each pair of coefficients and columns."""
    count = len(terms[0][1])
    values = np.concatenate([np.broadcast_to(coefficients, count) for coefficients, _ in terms]).astype(float)
    columns = np.concatenate([columns for _, columns in terms])
    rows = sparse.csr_array((values, (np.tile(np.arange(count), len(terms)), columns)), shape=(count, size))
    rows.eliminate_zeros()
    return rows
