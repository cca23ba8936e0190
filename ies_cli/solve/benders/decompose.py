"""The decomposition: relax, settle the design, make a plan, and tighten until the gap is proven."""

from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ies_cli.solve.benders.designs import DesignChoice
from ies_cli.solve.benders.factors import with_best_factors
from ies_cli.solve.benders.iteration import Benders, Point, Stalled
from ies_cli.solve.benders.master import Master
from ies_cli.solve.benders.monolithic import Monolithic, suits, whole_lp
from ies_cli.solve.benders.peaks import with_peak_steps
from ies_cli.solve.benders.plans import PlanMaker
from ies_cli.solve.benders.shared_bases import SharedBases
from ies_cli.solve.benders.split import split
from ies_cli.solve.benders.tighten import Tightening
from ies_cli.solve.benders.warm_start import Memory
from ies_cli.solve.bounds.derived import LOOSE, scale_of
from ies_cli.solve.bounds.logic import linearise, needing_bounds
from ies_cli.solve.highs import NoVerdict
from ies_cli.solve.problem import MASTER, Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.watch import EXACT, Watch, relative_gap

# With limited effort, the steps are as precise as they would be for this gap.
LEAST_GAP_WITH_EFFORT = 2e-3
# However close the gap, a problem of so many columns first gets a plan as if it were this.
FIRST_GAP, STAGED_COLUMNS = 0.01, 5_000
# Long blocks are not scheduled anew while the last solve's schedules lose no more than so many times what they did.
AS_GOOD = 1.05
# Slack of so many units is no rounding.
SURELY_SLACK = 1e-3
FAILURES = (Stalled, Unbounded, NoVerdict, NeedsBound)


class Decomposition:
    """It leaves the best plan and bound on the watch. Raises NeedsBound if it cannot begin without one."""

    def __init__(self, problem: Problem, watch: Watch, pool: Executor, memory: Memory, is_bounded: bool) -> None:
        """`is_bounded` says that its logic has the best bounds that can be derived."""
        self.problem, self.watch, self.memory = problem, watch, memory
        scale = scale_of(problem)
        with_peaks = with_peak_steps(
            _with_rows_for_switches(problem, np.inf if is_bounded else LOOSE * scale), LOOSE * scale
        )
        self.has_peak_steps = with_peaks.size > problem.size
        self.parts = parts = split(with_peaks)
        if not parts.pieces:
            raise Stalled
        own = replace(parts.whole.part(parts.columns, parts.rows), offset=problem.offset)
        sides = np.abs(np.append(problem.row_lower, problem.row_upper))
        reach = 4 * sides[np.isfinite(sides)].max(initial=1)
        linking = [piece.linking for piece in parts.pieces]
        self.guess = np.full(own.size, np.nan)
        self.start = self._first_point(own)
        is_monolithic = bool(watch.effort) and suits(parts) and not self.has_peak_steps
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
        self.box, self.is_hurried = (own.lower, own.upper), False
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

    def roughly(self) -> tuple[np.ndarray, np.ndarray]:
        """A first plan, if one comes easily. Gives the relaxation's duals by row, and its solution."""
        point = self._relaxed(min(max(self.watch.gap, EXACT), FIRST_GAP) / 2)
        self.master.minimum()
        duals = np.zeros(len(self.parts.whole.row_lower))
        duals[self.parts.rows] = self.master.duals()[0]
        self.plans.aim_at(max(self.watch.gap, FIRST_GAP), self.watch)
        choice = DesignChoice(self.plans, self.guess, self.problem.size > STAGED_COLUMNS)
        if choice.integer.any():
            choice.best_near(point)
        else:
            self.plans.repair(point, hasty=True)
        return duals, self.parts.assemble(point.y, [each.x for each in point.responses])[: self.problem.size]

    @property
    def misses_a_budget(self) -> bool:
        """Whether a lack of plans is likely down to a budget that only the relaxation can keep, in a large problem."""
        return self.plans.is_long and any(each.shares.any() for each in self.benders.subproblems)

    def hurry(self, overtime: Watch) -> None:
        """Any plan, from as far as the search had got when it was cut short."""
        self.watch = self.benders.watch = overtime
        self.is_hurried = True
        self.start = self.benders.latest.y if self.benders.latest else self.start
        self._find_plan(overtime.gap)

    def _relaxed(self, gap: float) -> Point:
        watch = self.watch
        self.plans.aim_at(gap, watch)
        watch.stage = "relaxing"
        point = self.benders.converge(self.start, self.plans.precision, watch.prove)
        assert point is not None
        self.start = point.y
        self.memory.remember(relaxed_design=point.y)
        if isinstance(self.benders, Monolithic):
            self.memory.remember(basis=self.benders.lp.api.getBasis())
        return point

    def _find_plan(self, gap: float) -> None:
        watch, point = self.watch, self._relaxed(gap)
        # Even where a plan from an earlier solve would do, this problem's own is likely to be better.
        choice = DesignChoice(self.plans, self.guess, self.problem.size > STAGED_COLUMNS)
        if (best := choice.best_near(point) if choice.integer.any() else point) is None:
            return
        if self.plans.is_long and self.has_peak_steps and not watch.effort:
            self.plans.design_cost = best.cost
        if watch.effort or not choice.integer.any():
            self.plans.repair(best, hasty=not watch.effort)
        if watch.effort and watch.plan is not None and not watch.done and len(self.master.unbounded_switches(LOOSE)):
            choice.next_design(point)
        loss = relative_gap(watch.cost, best.cost)
        loses_much = self.plans.is_long and not self.is_hurried and loss > FIRST_GAP
        was_no_better = not watch.insists and loss <= min(AS_GOOD * self.memory.warm_start.plan_loss, 3 * FIRST_GAP)
        if not watch.done and (loses_much or not watch.effort) and not (self.plans.is_long and was_no_better):
            smaller = with_best_factors(self.benders, best, self.plans.precision)
            if smaller is not best or (self.plans.is_long and not watch.effort):
                self.plans.repair(smaller)
            self.memory.remember(plan_loss=relative_gap(watch.cost, best.cost))
        choice.rule_out_the_rest()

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
