"""Raising the bound above the relaxation's, by branching on ranges of the design.

Designs that cannot beat the best plan by more than the gap are set aside. Over what is left, each block is solved with
its integers for a cut that holds in that range alone. The narrower the range, the closer that cut is to the truth.
"""

import heapq
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from ies_cli.solve.benders.factors import factors_of
from ies_cli.solve.benders.integers import Care, integer_cut
from ies_cli.solve.benders.iteration import Benders, Point, Stalled
from ies_cli.solve.benders.master import Master
from ies_cli.solve.benders.plans import PlanMaker
from ies_cli.solve.benders.repair import subproblem_watches
from ies_cli.solve.benders.subproblem import Cut
from ies_cli.solve.bounds.logic import needing_bounds
from ies_cli.solve.problem import DESIGN, Infeasible
from ies_cli.solve.watch import Stall

# The search goes on as long as so many ranges in a row close this share of what is missing.
PATIENCE = 8
LEAST_PROGRESS = 0.15
# Near the goal, only one range in so many has its best design made into a plan.
PLAN_EVERY = 4
RELAXED_ROUNDS = 6
# A master of more columns than this has only its sizes and peaks narrowed.
FEW_COLUMNS = 100
# Up to so many designs in whole units are taken one by one, before any block is searched.
FEW_DESIGNS = 12
# For a gap that was asked for, long blocks get more care after so many searches on the way to a range.
SEARCHES_PER_CARE = 2
# Long blocks are searched so many at a time, those first whose schedules lose most, until the range is closed.
BATCH = 8


@dataclass(order=True)
class _Range:
    bound: float
    number: int
    master: Master = field(compare=False)
    searched: int = 0
    """How often the blocks have been searched on the way here."""


