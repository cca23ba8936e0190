"""The decomposition: relax, settle the design, make a plan, and tighten until the gap is proven."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ies_cli.solve.benders.factors import with_best_factors
from ies_cli.solve.benders.iteration import Benders, Point, Stalled
from ies_cli.solve.benders.master import Master
from ies_cli.solve.benders.monolithic import Monolithic, suits, whole_lp
from ies_cli.solve.benders.plans import STILL_GOOD, PlanMaker
from ies_cli.solve.benders.shared_bases import SharedBases
from ies_cli.solve.benders.split import split
from ies_cli.solve.benders.tighten import Tightening
from ies_cli.solve.benders.warm_start import Memory
from ies_cli.solve.bounds.derived import LOOSE, scale_of
from ies_cli.solve.bounds.implied import tightened
from ies_cli.solve.bounds.logic import linearise, needing_bounds
from ies_cli.solve.highs import NoVerdict, check_feasible
from ies_cli.solve.problem import DESIGN, MASTER, Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.watch import EXACT, Stall, Watch

MAX_DESIGNS = 12
# With limited effort, the steps are as precise as they would be for this gap.
LEAST_GAP_WITH_EFFORT = 2e-3
# However close the gap, a problem of so many columns first gets a plan as if it were this.
FIRST_GAP, STAGED_COLUMNS = 0.01, 5_000
# Slack of so many units is no rounding.
SURELY_SLACK = 1e-3
# Until some design has a plan, one is dropped that costs this share more than the relaxation. The share then grows.
DOUBTFUL = 0.15
FAILURES = (Stalled, Unbounded, NoVerdict, NeedsBound)


class Decomposition:
    """It leaves the best plan and bound on the watch. Raises NeedsBound if it cannot begin without one."""

    def __init__(self, problem: Problem, watch: Watch, pool: Executor, memory: Memory, is_bounded: bool) -> None:
        """`is_bounded` says that its logic has the best bounds that can be derived."""
        self.problem, self.watch, self.memory = problem, watch, memory
        scale = scale_of(problem)
        self.parts = parts = split(_with_rows_for_switches(problem, np.inf if is_bounded else LOOSE * scale))
        if not parts.pieces:
            raise Stalled
        own = replace(parts.whole.part(parts.columns, parts.rows), offset=problem.offset)
        sides = np.abs(np.append(problem.row_lower, problem.row_upper))
        reach = 4 * sides[np.isfinite(sides)].max(initial=1)
        linking = [piece.linking for piece in parts.pieces]
        self.guess = np.full(own.size, np.nan)
        self.start = self._first_point(own)
        is_monolithic = bool(watch.effort) and suits(parts)
        needed = needing_bounds(problem)
        if is_monolithic and not is_bounded and (problem.upper[needed] >= LOOSE * scale).any():
            raise NeedsBound(needed)
        subproblems = memory.subproblems_for(parts, LOOSE * scale)
        if is_monolithic:
            self.master = Master(own, linking, reach, 1, scale)
            lp = whole_lp(parts, memory.warm_start.basis)
            self.benders: Benders = Monolithic(self.master, subproblems, pool, watch, parts=parts, lp=lp)
        else:
            at, no_rates = [self.start[columns] for columns in linking], [each.no_rates for each in subproblems]
            first = [abs(response.cost) for response, _ in SharedBases(subproblems).respond(at, no_rates, pool, watch)]
            unit = max(sum(first) + abs(own.value(self.start)), 1) / 10_000
            self.master = Master(own, linking, reach, unit, scale)
            self.master.add((index, cut) for index, each in enumerate(subproblems) for cut in each.cuts)
            self.benders = Benders(self.master, subproblems, pool, watch)
            if problem.size > STAGED_COLUMNS and problem.cost.any():
                self.benders.check_feasible = partial(_check_feasible, problem, watch, pool, is_bounded)
        self.integer = own.open_integers
        self.best: Point | None = None
        """The best whole-number design, with its operation relaxed."""
        self.box = own.lower, own.upper
        self.plans = PlanMaker(problem, parts, self.benders, memory, FIRST_GAP)
        if self.plans.is_long:
            # The schedules will leave a gap anyway, and need the time.
            self.master.most_nodes //= 8

    def _first_point(self, own: Problem) -> np.ndarray:
        """Where the last solve ended, or what is guessed. Guessed integers of the blocks count as its schedules."""
        parts, warm_start = self.parts, self.memory.warm_start
        start = warm_start.relaxed_design if len(warm_start.relaxed_design) == own.size else np.zeros(own.size)
        if len(warm_start.guess) == self.problem.size:
            guess = np.pad(warm_start.guess, (0, parts.whole.size - self.problem.size), constant_values=np.nan)
            self.guess = guess[parts.columns]
            start = np.where(np.isnan(self.guess), start, self.guess)
            scheduled = guess[parts.whole.open_integers & (parts.whole.block != MASTER)]
            if len(scheduled) and not np.isnan(scheduled).any():
                schedules = tuple(np.nan_to_num(guess[piece.columns]) for piece in parts.pieces)
                self.memory.remember(schedules=schedules, schedule_loss=0)
            self.memory.remember(guess=np.empty(0))
        return start.clip(own.lower, own.upper)

    def run(self) -> None:
        watch, has_integers = self.watch, self.problem.open_integers.any()
        gap = max(watch.gap, LEAST_GAP_WITH_EFFORT if watch.effort and has_integers else EXACT)
        if gap < FIRST_GAP / 2 and has_integers and not watch.effort and self.problem.size > STAGED_COLUMNS:
            self._find_plan(FIRST_GAP)
        if not (watch.done and self.plans.best):
            self._find_plan(gap)
        if not watch.done and watch.plan is not None and not watch.effort:
            tightening = Tightening(self.benders, self.plans)
            try:
                tightening.run()
            finally:
                self.box = tightening.hull

    def hurry(self, overtime: Watch) -> None:
        """Any plan, from as far as the search had got when it was cut short."""
        self.watch = self.benders.watch = overtime
        self.start = self.benders.latest.y if self.benders.latest else self.start
        self._find_plan(overtime.gap)

    def _find_plan(self, gap: float) -> None:
        watch = self.watch
        self.plans.aim_at(gap, watch)
        watch.stage = "relaxing"
        point = self.benders.converge(self.start, self.plans.precision, watch.prove)
        assert point is not None
        self.start = point.y
        self.memory.remember(relaxed_design=point.y)
        if isinstance(self.benders, Monolithic):
            self.memory.remember(basis=self.benders.lp.api.getBasis())
        # Even where a plan from an earlier solve would do, this problem's own is likely to be better.
        if (best := self._best_design(point) if self.integer.any() else point) is None:
            return
        if watch.effort or not self.integer.any():
            self.plans.repair(best, hasty=not watch.effort)
        if watch.effort and watch.plan is not None and not watch.done and len(self.master.unbounded_switches(LOOSE)):
            self._next_design(point)
        if not (watch.effort or watch.done):
            smaller = with_best_factors(self.benders, best, self.plans.precision)
            if smaller is not best or self.plans.is_long:
                self.plans.repair(smaller)

    def _best_design(self, relaxed: Point) -> Point | None:
        """Try the whole-number designs that the cuts favour, until none can be much better than the best."""
        watch, plans, stall = self.watch, self.plans, Stall(self.watch)
        self.best = None
        tried: set[bytes] = set()
        # Cheap slack can pass off a design that has no plan. Its cuts show that long before its cost has settled.
        self.doubtful = DOUBTFUL * max(abs(relaxed.cost), 1)
        for y in self._designs(relaxed):
            if (key := self._key(y)) in tried or (self.best and watch.done):
                break
            if self.best is None and self.problem.size > STAGED_COLUMNS:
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

    def _designs(self, relaxed: Point) -> Iterator[np.ndarray]:
        """With limited effort the last solve's best comes first, which keeps a row of similar solves smooth."""
        known = self.memory.warm_start.design
        if self.watch.effort and len(known) == self.master.size:
            own = self.master.problem
            held = own.with_fixed(self.integer, known.clip(own.lower, own.upper)[self.integer])
            with suppress(Infeasible):
                check_feasible(replace(held, upper=self.master.switched_off(held.lower, held.upper)).relaxed())
                yield held.lower
            if self.best and self.best.cost - relaxed.cost <= STILL_GOOD * self.memory.warm_start.design_loss:
                return
        of_design = self.integer & ~self.master.in_bills
        if of_design.any() and not np.isnan(self.guess[of_design]).any():
            yield np.where(of_design, self.guess, self.master.billed(relaxed.y)).clip(
                self.master.lower, self.master.upper
            )
        yield from self._new_designs(relaxed)
        if self.best:
            self.memory.remember(design_loss=self.best.cost - relaxed.cost)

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
            if left <= 0 or (y := self._next_design(relaxed)) is None:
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

    def _next_design(self, relaxed: Point) -> np.ndarray | None:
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
        master, parts = self.master, self.parts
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

    def remaining(self) -> Problem:
        """The problem within the narrowed bounds, widened so that a search can start from the best plan."""
        plan = self.watch.plan
        if plan is None:
            return self.problem
        own = self.parts.columns < self.problem.size
        columns = self.parts.columns[own]
        least, most = np.minimum(self.box[0][own], plan[columns]), np.maximum(self.box[1][own], plan[columns])
        return self.problem.with_bounds(columns, least, most)


