"""Choosing the design's whole numbers: units, retrofits, what has a fixed cost, and the tiers of the bills."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ies_cli.solve.benders.iteration import Point, Stalled
from ies_cli.solve.benders.monolithic import Monolithic
from ies_cli.solve.benders.plans import STILL_GOOD, PlanMaker
from ies_cli.solve.bounds.derived import LOOSE
from ies_cli.solve.bounds.implied import tightened
from ies_cli.solve.highs import check_feasible
from ies_cli.solve.problem import DESIGN, Infeasible
from ies_cli.solve.watch import Stall

MAX_DESIGNS = 12
# Until some design has a plan, one is dropped that costs this share more than the relaxation. The share then grows.
DOUBTFUL = 0.15


class DesignChoice:
    def __init__(self, plans: PlanMaker, guess: np.ndarray, is_large: bool) -> None:
        """`guess` has a value or NaN for each column of the master."""
        self.plans, self.guess, self.is_large = plans, guess, is_large
        self.benders, self.master, self.watch = plans.benders, plans.benders.master, plans.watch
        self.integer = self.master.problem.open_integers
        self.best: Point | None = None
        """The best whole-number design, with its operation relaxed."""

    def best_near(self, relaxed: Point) -> Point | None:
        """Try the whole-number designs that the cuts favour, until none can be much better than the best."""
        watch, plans, stall = self.watch, self.plans, Stall(self.watch)
        tried: set[bytes] = set()
        # Cheap slack can pass off a design that has no plan. Its cuts show that long before its cost has settled.
        self.doubtful = DOUBTFUL * max(abs(relaxed.cost), 1)
        if len(self.master.unbounded_switches(LOOSE)):
            # Their bounds will have to come from these cuts.
            self.master.pin_cuts()
        if self.master.tiers:
            self.doubtful += max(self.master.problem.cost @ (self.master.billed(relaxed.y) - relaxed.y), 0)
        for y in self._designs(relaxed):
            if (key := self._key(y)) in tried or (self.best and watch.done):
                break
            if self.best is None and self.is_large:
                point = self._with_integers(y, relaxed.y, relaxed.cost + self.doubtful)
                self.doubtful *= 2
            else:
                point = self._with_integers(y, relaxed.y, self.best.cost if self.best else np.inf)
                tried.add(key)
            if point and not (self.best and point.cost >= self.best.cost):
                tried.add(key)
                self.best = self._with_its_own_bills(point, tried)
                if not watch.effort:
                    plans.repair(self.best, hasty=True)
            if self.best and (watch.done or self.best.cost - watch.bound <= plans.gap * abs(self.best.cost) / 5):
                break
            if self.best and not watch.effort and stall.by_now(lasting=False):
                break
        return self.best

    def rule_out_the_rest(self) -> None:
        """Where the best design would prove the plan, each that the cuts put below it is tried until it cannot."""
        watch = self.watch
        for _ in range(MAX_DESIGNS):
            if self.best is None or watch.done or not self.plans.lacks_only_the_designs:
                return
            watch.stage = "choosing the design"
            needed = watch.cost - 0.99 * watch.allowance(watch.cost)
            y, bound = self.master.integer_minimum(max(self.best.cost - needed, 0) / 10, watch, self.best.y)
            watch.prove(bound)
            if watch.done or y is None or not np.isfinite(bound) or self._with_integers(y, self.best.y, needed):
                return

    def _designs(self, relaxed: Point) -> Iterator[np.ndarray]:
        """With limited effort the last solve's best comes first, which keeps a row of similar solves smooth."""
        known = self.plans.memory.warm_start.design
        if self.watch.effort and len(known) == self.master.size:
            own = self.master.problem
            held = own.with_fixed(self.integer, known.clip(own.lower, own.upper)[self.integer])
            with suppress(Infeasible):
                check_feasible(replace(held, upper=self.master.switched_off(held.lower, held.upper)).relaxed())
                yield held.lower
            if self.best and self.best.cost - relaxed.cost <= STILL_GOOD * self.plans.memory.warm_start.design_loss:
                return
        of_design = self.integer & ~self.master.in_bills
        if of_design.any() and not np.isnan(self.guess[of_design]).any():
            yield np.where(of_design, self.guess, self.master.billed(relaxed.y)).clip(
                self.master.lower, self.master.upper
            )
        yield from self._new_designs(relaxed)
        if self.best:
            self.plans.memory.remember(design_loss=self.best.cost - relaxed.cost)

    def _new_designs(self, relaxed: Point) -> Iterator[np.ndarray]:
        if isinstance(self.benders, Monolithic):
            self.watch.stage = "choosing the design"
            to_beat = self.best.cost if self.best else np.inf
            yield from self.benders.better_designs(relaxed, to_beat, self.watch.effort or 1)
            return
        if has_tiers := (self.integer & self.master.in_bills).any():
            # The tiers that the relaxed point reaches are a good start, and take no search.
            y: np.ndarray | None = relaxed.y
            if (self.integer & ~self.master.in_bills).any():
                y = self.master.integer_minimum(self.plans.precision * abs(relaxed.cost), self.watch, relaxed.y, False)[
                    0
                ]
            if y is not None:
                yield np.where(self.master.in_bills, self.master.billed(relaxed.y), y)
        left = (self.watch.effort or MAX_DESIGNS) - bool(has_tiers and self.best)
        for number in range(2 * MAX_DESIGNS):
            if number == 2 and self.best is None and len(self.master.problem.switches):
                yield self._generous_design(relaxed)
                yield from self._leaner_designs()
            if left <= 0 or (y := self.next_design(relaxed)) is None:
                return
            yield y
            left -= self.best is not None

    def _generous_design(self, relaxed: Point) -> np.ndarray:
        """Where the cuts favour designs that have no plan: all that can be built, less what then goes unused."""
        master = self.master
        y = master.with_most_switches_on(relaxed.y, np.empty(0, int))
        if point := self._with_integers(y, relaxed.y, np.inf):
            y = master.cheapest_around(point.y, ~master.is_linking)
        self.doubtful = np.inf
        return y

    def _leaner_designs(self) -> Iterator[np.ndarray]:
        """The best design without each thing in turn that has a fixed cost, the dearest for its size first."""
        master, (switched, switch) = self.master, self.master.problem.switches.T
        left = master.problem.cost[switch] > 0
        while self.best and (left := left & (self.best.y[switch] > 0.5)).any():
            y = self.best.y
            dearest = np.where(left, master.problem.cost[switch] / (y[switched] + 1e-9), 0).argmax()
            left[dearest] = False
            off = np.append(switch[y[switch] < 0.5], switch[dearest])
            with suppress(Infeasible):
                yield master.with_most_switches_on(y, off)

    def next_design(self, relaxed: Point) -> np.ndarray | None:
        """No design is of interest that the cuts put above the plan in hand, and that bounds the switches."""
        watch, master = self.watch, self.master
        watch.stage = "choosing the design"
        loose, ceiling = master.unbounded_switches(LOOSE), watch.cost + 1e-6 * abs(watch.cost)
        if watch.plan is not None and (len(loose) or (self.integer & master.in_bills).any()):
            self._narrow(loose, ceiling)
        near = self.best.y if self.best and watch.plan is not None else relaxed.y
        y, bound = master.integer_minimum(self.plans.precision * abs(relaxed.cost), watch, near)
        watch.prove(bound)
        if y is None or not self.best or not master.is_large:
            return y
        # Each further design takes long here, so it has to promise something.
        promised = self.best.cost - master.problem.value(y) - master.estimates(y).sum()
        return y if promised > self.plans.gap * abs(self.best.cost) / (2 if self.plans.is_long else 10) else None

    def _narrow(self, loose: np.ndarray, ceiling: float) -> None:
        """Within the range that is left for the sizes, the steps can draw only so much, and so can a month."""
        master, parts = self.master, self.plans.parts
        sizes = np.flatnonzero(
            (master.problem.step == DESIGN) & (master.problem.cost > 0) & (master.lower < master.upper)
        )
        has_bills = master.in_bills[master.problem.switches[:, 0]].any()
        if box := master.narrowed(np.union1d(loose, sizes) if has_bills else loose, ceiling, self.watch):
            upper = box[1]
            if has_bills:
                boxed = parts.whole.with_bounds(parts.columns, *box)
                wanted = parts.columns[master.problem.switches[:, 0]]
                upper = tightened(boxed, wanted).upper[parts.columns]
            master.confine(box[0], upper)

    def _with_its_own_bills(self, point: Point, tried: set[bytes]) -> Point:
        """With the tiers held, a month may end up on the far side of a limit. It then takes the tier that is there."""
        while (self.integer & self.master.in_bills).any():
            y = self.master.billed(point.y)
            gain = self.master.problem.cost @ (point.y - y)
            if gain <= self.plans.precision * abs(point.cost) / 10 or (key := self._key(y)) in tried:
                break
            tried.add(key)
            if (found := self._with_integers(y, y, point.cost)) is None or found.cost >= point.cost:
                break
            point = found
        return point

    def _key(self, y: np.ndarray) -> bytes:
        return y[self.integer].round().astype(int).tobytes()

    def _with_integers(self, y: np.ndarray, near: np.ndarray, give_up: float) -> Point | None:
        with self.master.holding(y), suppress(Stalled, Infeasible):
            return self.benders.converge(near, self.plans.precision, give_up=give_up)
        return None
