"""A search in stages, where most integers are details, such as the diameter of a pipe once its route is chosen."""

from contextlib import suppress
from typing import Any

import numpy as np

from ies_cli.solve.bounds.logic import linearise
from ies_cli.solve.direct import highs_search, solve_direct
from ies_cli.solve.highs import Highs, NoVerdict, Status
from ies_cli.solve.problem import DESIGN, DETAIL, TOLERANCE, Infeasible, Problem
from ies_cli.solve.watch import Watch

FINE_GAP, FINE_NODES = 1e-6, 200
# With no more than these, a short search well inside the gap takes a moment, and often gains a pipe or two.
FEW_INTEGERS = 800
# So many of the dearest fixed costs are tried both ways.
MOST_PROBES = 8
LEAST_ITERATIONS = 2000
# Strong branching takes thousands of iterations a node here, and tells little. Even without it a node is much work.
LAYOUT_MILP: dict[str, Any] = {
    "per_node": 300,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_feasibility_jump": False,
}


def has_details(problem: Problem) -> bool:
    return bool((problem.open_integers & (problem.mark == DETAIL)).any())


def solve_in_stages(problem: Problem, watch: Watch) -> None:
    """First the design without its details, then those, and then all."""
    relaxation = _Relaxation(problem, watch)
    if (found := relaxation.dive()) is not None:
        _settle(problem.with_fixed(*found), watch, max(FINE_GAP, watch.gap / 100))
    if problem.open_integers.sum() <= FEW_INTEGERS:
        watch.prove(_settle(problem, watch, max(FINE_GAP, watch.gap / 10)))
    if watch.plan is not None and not watch.done:
        problem = relaxation.without_losing_switches()
    if not (watch.done or (watch.effort and watch.plan is not None)):
        solve_direct(problem, watch, highs_search(**LAYOUT_MILP))
    if watch.plan is not None and not watch.effort:
        # Within the gap, a pipe could be a size larger than it need be.
        held = problem.integer & (problem.mark != DETAIL)
        _settle(problem.with_fixed(held, watch.plan[held].round()), watch, FINE_GAP)


def _settle(problem: Problem, watch: Watch, gap: float) -> float:
    """A short search, whose bound it gives."""
    fine = watch.child(gap=gap)
    if watch.plan is not None and problem.admits(watch.plan):
        fine.offer(watch.cost, watch.plan)
    try:
        with suppress(Infeasible):
            solve_direct(problem, fine, highs_search(mip_max_nodes=FINE_NODES, **LAYOUT_MILP))
    finally:
        if fine.plan is not None:
            watch.offer(fine.cost, fine.plan)
    return fine.bound


class _Relaxation:
    """One LP, solved again and again from its last basis. Raises Infeasible."""

    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.problem, self.watch, self.lp = problem, watch, Highs(linearise(problem).relaxed())
        self.lp.api.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(watch.cut_short))
        self.lp.run()
        watch.prove(self.lp.objective)
        self.basis = self.lp.api.getBasis()
        # Under a cap, the proof that a choice leaves no plan can take a hundred times as long as the LP itself.
        self.lp.set(simplex_iteration_limit=max(self.lp.api.getInfo().simplex_iteration_count, LEAST_ITERATIONS))
        is_chosen = problem.open_integers & (problem.step == DESIGN) & (problem.mark != DETAIL)
        switches = np.intersect1d(problem.switches[:, 1], np.flatnonzero(is_chosen))
        self.dearest = switches[np.argsort(-problem.cost[switches], kind="stable")][:MOST_PROBES]
        self.choices = np.setdiff1d(np.flatnonzero(is_chosen), switches)

    def _cost_within(self, column: int, lower: float, upper: float) -> float:
        """NaN where HiGHS cannot tell."""
        self.watch.check()
        self.lp.set_bounds(np.array([column]), np.array([lower]), np.array([upper]))
        basis = self.lp.api.getBasis()
        try:
            self.lp.run()
        except (Infeasible, NoVerdict) as error:
            return np.inf if isinstance(error, Infeasible) else np.nan
        if self.lp.api.getModelStatus() == Status.kIterationLimit:
            self.lp.api.setBasis(basis)
            return np.nan
        return self.lp.objective

    def dive(self) -> tuple[np.ndarray, np.ndarray] | None:
        """Columns and their values. The choice that is nearest to made is made, which grows a tree from its trunk."""
        columns = np.append(self.dearest, self.choices)
        is_switch, found = np.arange(len(columns)) < len(self.dearest), None
        while True:
            x = self.lp.x[columns]
            if not (is_open := np.abs(x - x.round()) > TOLERANCE).any():
                found = columns, x.round()
                break
            at = int(np.where(is_open, x % 1 + is_switch, -1).argmax())
            down, up = np.floor(x[at]), np.ceil(x[at])
            below = self._cost_within(columns[at], down, down) if is_switch[at] or x[at] % 1 < 0.5 else np.inf
            above = self._cost_within(columns[at], up, up)
            if (below < above or not np.isfinite(above)) and not np.isfinite(
                self._cost_within(columns[at], down, down)
            ):
                break
        self.lp.set_bounds(columns, self.problem.lower[columns], self.problem.upper[columns])
        self.lp.api.setBasis(self.basis)
        return found

    def without_losing_switches(self) -> Problem:
        """A fixed cost relaxes badly, so each is settled if even the relaxation loses by taking the other side."""
        problem, watch = self.problem, self.watch
        assert watch.plan is not None
        for switch in self.dearest.tolist():
            own = round(watch.plan[switch])
            other, taken = self._cost_within(switch, 1 - own, 1 - own), self._cost_within(switch, own, own)
            if not np.isnan(other + taken):
                watch.prove(min(other, taken))
            if other >= watch.cost:
                problem = problem.with_fixed(np.array([switch]), own)
            else:
                self._cost_within(switch, problem.lower[switch], problem.upper[switch])
        return problem
