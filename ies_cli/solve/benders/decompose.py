"""The decomposition: relax, settle the design, repair, and tighten until the gap is proven."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ies_cli.solve.benders.iteration import Benders, Point, Stalled
from ies_cli.solve.benders.master import Master
from ies_cli.solve.benders.monolithic import Monolithic, suits, whole_lp
from ies_cli.solve.benders.repair import joined, resize, schedule
from ies_cli.solve.benders.shared_bases import SharedBases
from ies_cli.solve.benders.split import Split, split
from ies_cli.solve.benders.subproblem import Response
from ies_cli.solve.benders.tighten import Tightening
from ies_cli.solve.benders.warm_start import Memory
from ies_cli.solve.bounds.logic import linearise
from ies_cli.solve.direct import solve_direct
from ies_cli.solve.highs import NoVerdict, check_feasible
from ies_cli.solve.problem import Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.watch import EXACT, Watch

MAX_DESIGNS = 12
MAX_RESIZES = 3
# With limited effort, the steps are as precise as they would be for this gap.
LEAST_GAP_WITH_EFFORT = 2e-3
# And the last solve's integers are kept while they lose no more than so many times what they did.
STILL_GOOD = 1.2


def solve_decomposed(problem: Problem, watch: Watch, pool: Executor, memory: Memory) -> None:
    """Leaves the best plan and bound on the watch. What the cuts cannot prove is left to one search of the whole."""
    parts = split(linearise(problem))
    if parts.pieces:
        search = None
        with suppress(Stalled, Unbounded, NoVerdict, NeedsBound):
            search = _Search(problem, parts, watch, pool, memory)
            search.run()
        if watch.done or (watch.effort and watch.plan is not None):
            return
        problem = search.remaining() if search else problem
    watch.stage = "searching the whole model"
    try:
        solve_direct(problem, watch)
    except Infeasible:
        if watch.plan is None:
            raise
        watch.prove(watch.ceiling if np.isfinite(watch.ceiling) else watch.bound)


class _Search:
    def __init__(self, problem: Problem, parts: Split, watch: Watch, pool: Executor, memory: Memory) -> None:
        self.problem, self.parts, self.watch, self.memory = problem, parts, watch, memory
        subproblems = memory.subproblems_for(parts)
        own = replace(parts.whole.part(parts.columns, parts.rows), offset=problem.offset)
        sides = np.abs(np.append(problem.row_lower, problem.row_upper))
        reach = 4 * sides[np.isfinite(sides)].max(initial=1)
        linking = [piece.linking for piece in parts.pieces]
        known = memory.warm_start.relaxed_design
        self.start = np.clip(known if len(known) == own.size else 0, own.lower, own.upper)
        if watch.effort and suits(parts):
            self.master = Master(own, linking, reach, unit=1)
            lp = whole_lp(parts, memory.warm_start.basis)
            self.benders: Benders = Monolithic(self.master, subproblems, pool, watch, parts=parts, lp=lp)
        else:
            responses = SharedBases(subproblems).respond([self.start[columns] for columns in linking], pool, watch)
            first = [abs(response.cost) for response, _ in responses]
            self.master = Master(own, linking, reach, unit=max(sum(first) + abs(own.value(self.start)), 1) / 10_000)
            self.master.add((index, cut) for index, each in enumerate(subproblems) for cut in each.cuts)
            self.benders = Benders(self.master, subproblems, pool, watch)
        self.integer = own.open_integers
        self.best: Point | None = None
        self.box = own.lower, own.upper
        self.gap = max(watch.gap, LEAST_GAP_WITH_EFFORT if watch.effort and problem.open_integers.any() else EXACT)
        # Most of the gap has to be left for what the integers add.
        self.precision = min(self.gap / (20 if problem.open_integers.any() else 2.5), 5e-4)

    def run(self) -> None:
        watch = self.watch
        watch.stage = "relaxing"
        point = self.benders.converge(self.start, self.precision, watch.prove)
        assert point is not None
        self.remember(relaxed_design=point.y)
        if isinstance(self.benders, Monolithic):
            self.remember(basis=self.benders.lp.api.getBasis())
        # Even where a plan from an earlier solve would do, this problem's own is likely to be better.
        if self.integer.any():
            self.try_designs(point)
        else:
            self.repair(point)
        if not watch.done and watch.plan is not None and not watch.effort:
            tightening = Tightening(self.benders, self.repair)
            try:
                tightening.run()
            finally:
                self.box = tightening.hull

    def try_designs(self, relaxed: Point) -> None:
        """Try the whole-number designs that the cuts favour, until none can be much better than the best."""
        watch = self.watch
        tried: set[bytes] = set()
        for y in self.designs(relaxed):
            if (key := y[self.integer].astype(int).tobytes()) in tried or (self.best and watch.done):
                break
            tried.add(key)
            if point := self.with_integers(y, relaxed.y, self.best.cost if self.best else np.inf):
                if self.best and point.cost >= self.best.cost:
                    continue
                self.best = point
                if not watch.effort:
                    self.repair(point)
            if self.best and (watch.done or self.best.cost - watch.bound <= self.gap * abs(self.best.cost) / 5):
                break
        if watch.effort and self.best:
            self.repair(self.best)

    def designs(self, relaxed: Point) -> Iterator[np.ndarray]:
        """With limited effort the last solve's best comes first, which keeps a row of similar solves smooth."""
        known = self.memory.warm_start.design
        if self.watch.effort and len(known) == self.master.size:
            own = self.master.problem
            held = own.with_fixed(self.integer, known.clip(own.lower, own.upper)[self.integer])
            with suppress(Infeasible):
                check_feasible(held.relaxed())
                yield held.lower
            if self.best and self.best.cost - relaxed.cost <= STILL_GOOD * self.memory.warm_start.design_loss:
                return
        yield from self.new_designs(relaxed)
        if self.best:
            self.remember(design_loss=self.best.cost - relaxed.cost)

    def new_designs(self, relaxed: Point) -> Iterator[np.ndarray]:
        if isinstance(self.benders, Monolithic):
            self.watch.stage = "choosing the design"
            to_beat = self.best.cost if self.best else np.inf
            yield from self.benders.better_designs(relaxed, to_beat, self.watch.effort or 1)
            return
        for _ in range(self.watch.effort or MAX_DESIGNS):
            self.watch.stage = "choosing the design"
            y, bound = self.master.integer_minimum(self.precision * abs(relaxed.cost), self.watch)
            self.watch.prove(bound)
            if y is None:
                return
            yield y

    def with_integers(self, y: np.ndarray, near: np.ndarray, give_up: float) -> Point | None:
        held = self.master.problem.with_fixed(self.integer, y[self.integer])
        self.master.confine(held.lower, held.upper)
        try:
            return self.benders.converge(near, self.precision, give_up=give_up)
        except (Stalled, Infeasible):
            return None
        finally:
            self.master.confine(self.master.problem.lower, self.master.problem.upper)

    def repair(self, point: Point) -> None:
        """Schedule the design; then, for as long as it pays, size for those schedules and schedule again."""
        watch, relaxed_cost = self.watch, point.cost
        if watch.effort and self.last_schedules_will_do(point):
            return
        schedules: list[Response] | None = None
        cost = np.inf
        for attempt in range(1, MAX_RESIZES + 1):
            watch.stage = "scheduling"
            allowance = max(watch.allowance(point.cost), self.gap * abs(point.cost))
            schedules, bound = schedule(self.benders, point, allowance / 6, schedules)
            if (self.master.problem.lower == self.master.problem.upper).all():
                watch.prove(bound)
            if schedules is None:
                break
            self.offer(point.y, schedules)
            if watch.done:
                break
            watch.stage = "resizing"
            if (resized := resize(self.benders, point, schedules, self.precision)) is None:
                break
            self.offer(resized.y, resized.responses)
            gain, cost = min(cost, self.cost_of(point.y, schedules)) - resized.cost, resized.cost
            spent = watch.effort and attempt >= watch.effort and watch.plan is not None
            if spent or watch.done or gain < (watch.cost - watch.bound - watch.allowance(cost)) / 10 < np.inf:
                break
            point, schedules = self.benders.evaluate(resized.y), resized.responses
        self.remember(schedule_loss=watch.cost - relaxed_cost if watch.plan is not None else 0)

    def last_schedules_will_do(self, point: Point) -> bool:
        warm_start = self.memory.warm_start
        if [len(each.x) for each in warm_start.schedules] != [each.own for each in self.benders.subproblems]:
            return False
        self.watch.stage = "resizing"
        schedules = [replace(new, x=old.x) for new, old in zip(point.responses, warm_start.schedules, strict=True)]
        if resized := resize(self.benders, point, schedules, self.precision):
            self.offer(resized.y, resized.responses)
        return self.watch.cost - point.cost <= STILL_GOOD * warm_start.schedule_loss + self.precision * abs(point.cost)

    def remember(self, **changes: Any) -> None:
        self.memory.warm_start = replace(self.memory.warm_start, **changes)

    def cost_of(self, y: np.ndarray, responses: list[Response]) -> float:
        return self.master.problem.value(y) + sum(response.cost for response in responses)

    def offer(self, y: np.ndarray, responses: list[Response]) -> None:
        is_better = self.cost_of(y, responses) < self.watch.cost
        if is_better and (x := joined(self.parts, y, responses, self.watch)) is not None:
            x = x[: self.problem.size]
            self.watch.offer(self.problem.value(x), x)
            self.remember(design=y, schedules=tuple(responses))

    def remaining(self) -> Problem:
        """The problem within the narrowed bounds, widened so that a search can start from the best plan."""
        plan = self.watch.plan
        if plan is None:
            return self.problem
        own = self.parts.columns < self.problem.size
        columns = self.parts.columns[own]
        lower, upper = self.problem.lower.copy(), self.problem.upper.copy()
        lower[columns] = np.minimum(self.box[0][own], plan[columns])
        upper[columns] = np.maximum(self.box[1][own], plan[columns])
        return replace(self.problem, lower=lower, upper=upper)
