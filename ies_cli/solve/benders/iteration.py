"""Benders' method on the relaxed subproblems, kept steady by staying near the best point so far."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from ies_cli.solve.benders.master import Master
from ies_cli.solve.benders.shared_bases import SharedBases
from ies_cli.solve.benders.subproblem import Cut, Response, Subproblem
from ies_cli.solve.benders.sums import PricedSums
from ies_cli.solve.benders.trust_region import TrustRegion, is_wide
from ies_cli.solve.threads import each_on
from ies_cli.solve.watch import Watch

MAX_ROUNDS = 400
# The share of the way to the master's minimum. With many sizes that lies far astray, and near cuts prove more.
LEAST_STEP, LEAST_WIDE_STEP = 0.15, 0.03
DOUBTFUL_RISES, MAX_PRICE_RISES = 7, 30
# A round over so many columns is worth one simplex iteration of a search.
COLUMNS_PER_WORK = 150
Result = TypeVar("Result")


class Stalled(Exception):
    """The decomposition cannot settle this problem."""


@dataclass(frozen=True)
class Point:
    y: np.ndarray
    cost: float
    responses: list[Response]
    cuts: list[Cut]

    @property
    def has_slack(self) -> bool:
        return any(response.slack.any() for response in self.responses)


@dataclass
class Benders:
    master: Master
    subproblems: list[Subproblem]
    pool: Executor
    watch: Watch
    cuts_last: bool = True
    """Whether the cuts hold for the whole problem, and so may serve later solves."""
    box: tuple[np.ndarray, np.ndarray] | None = None
    """The range of the master's columns in which the cuts have to hold, if that is not all of it."""
    check_feasible: Callable[[np.ndarray], None] | None = None
    """Raises Infeasible. It is called once, when slack is still bought at a very high price."""
    latest: Point | None = None
    """The best point of the last search, however far that got."""

    @cached_property
    def bases(self) -> SharedBases:
        return SharedBases(self.subproblems)

    @cached_property
    def sums(self) -> PricedSums | None:
        linking = zip(self.master.linking, self.subproblems, strict=True)
        columns = np.concatenate([own[subproblem.sums >= 0] for own, subproblem in linking])
        return PricedSums(self.master, columns) if len(columns) else None

    def on_subproblems(self, task: Callable[..., Result], *arguments: Iterable) -> list[Result]:
        return self.on_some(self.subproblems, task, *arguments)

    def on_some(self, subproblems: list[Subproblem], task: Callable[..., Result], *arguments: Iterable) -> list[Result]:
        def checked(subproblem: Subproblem, *values: object) -> Result:
            self.watch.check()
            return task(subproblem, *values)

        return each_on(self.pool, checked, subproblems, *arguments)

    def linking_of(self, y: np.ndarray) -> list[np.ndarray]:
        """For each subproblem, the values of its linking variables."""
        return [y[linking] for linking in self.master.linking]

    def confine_subproblems(self) -> None:
        box = self.box or (self.master.problem.lower, self.master.problem.upper)
        for subproblem, linking in zip(self.subproblems, self.master.linking, strict=True):
            subproblem.confine(box[0][linking], box[1][linking])

    def evaluate(self, y: np.ndarray) -> Point:
        """The point has the blocks' own amounts for the sums that they were given a price for."""
        self.confine_subproblems()
        rates = self.sums.rates(y) if self.sums else np.full(len(y), np.nan)
        while True:
            found = self.bases.respond(self.linking_of(y), self.linking_of(rates), self.pool, self.watch)
            self.watch.work.append(sum(each.own for each in self.subproblems) // COLUMNS_PER_WORK)
            responses, cuts = [response for response, _ in found], [cut for _, cut in found]
            answered = self.answered(y, responses)
            is_new = np.zeros(len(cuts), bool)
            for at in (y, answered) if self.sums else (y,):
                costs = np.array(
                    [cut.intercept + cut.slope @ own for cut, own in zip(cuts, self.linking_of(at), strict=True)]
                )
                is_new |= costs > self.master.estimates(at) + 1e-10 * np.abs(costs)
            news = np.flatnonzero(is_new).tolist()
            self.master.add((index, cuts[index]) for index in news)
            for index in news if self.cuts_last else ():
                self.subproblems[index].cuts.append(cuts[index])
            if (settled := self.sums.settle(answered, rates) if self.sums else y) is not None:
                return Point(settled, self.cost_of(settled, responses), responses, cuts)

    def answered(self, y: np.ndarray, responses: list[Response]) -> np.ndarray:
        y = y.copy()
        for linking, response in zip(self.master.linking, responses, strict=True):
            priced = ~np.isnan(response.rates)
            y[linking[priced]] = response.at[priced]
        return y

    def cost_of(self, y: np.ndarray, responses: list[Response]) -> float:
        return self.master.problem.value(y) + sum(response.cost for response in responses)

    def converge(
        self,
        start: np.ndarray,
        gap: float,
        prove: Callable[[float], None] | None = None,
        give_up: float = np.inf,
        for_a_plan: bool = True,
    ) -> Point | None:
        """A point within the gap of the relaxed minimum that needs no slack. None if that is over `give_up`."""
        best = self.evaluate(self.master.nearest(start))
        if best.has_slack:
            grown = self.evaluate(self.master.nearest(self.plus_slack(best.y, best.responses)))
            best = min(best, grown, key=lambda point: point.cost)
        least_step, rises = LEAST_STEP, 0
        if is_wide(self.master):
            best, least_step = self._approach(best, gap), LEAST_WIDE_STEP
        step = 2 * least_step
        for _ in range(MAX_ROUNDS):
            self.latest = best
            target, lowest, is_bound = self.master.minimum()
            if is_bound and prove:
                prove(lowest)
            if is_bound and lowest >= give_up:
                return None
            self.master.forget_idle_cuts()
            # If little is left to gain and yet much is paid for slack, it is the prices that are at fault.
            if best.cost - lowest > max(gap * abs(best.cost) + 1e-7, sum(each.paid for each in best.responses) / 4):
                point = self.evaluate(best.y + step * (target - best.y))
                achieved = (best.cost - point.cost) / (step * (best.cost - lowest))
                step = min(1, step * 1.5) if achieved > 0.5 else max(least_step, step * 0.7) if achieved < 0 else step
                best = point if point.cost < best.cost else best
            elif not is_bound:
                self.master.widen()
            elif not for_a_plan and sum(each.paid for each in best.responses) <= gap * abs(best.cost):
                return best
            elif for_a_plan and any([*map(Subproblem.forbid_circling, self.subproblems, best.responses)]):
                best = self.evaluate(best.y)
            elif sound := self._finished(best, lowest + 2 * gap * abs(best.cost) + 1e-7):
                return sound
            elif (rises := rises + 1) > MAX_PRICE_RISES:
                break
            else:
                if rises == DOUBTFUL_RISES and prove and (check := self.check_feasible):
                    self.check_feasible = None
                    check(best.y)
                self._raise_prices(best)
                best = self.evaluate(best.y)
        raise Stalled

    def _approach(self, best: Point, gap: float) -> Point:
        """Near to the minimum, by steps within a trust region. What is left is then mostly to prove it."""
        _, lowest, is_bound = self.master.minimum()
        region = TrustRegion(self.master, best.y, (best.cost - lowest) / (abs(best.cost) or 1) if is_bound else 1)
        for _ in range(MAX_ROUNDS // 4):
            if (nearby := region.next(best.y, best.cost - gap * abs(best.cost))) is None:
                break
            point = self.evaluate(nearby)
            region.learn(point.y - best.y, point.cost < best.cost)
            self.latest = best = min(best, point, key=lambda each: each.cost)
        return best

    def _finished(self, best: Point, most: float) -> Point | None:
        """A point close by that needs no slack, costs at most so much, and if possible has no sizes like 0.003 kW."""
        if best.cost > most:
            return None
        own = self.master.problem
        sizes = (own.cost > 0) & ~own.integer & np.isfinite(self.master.lower)
        lower = np.where(sizes, self.master.lower, 0)
        spent = np.where(sizes, own.cost * (best.y - lower), 0)
        grown = self.plus_slack(best.y, best.responses)
        # A little more of every size leaves the blocks room where their shares of a budget are too tight.
        padded = grown + np.where(sizes, (grown - lower) * (most - best.cost) / 2 / max(spent.sum(), 1e-9), 0)
        specks = [(spent > 0) & (spent < share * (most - best.cost)) for share in (0.05, 0.001)]
        cleaned = [np.where(speck, self.master.lower, y) for speck in specks if speck.any() for y in (grown, padded)]
        for y in [*cleaned, grown, padded]:
            point = best if (y == best.y).all() else self.evaluate(self.master.nearest(y))
            if not point.has_slack and point.cost <= most:
                return point
        return None

    def plus_slack(self, y: np.ndarray, responses: list[Response]) -> np.ndarray:
        up, down = np.zeros((2, len(y)))
        for linking, response in zip(self.master.linking, responses, strict=True):
            up[linking] = np.maximum(up[linking], response.slack)
            down[linking] = np.minimum(down[linking], response.slack)
        return y + np.where(up > 0, up, down)

    def _raise_prices(self, point: Point) -> None:
        """Where one block's share of a budget is too cheap, those of the others soon will be."""
        free = self.master.problem.cost == 0
        budgets = free[np.abs(self.plus_slack(point.y, point.responses) - point.y) > 0].any()
        for subproblem, linking, response in zip(self.subproblems, self.master.linking, point.responses, strict=True):
            subproblem.raise_prices(np.where(response.slack != 0, 4.0, np.where(free[linking] & budgets, 2.0, 1.0)))
