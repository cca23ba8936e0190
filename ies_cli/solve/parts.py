"""Parts of a problem that can be solved by themselves, such as the buildings of a district.

A part meets the rest in a few binaries at most, its hinges. It is solved once for each of their states, and the rest
then only chooses among those answers. That is exact, and the rest relaxes to the convex hull of the part.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
from scipy import sparse

from ies_cli.solve.highs import NoVerdict
from ies_cli.solve.problem import DESIGN, DETAIL, HINGE, Infeasible, NeedsBound, Problem, Unbounded, members
from ies_cli.solve.threads import each_on, solver_pool
from ies_cli.solve.watch import Watch

MOST_HINGES = 3
# Without hinges, it takes so many parts with sizes of their own.
MANY_PARTS = 12
# Pieces of up to so many columns without integers, which presolve settles at once, go in batches of so many.
CRUMB, BATCH = 20, 100_000
# The parts together may use up this share of the gap.
SHARE_OF_GAP = 0.2
Solve = Callable[[Problem, Watch], None]


@dataclass
class Part:
    columns: np.ndarray
    rows: np.ndarray
    hinges: np.ndarray
    states: list[np.ndarray] = field(default_factory=list)
    """The values of the hinges for which it has a plan."""
    plans: list[np.ndarray] = field(default_factory=list)
    costs: list[float] = field(default_factory=list)
    doubt: float = 0
    """The most by which one of those costs may be too high."""


def parts_of(problem: Problem) -> list[Part]:
    """Empty where taking the problem apart gains little."""
    is_open = problem.lower < problem.upper
    has_hinges, is_hinge = (problem.mark == HINGE).any(), (problem.mark == HINGE) & is_open
    is_size = is_open & (problem.step == DESIGN)
    if not has_hinges and is_size.sum() < MANY_PARTS:
        return []
    inside = is_open & ~is_hinge
    of_column, of_row = problem.pieces(inside)
    count = of_column.max(initial=-1) + 1
    sizes, designs, integers = (
        np.bincount(of_column[inside & each], minlength=count) for each in (inside, is_size, problem.integer)
    )
    if not count or (not has_hinges and (designs > 0).sum() < MANY_PARTS):
        return []
    touching = problem.matrix[of_row >= 0][:, is_hinge].tocoo()
    pairs = np.unique(np.c_[of_row[of_row >= 0][touching.row], np.flatnonzero(is_hinge)[touching.col]], axis=0)
    hinges: dict[int, tuple[int, ...]] = {}
    for piece, hinge in pairs.tolist():
        hinges[piece] = (*hinges.get(piece, ()), hinge)

    # The pieces on the same hinges are one part, and so are the crumbs of a batch.
    part_of, numbers = np.full(count + 1, -1), dict[object, int]()
    is_crumb = (sizes <= CRUMB) & (integers == 0) & (designs == 0)
    batches = np.cumsum(sizes * is_crumb) // BATCH
    # The rest is whatever has details, or else the largest piece that the hinges join.
    stays = np.bincount(of_column[inside & (problem.mark == DETAIL)], minlength=count) > 0
    stays[sizes.argmax()] |= is_hinge.any() and not stays.any()
    for piece in np.flatnonzero(~stays).tolist():
        own = hinges.get(piece, ())
        if len(own) <= MOST_HINGES and (own or designs[piece] or is_crumb[piece]):
            key = own or (float(batches[piece]) + 0.5 if is_crumb[piece] else piece)
            part_of[piece] = numbers.setdefault(key, len(numbers))
    columns, rows = (members(part_of[each], len(numbers)) for each in (of_column, of_row))
    return [
        Part(columns[number], rows[number], np.array(key if isinstance(key, tuple) else (), int))
        for key, number in numbers.items()
    ]


@contextmanager
def _blaming(columns: np.ndarray, size: int) -> Iterator[None]:
    """Errors name the columns of the whole."""
    try:
        yield
    except NeedsBound as error:
        raise NeedsBound(columns[error.columns[error.columns < len(columns)]]) from None
    except Unbounded as error:
        ray = None if error.ray is None else np.bincount(columns, error.ray[: len(columns)], size)
        raise Unbounded(ray) from None


class Reduction:
    """The problem without its parts, which have a column for each of their states instead."""

    def __init__(self, whole: Problem, parts: list[Part], watch: Watch, solve: Solve, threads: int) -> None:
        self.whole, self.parts = whole, parts
        self.held = np.where(whole.lower == whole.upper, whole.lower, 0)
        watch.stage = f"solving {len(parts)} parts by themselves"
        # A pool of their own, since a part may hand its blocks to the search's.
        with solver_pool(threads) as pool:
            each_on(pool, lambda part: self._solve(part, watch, solve), parts)
        self.hinged = [part for part in parts if len(part.hinges)]
        columns, rows = np.ones(whole.size, bool), np.ones(len(whole.row_lower), bool)
        for part in parts:
            columns[part.columns] = rows[part.rows] = False
        core, self.columns = whole.around(self.held, columns & (whole.lower < whole.upper), np.flatnonzero(rows))
        # Rows of fixed columns alone are checked here, as no solver gets to see them.
        empty = np.diff(core.matrix.indptr) == 0
        if core.broken_rows(np.zeros(core.size))[empty].any():
            raise Infeasible
        core = core.part(np.arange(core.size), np.flatnonzero(~empty))
        apart = sum(part.costs[0] for part in parts if not len(part.hinges))
        in_core = whole.cost[self.columns] @ self.held[self.columns]
        self.problem = self._with_states(replace(core, offset=whole.value(self.held) - in_core + apart))

    def _solve(self, part: Part, watch: Watch, solve: Solve) -> None:
        watch.check()
        free = np.zeros(self.whole.size, bool)
        free[part.columns] = free[part.hinges] = True
        own, columns = self.whole.around(self.held, free, part.rows)
        hinges, inside = np.searchsorted(columns, part.hinges), np.searchsorted(columns, part.columns)
        cost = np.zeros(own.size)
        cost[inside] = own.cost[inside]
        own = replace(own, cost=cost, offset=0, mark=np.zeros(own.size, np.int8))
        for state in map(np.array, product((0.0, 1.0), repeat=len(hinges))):
            local = watch.child(gap=watch.gap * SHARE_OF_GAP)
            local.patience, local.effort, local.work = watch.patience, watch.effort, []
            try:
                with _blaming(columns, self.whole.size):
                    solve(own.with_fixed(hinges, state), local)
            except Infeasible:
                continue
            watch.check()
            if local.plan is None:
                raise NoVerdict("HiGHS found no plan for a part of the site")
            part.states.append(state)
            part.plans.append(local.plan[inside])
            part.costs.append(local.cost)
            part.doubt = max(part.doubt, local.cost - local.bound)
        if not part.states:
            raise Infeasible

    def _with_states(self, core: Problem) -> Problem:
        """The shares of a part's states add up to 1, and give its hinges their values."""
        if not self.hinged:
            return core
        shares = sparse.block_diag([np.vstack([np.ones(len(p.states)), np.transpose(p.states)]) for p in self.hinged])
        hinge = np.concatenate([[-1, *np.searchsorted(self.columns, part.hinges)] for part in self.hinged])
        rows = np.flatnonzero(hinge >= 0)
        hinges = sparse.csr_array((-np.ones(len(rows)), (rows, hinge[rows])), shape=(len(hinge), core.size))
        longer = core.with_columns(shares.shape[1], cost=np.concatenate([part.costs for part in self.hinged]), upper=1)
        ties = sparse.csr_array(sparse.hstack([hinges, shares]))
        ties.eliminate_zeros()
        return longer.with_rows(ties, hinge < 0, hinge < 0)

    def _state_of(self, part: Part, x: np.ndarray) -> int:
        return int(np.abs(np.array(part.states) - x[part.hinges]).sum(axis=1).argmin())

    def expanded(self, reduced: np.ndarray) -> np.ndarray:
        x = self.held.copy()
        x[self.columns] = reduced[: len(self.columns)]
        for part in self.parts:
            x[part.columns] = part.plans[self._state_of(part, x)]
        return x

    def reduced(self, x: np.ndarray) -> np.ndarray:
        """A plan or a guess for the whole."""
        shares = [np.eye(len(part.states))[self._state_of(part, np.nan_to_num(x))] for part in self.hinged]
        return np.concatenate([x[self.columns], *shares])

    def watch_for(self, outer: Watch) -> Watch:
        """For the search of the rest. Its plans and bounds reach the outer watch as they come."""
        doubt = sum(part.doubt for part in self.parts)
        watch = _Relay(outer.gap, outer.absolute_gap, outer.deadline, outer.stop, effort=outer.effort, work=outer.work)
        watch.patience, watch.outer, watch.reduction, watch.doubt = outer.patience, outer, self, doubt
        watch.bound = outer.bound
        if outer.plan is not None and self.problem.admits(start := self.reduced(outer.plan)):
            watch.offer(self.problem.value(start), start)
        return watch

    def blaming(self) -> AbstractContextManager[None]:
        return _blaming(self.columns, self.whole.size)


class _Relay(Watch):
    outer: Watch
    reduction: Reduction
    doubt: float

    def allowance(self, cost: float) -> float:
        allowed = super().allowance(cost)
        return max(allowed - self.doubt, allowed / 2)

    def offer(self, cost: float, plan: np.ndarray) -> None:
        if cost < self.outer.cost:
            x = self.reduction.expanded(plan)
            self.outer.offer(self.reduction.whole.value(x), x)
        super().offer(cost, plan)

    def prove(self, bound: float) -> None:
        super().prove(bound)
        self.outer.prove(self.bound - self.doubt)
        self.outer.stage = self.stage