class Tightening:
    def __init__(self, benders: Benders, plans: PlanMaker) -> None:
        self.benders, self.watch, self.plans = benders, benders.watch, plans
        self.numbers, self.stall, master = count(), Stall(self.watch), benders.master
        self.ranges = [_Range(self.watch.bound, next(self.numbers), master.fork())]
        self.ranges[0].master.confine(master.lower, master.upper)
        own, (_, self.units) = master.problem, factors_of(benders)
        used, users = np.unique(np.concatenate(master.linking), return_counts=True)
        matters = (len(used) <= FEW_COLUMNS) | (users > 2) | (own.cost[used] > 0) | own.integer[used]
        self.narrowed = np.unique(np.concatenate([used[matters], self.units, needing_bounds(own)]))
        self.has_tiers = (own.open_integers & master.in_bills).any()
        self.splits_by_units = 0
        """The bound cannot rise before each count of units has had its turn, so those turns are no lack of progress."""

    @property
    def ceiling(self) -> float:
        return self.watch.cost - 0.999 * self.watch.allowance(self.watch.cost)

    @property
    def hull(self) -> tuple[np.ndarray, np.ndarray]:
        """Bounds around every design that has not been set aside."""
        masters = [each.master for each in self.ranges] or [self.benders.master]
        return np.min([each.lower for each in masters], axis=0), np.max([each.upper for each in masters], axis=0)

    def run(self) -> None:
        watch = self.watch
        missing: list[float] = []
        while self.ranges and not watch.done and not self.stall.by_now():
            missing.append(self.ceiling - watch.bound)
            patience = PATIENCE + self.plans.is_long * 2 * self.splits_by_units
            if len(missing) > patience and missing[-1] > (1 - LEAST_PROGRESS) * missing[-1 - patience]:
                return
            watch.stage = "tightening"
            watch.ceiling = min(watch.ceiling, self.ceiling)
            parts: list[_Range] = []
            far = missing[-1] > 3 * watch.allowance(watch.cost)
            with suppress(Infeasible):
                parts = self._explore(self.ranges[0], with_plan=far or len(missing) % PLAN_EVERY == 0)
            heapq.heappop(self.ranges)
            for part in parts:
                heapq.heappush(self.ranges, part)
            watch.prove(self.ranges[0].bound if self.ranges else watch.ceiling)

    def _explore(self, node: _Range, with_plan: bool) -> list[_Range]:
        """The parts of the range that are still open."""
        master, ceiling = node.master, self.watch.ceiling
        box = master.narrowed(self.narrowed, ceiling, self.watch) if node.bound < ceiling else None
        if box is None:
            return []
        master.confine(*box)
        spans = (box[1] - box[0])[self.units]
        if 1 < np.prod(spans + 1) <= FEW_DESIGNS:
            self.splits_by_units += 1
            halves = _halves(master, int(self.units[spans.argmax()]), master.minimum()[0])
            return [_Range(node.bound, next(self.numbers), half) for half in halves]
        local = replace(self.benders, master=master, cuts_last=False, box=box)
        bound, point = self._relax(local, node.bound)
        if point is None:
            return []
        if self.stall.by_now():
            return [_Range(max(bound, node.bound), next(self.numbers), master)]
        care = Care(min(node.searched // SEARCHES_PER_CARE, Care.SEARCH)) if self.watch.insists else Care.ROUND
        if self.plans.is_long:
            if bound - node.bound > (ceiling - node.bound) / 3:
                # That narrows the range some more, which is cheap against searching the blocks.
                return [_Range(bound, next(self.numbers), master)]
            if with_plan and care > Care.ROUND:
                self._make_plan(point, thorough=care == Care.SEARCH)
            ceiling = self.watch.ceiling = min(ceiling, self.ceiling)
        slopes, y = [cut.slope for cut in point.cuts], point.y
        with suppress(Infeasible):
            slopes = master.balanced_slopes(y)
        found = self._search_blocks(local, point, slopes, (ceiling - max(bound, node.bound)) / 8, care)
        if with_plan and not self.plans.is_long:
            self._make_plan(_where_blocks_agree(local, point, [copies for _, copies in found]))

        _, lowest, is_bound = master.minimum()
        bound = max(node.bound, bound, lowest if is_bound else -np.inf)
        if self.has_tiers and self.plans.is_long and bound < ceiling:
            bound = max(bound, master.integer_minimum((ceiling - bound) / 20, self.watch, y)[1])
        if bound >= ceiling:
            return []
        if bound - node.bound > (ceiling - node.bound) / (4 if self.plans.is_long else 2):
            return [_Range(bound, next(self.numbers), master, node.searched + 1)]
        # Branch where the blocks strayed furthest, in money, from the common design.
        strayed = np.zeros(master.size)
        for linking, slope, (_, copies) in zip(master.linking, slopes, found, strict=True):
            if copies is not None:
                worth = np.abs(slope) + np.abs(master.problem.cost[linking]) / len(found)
                strayed[linking] += worth * np.abs(copies - y[linking])
        strayed[np.isinf(master.lower)] = 0
        if self.plans.is_long and (sizes := master.problem.step == DESIGN) @ strayed:
            # Any other column bears on a month at most.
            strayed *= sizes
        parts = _halves(master, int(strayed.argmax()), y) if strayed.any() else [master]
        return [_Range(bound, next(self.numbers), part, node.searched + 1) for part in parts]

    def _make_plan(self, point: Point, thorough: bool = False) -> None:
        """That one design has no plan says nothing of its range."""
        with suppress(Infeasible):
            self.plans.repair(point, thorough=thorough)

    def _relax(self, local: Benders, known: float) -> tuple[float, Point | None]:
        """Relaxed cuts are far cheaper, so they go first for as long as they tell. No point if they close the range."""
        master, ceiling = local.master, self.watch.ceiling
        if self.plans.is_long and not self.has_tiers:
            # Straight to the master's minimum, the many columns between the weeks would swing from end to end.
            with suppress(Stalled):
                start = self.plans.best.y if self.plans.best else master.minimum()[0]
                if local.converge(start, (ceiling - known) / abs(ceiling) / 10, give_up=ceiling) is None:
                    return ceiling, None
        bound = -np.inf
        for _ in range(RELAXED_ROUNDS):
            relaxed, before = master.minimum()[0], bound
            found, bound = master.integer_minimum((ceiling - known) / 20, self.watch, relaxed)
            if bound >= ceiling:
                return bound, None
            if (
                local.latest
                and local.latest.cost - bound < (ceiling - bound) / 5
                and master.problem.admits(local.latest.y)
            ):
                return bound, local.latest
            with nullcontext() if found is None else master.holding(found):
                point = local.evaluate(relaxed if found is None else found)
            is_slow = master.is_large and bound - before < (ceiling - bound) / 20
            if point.cost - bound < (ceiling - bound) / 10 or is_slow or self.stall.by_now():
                break
        return bound, point

    def _search_blocks(
        self, local: Benders, point: Point, slopes: list[np.ndarray], allowance: float, care: Care
    ) -> list[tuple[Cut | None, np.ndarray | None]]:
        master, blocks = local.master, local.subproblems
        watches = subproblem_watches(local, point, allowance)
        lower, upper = local.linking_of(master.lower), local.linking_of(master.upper)
        found: list[tuple[Cut | None, np.ndarray | None]] = [(None, None)] * len(blocks)
        order = sorted(range(len(blocks)), key=lambda index: -blocks[index].loss)
        size = BATCH if self.plans.is_long else len(order)
        for batch in (order[first : first + size] for first in range(0, len(order), size)):
            asked = [(slopes[i], lower[i], upper[i], watches[i], care) for i in batch]
            answers = local.on_some([blocks[i] for i in batch], integer_cut, *zip(*asked, strict=True))
            for index, answer in zip(batch, answers, strict=True):
                found[index] = answer
            master.add((index, cut) for index in sorted(batch) if (cut := found[index][0]))
            _, lowest, is_bound = master.minimum()
            if is_bound and len(self.ranges) == 1:
                self.watch.prove(lowest)
            if (is_bound and lowest >= self.watch.ceiling) or self.stall.by_now():
                break
        return found


def _where_blocks_agree(local: Benders, point: Point, touching: list[np.ndarray | None]) -> Point:
    """Under flat cuts the master's minimum is anywhere. If all blocks want the same design, that is the one to try."""
    master, least, most = local.master, np.full(len(point.y), np.inf), np.full(len(point.y), -np.inf)
    for linking, copies in zip(master.linking, touching, strict=True):
        if copies is None:
            return point
        least[linking], most[linking] = np.minimum(least[linking], copies), np.maximum(most[linking], copies)
    sizes = np.flatnonzero(master.is_linking & (master.problem.step == DESIGN) & ~master.problem.integer)
    y = point.y.copy()
    y[sizes] = most[sizes]
    if not np.allclose(least[sizes], most[sizes]) or np.allclose(y, point.y) or not master.problem.admits(y):
        return point
    with master.holding(y):
        return local.evaluate(y)


def _halves(master: Master, column: int, y: np.ndarray) -> tuple[Master, Master]:
    lower, upper = master.lower.copy(), master.upper.copy()
    middle = (lower[column] + upper[column]) / 2
    at = (y[column] + middle) / 2 if np.isfinite(middle) else y[column] + abs(y[column]) + 1
    below, above = master.fork(), master.fork()
    upper[column], lower[column] = (np.floor(at), np.floor(at) + 1) if master.problem.integer[column] else (at, at)
    below.confine(master.lower, upper)
    above.confine(lower, master.upper)
    return below, above
