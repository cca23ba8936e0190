"""Raising the bound above the relaxation's, by branching on ranges of the design.

Designs that cannot beat the best plan by more than the gap are set aside. Over what is left, each block is solved with
its integers for a cut that holds in that range alone. The narrower the range, the closer that cut is to the truth.
"""

import heapq
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from ies_cli.solve.benders.iteration import Benders, Point
from ies_cli.solve.benders.master import Master
from ies_cli.solve.benders.repair import subproblem_watches
from ies_cli.solve.benders.subproblem import Subproblem
from ies_cli.solve.problem import Infeasible

# The search goes on as long as so many ranges in a row close this share of what is missing.
PATIENCE = 8
LEAST_PROGRESS = 0.15
# Near the goal, only one range in so many has its best design made into a plan.
PLAN_EVERY = 4
RELAXED_ROUNDS = 6


@dataclass(order=True)
class _Range:
    bound: float
    number: int
    master: Master = field(compare=False)


class Tightening:
    def __init__(self, benders: Benders, make_plan: Callable[[Point], None]) -> None:
        self.benders, self.watch, self.make_plan = benders, benders.watch, make_plan
        self.numbers = count()
        self.ranges = [_Range(self.watch.bound, next(self.numbers), benders.master.fork())]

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
        while self.ranges and not watch.done:
            missing.append(self.ceiling - watch.bound)
            if len(missing) > PATIENCE and missing[-1] > (1 - LEAST_PROGRESS) * missing[-1 - PATIENCE]:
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
        used = np.unique(np.concatenate(master.linking))
        box = master.narrowed(used, ceiling, self.watch) if node.bound < ceiling else None
        if box is None:
            return []
        master.confine(*box)
        local = replace(self.benders, master=master, cuts_last=False)
        # Relaxed cuts are far cheaper, so they go first for as long as they tell.
        for _ in range(RELAXED_ROUNDS):
            found_y, bound = master.integer_minimum((ceiling - node.bound) / 20, self.watch)
            if bound >= ceiling:
                return []
            y = master.minimum()[0] if found_y is None else found_y
            point = local.evaluate(y)
            if point.cost - bound < (ceiling - bound) / 10:
                break
        slopes = [cut.slope for cut in point.cuts]
        watches = subproblem_watches(local, point, (ceiling - max(bound, node.bound)) / 8)
        found = local.on_subproblems(Subproblem.integer_cut, slopes, *map(local.linking_of, box), watches)
        master.add((index, cut) for index, (cut, _) in enumerate(found) if cut)
        if with_plan:
            self.make_plan(point)

        _, lowest, is_bound = master.minimum()
        bound = max(node.bound, bound, lowest if is_bound else -np.inf)
        if bound >= ceiling:
            return []
        if bound - node.bound > (ceiling - node.bound) / 2:
            return [_Range(bound, next(self.numbers), master)]
        # Branch where the blocks strayed furthest, in money, from the common design.
        strayed = np.zeros(master.size)
        for linking, slope, (_, copies) in zip(master.linking, slopes, found, strict=True):
            if copies is not None:
                worth = np.abs(slope) + np.abs(master.problem.cost[linking]) / len(found)
                strayed[linking] += worth * np.abs(copies - y[linking])
        if not strayed.any():
            return [_Range(bound, next(self.numbers), master)]
        return [_Range(bound, next(self.numbers), half) for half in _halves(master, int(strayed.argmax()), y)]


def _halves(master: Master, column: int, y: np.ndarray) -> tuple[Master, Master]:
    lower, upper = master.lower.copy(), master.upper.copy()
    middle = (lower[column] + upper[column]) / 2
    at = (y[column] + middle) / 2 if np.isfinite(middle) else y[column] + abs(y[column]) + 1
    below, above = master.fork(), master.fork()
    upper[column], lower[column] = (np.floor(at), np.floor(at) + 1) if master.problem.integer[column] else (at, at)
    below.confine(master.lower, upper)
    above.confine(lower, master.upper)
    return below, above
