"""Plans from the points of a decomposition: schedule the design, size for those schedules, and so on while it pays."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

import numpy as np

from ies_cli.solve.benders.budgets import at_budget_prices, with_choices_dear
from ies_cli.solve.benders.integers import Care
from ies_cli.solve.benders.iteration import Benders, Point
from ies_cli.solve.benders.repair import joined, resize, schedule
from ies_cli.solve.benders.split import Split
from ies_cli.solve.benders.subproblem import Response
from ies_cli.solve.benders.trust_region import is_wide
from ies_cli.solve.benders.warm_start import Memory
from ies_cli.solve.problem import Problem
from ies_cli.solve.watch import Watch

MAX_RESIZES = 3
# The last solve's choices are kept while they lose no more than so many times what they did.
STILL_GOOD = 1.2
# Rough schedules are dropped if they add this share to the cost, and careful ones at so many times the cost.
DOUBTFUL, HOPELESS = 0.15, 10


class PlanMaker:
    def __init__(self, problem: Problem, parts: Split, benders: Benders, memory: Memory, gap: float) -> None:
        self.problem, self.parts, self.benders, self.memory = problem, parts, benders, memory
        self.aim_at(gap, benders.watch)
        self.is_long = any(
            each.is_long and each.problem.open_integers[: each.own].any() for each in benders.subproblems
        )
        """Whether scheduling takes so long that it is worth doing in stages."""
        self.best: Point | None = None
        """The best plan's design and schedules."""
        self.design_cost = -np.inf
        """That of the best design with relaxed operation, where fixed costs keep the bound from reaching it."""

    @property
    def lacks_only_the_designs(self) -> bool:
        return self.watch.plan is not None and self.watch.cost - self.design_cost < self.watch.allowance(
            self.watch.cost
        )

    def aim_at(self, gap: float, watch: Watch) -> None:
        self.gap, self.watch = gap, watch
        # Most of the gap has to be left for what the integers add.
        self.precision = min(gap / (20 if self.problem.open_integers.any() else 2.5), max(5e-4, gap / 20))

    def repair(self, point: Point, hasty: bool = False, thorough: bool = False) -> None:
        """Long blocks get a rough plan first, and if `hasty` no more; if `thorough`, they are searched."""
        watch = self.watch
        if (self.best is None if self.is_long else watch.effort) and self._last_schedules_will_do(point):
            return
        if not self.is_long:
            self._improve(point, None, Care.SEARCH, min(MAX_RESIZES, watch.effort or MAX_RESIZES))
        else:
            if watch.plan is None:
                self._improve(point, None, Care.ROUND, 1)
            if not (watch.done or (hasty and watch.plan is not None)):
                starts = self.best.responses if self.best else None
                self._improve(
                    point, starts, Care.SEARCH if thorough else Care.PROBE, 1 if hasty or watch.effort == 1 else 2
                )
        self.memory.remember(schedule_loss=watch.cost - point.cost if watch.plan is not None else 0)

    def _improve(self, point: Point, schedules: list[Response] | None, care: Care, rounds: int) -> None:
        watch, benders, cost, sized = self.watch, self.benders, np.inf, point
        for attempt in range(1, MAX_RESIZES + 1):
            watch.stage = "scheduling"
            allowance = max(watch.allowance(point.cost), self.gap * abs(point.cost))
            share = 1 / 40 if self.is_long and attempt > 1 else 1 / 6
            with self._slack_prices(sized, care):
                schedules, bound = schedule(benders, point, allowance * share, schedules, care, attempt - 1)
            if (benders.master.problem.lower == benders.master.problem.upper).all():
                watch.prove(bound)
            if schedules is None:
                return
            y = benders.answered(point.y, schedules)
            y = y if np.array_equal(y, point.y) else benders.master.billed(y)
            as_scheduled = Point(y, benders.cost_of(y, schedules), schedules, [])
            if not as_scheduled.has_slack:
                self.offer(as_scheduled)
            if watch.done:
                return
            watch.stage = "resizing"
            precision, give_up = self.precision * (1 if care else 4), self._too_dear(point, care)
            if (resized := resize(benders, point, schedules, precision, give_up=give_up)) is None:
                if self.is_long and care and watch.plan is None and attempt == 1:
                    continue
                return
            self.offer(sized := resized)
            gain, cost = min(cost, as_scheduled.cost) - resized.cost, resized.cost
            spent = (attempt >= rounds and watch.plan is not None) or self.lacks_only_the_designs
            # In long blocks the second turn has other windows, whatever the sizes have gained.
            is_slow = not self.is_long and gain < (watch.cost - watch.bound - watch.allowance(cost)) / 10 < np.inf
            if spent or watch.done or is_slow:
                return
            with benders.master.holding(resized.y):
                point, schedules = benders.evaluate(resized.y), resized.responses

    def _slack_prices(self, point: Point, care: Care) -> AbstractContextManager[None]:
        """Until there is a plan, a budget comes before the cost; and once a rough try has failed, so do the choices."""
        if self.is_long and self.watch.plan is not None:
            return at_budget_prices(self.benders, point)
        return with_choices_dear(self.benders, point) if self.is_long and care else nullcontext()

    def _too_dear(self, point: Point, care: Care) -> float:
        """Schedules that no sizes can fit show as a cost without end, which takes long to follow."""
        if not self.is_long:
            return np.inf
        gross = abs(self.benders.master.problem.value(point.y)) + sum(abs(each.cost) for each in point.responses)
        return min(self.watch.cost + DOUBTFUL * gross, point.cost + gross * (HOPELESS if care else DOUBTFUL))

    def _last_schedules_will_do(self, point: Point) -> bool:
        warm_start, watch = self.memory.warm_start, self.watch
        if list(map(len, warm_start.schedules)) != [each.own for each in self.benders.subproblems]:
            return False
        watch.stage = "resizing"
        schedules = [replace(new, x=old) for new, old in zip(point.responses, warm_start.schedules, strict=True)]
        if resized := resize(self.benders, point, schedules, self.precision, give_up=self._too_dear(point, Care.ROUND)):
            self.offer(resized)
        return (
            watch.cost - point.cost <= STILL_GOOD * warm_start.schedule_loss + self.precision * abs(point.cost)
            or watch.done
        )

    def offer(self, point: Point) -> None:
        if point.cost < self.watch.cost and (x := self._solution(point)) is not None:
            self._keep(x, point)

    def _solution(self, point: Point) -> np.ndarray | None:
        return joined(self.parts, point.y, point.responses, self.watch)

    def _keep(self, x: np.ndarray, point: Point) -> None:
        """The schedules are those of x, which may have been mended."""
        cost = self.problem.value(x[: self.problem.size])
        if cost < self.watch.cost:
            self.watch.offer(cost, x[: self.problem.size])
            own = [x[piece.columns] for piece in self.parts.pieces]
            responses = [replace(response, x=each) for response, each in zip(point.responses, own, strict=True)]
            self.best = replace(point, responses=responses)
            self.memory.remember(design=point.y, schedules=tuple(own))

    def without(self, columns: np.ndarray) -> np.ndarray | None:
        """The best plan, sized again with these columns of the problem at their least."""
        x, parts = self.watch.plan, self.parts
        assert x is not None
        self.watch.stage = "resizing"
        known = parts.columns < len(x)
        y = np.zeros(len(known)) if self.best is None else self.best.y.copy()
        y[known] = x[parts.columns[known]]
        with self.benders.master.holding(y):
            point = self.best or self.benders.evaluate(y)
        schedules = [
            replace(each, x=x[piece.columns]) for each, piece in zip(point.responses, parts.pieces, strict=True)
        ]
        left_out = np.flatnonzero(np.isin(parts.columns, columns))
        precision = self.precision / 2
        if is_wide(self.benders.master):
            # A closer proof than the plan has would take as long as the search did.
            precision = max(precision, min(1.5 * self.precision, self.gap))
        resized = resize(self.benders, replace(point, y=y), schedules, precision, left_out)
        found = None if resized is None else self._solution(resized)
        return None if found is None else found[: len(x)]