def _with_rows_for_switches(problem: Problem, loose: float) -> Problem:
    """The master finds bounds for its own switches as it goes, and each block writes the rows of its products."""
    in_master = (problem.block[problem.switches] == MASTER).all(axis=1)
    left = in_master & (problem.upper[problem.switches[:, 0]] >= loose) & problem.open_integers[problem.switches[:, 1]]
    if np.isfinite(loose) and (problem.upper[(switched := problem.switches[~in_master, 0])] >= loose).any():
        raise NeedsBound(switched)
    now = replace(problem.without_logic(), switches=problem.switches[~left], switch_base=problem.switch_base[~left])
    return replace(
        linearise(now),
        **{name: getattr(problem, name) for name in ("products", "switches", "switch_base", "exclusive")},
    )


def _check_feasible(problem: Problem, watch: Watch, pool: Executor, is_bounded: bool, near: np.ndarray) -> None:
    """Without costs, all that the blocks pay for is slack. A bound above 0 then proves that none can do without."""
    costless = replace(problem, cost=np.zeros(problem.size), offset=0)
    with suppress(*FAILURES):
        benders = Decomposition(costless, watch.child(), pool, Memory(), is_bounded).benders
        least = SURELY_SLACK * min(
            each.prices.min(initial=np.inf, where=each.prices > 0) for each in benders.subproblems
        )
        if benders.converge(near, 1e-3, give_up=least, for_a_plan=False) is None:
            raise Infeasible
