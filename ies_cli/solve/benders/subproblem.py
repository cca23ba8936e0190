"""The subproblem of one block: its cost as a function of the master's linking variables.

It works on copies of those variables. A copy may differ from the master's value at a price, so there is always a
solution and the cuts have bounded slopes. That only lowers the cost, so every cut holds for the true problem.
"""

from dataclasses import dataclass, replace

import numpy as np

from ies_cli.solve.bounds.logic import one_way_cuts
from ies_cli.solve.direct import highs_search, solve_direct
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import TOLERANCE, Infeasible, NeedsBound, Problem, Unbounded, rows_of
from ies_cli.solve.watch import Watch

# These parts of HiGHS cost more than they save on problems this small.
SMALL_MILP = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_max_nodes": 500,
}
FIRST_PRICE = 2
MAX_PRICE_RISES = 6


@dataclass(frozen=True)
class Cut:
    """cost >= intercept + slope @ y."""

    intercept: float
    slope: np.ndarray


@dataclass(frozen=True)
class Response:
    cost: float
    """With the price of any slack."""
    x: np.ndarray
    slack: np.ndarray
    """How far each copy is from the master's value."""
    paid: float


class Subproblem:
    def __init__(self, problem: Problem, own: int, linking_cost: np.ndarray, usual_cost: float) -> None:
        self.problem, self.own = problem, own
        self.copies = np.arange(own, problem.size)
        self.cuts: list[Cut] = []
        self.has_one_way_cuts = False
        self.own_bounds = problem.lower[:own], problem.upper[:own]
        self.prices = _first_prices(problem, own, linking_cost, usual_cost)
        elastic = self._elastic(problem.relaxed(), np.zeros(len(self.copies)))
        self.ties = np.arange(len(problem.row_lower), len(elastic.row_lower))
        self.lp = Highs(elastic, simplex_dual_edge_weight_strategy=1)

    def _elastic(self, problem: Problem, y: np.ndarray) -> Problem:
        """copy - up + down = y."""
        count = len(self.copies)
        up = problem.size + np.arange(count)
        problem = problem.with_columns(2 * count, cost=np.tile(self.prices, 2))
        return problem.with_rows(rows_of(problem.size, (1, self.copies), (-1, up), (1, up + count)), y, y)

    def renew(self, problem: Problem) -> None:
        """Take other costs and other bounds on the copies. Cuts stay where no solution can have become cheaper."""
        change = problem.cost - self.problem.cost
        wider = (problem.lower < self.problem.lower).any() or (problem.upper > self.problem.upper).any()
        if wider or (change < 0).any() or (problem.lower[change > 0] < 0).any():
            self.cuts = []
        self.problem = problem
        self.lp.set_bounds(self.copies, problem.lower[self.own :], problem.upper[self.own :])
        self.lp.set_costs(np.arange(self.own), problem.cost[: self.own])

    def raise_prices(self, factors: np.ndarray | float) -> None:
        self.prices = self.prices * factors
        self.lp.set_costs(self.problem.size + np.arange(2 * len(self.copies)), np.tile(self.prices, 2))

    def respond(self, y: np.ndarray) -> tuple[Response, Cut]:
        """The relaxed subproblem at y."""
        self.lp.set_row_bounds(self.ties, y, y)
        for rises in range(MAX_PRICE_RISES + 1):
            try:
                self.lp.run()
                break
            except Unbounded:
                if rises == MAX_PRICE_RISES:
                    raise
                self.raise_prices(10)
        x, reduced_costs, duals = self.lp.solution_and_duals()
        response = self._response(self.lp.objective, x, y)
        # A copy on its bound leaves the tie's dual open. With the bound's own dual added, it is the true slope.
        slope = duals[self.ties] + np.where(response.slack == 0, reduced_costs[self.copies], 0)
        return response, Cut(response.cost - slope @ y, slope)

    def _response(self, cost: float, x: np.ndarray, y: np.ndarray) -> Response:
        slack = x[self.copies] - y
        slack[np.abs(slack) <= TOLERANCE / 10 + 1e-10 * np.abs(y)] = 0
        return Response(cost, x[: self.own], slack, self.prices @ np.abs(slack))

    def forbid_circling(self, response: Response, y: np.ndarray) -> bool:
        """Add the one-way cuts if the response gains from running both ways. Says whether it did."""
        x = np.append(response.x, y + response.slack)
        if self.has_one_way_cuts or not self.problem.broken_rows(self.problem.netted(x)).any():
            return False
        rows, limits = one_way_cuts(self.problem, self.problem.exclusive)
        self.lp.add_rows(rows, np.full(len(limits), -np.inf), limits)
        self.has_one_way_cuts = True
        return True

    def hold_schedule(self, x: np.ndarray | None, one_way: bool = False) -> None:
        """Keep the integers of x in the relaxed subproblem, and if asked its directions too; or let go of them."""
        lower, upper = self.problem.lower[: self.own].copy(), self.problem.upper[: self.own].copy()
        if x is not None:
            integer = self.problem.integer[: self.own]
            lower[integer] = upper[integer] = x[integer].round()
            if one_way:
                pairs = self.problem.exclusive
                upper[pairs[x[pairs[:, ::-1]] > TOLERANCE]] = 0
        self.own_bounds = lower, upper
        self.lp.set_bounds(np.arange(self.own), lower, upper)

    def repair(self, y: np.ndarray, relaxed: Response, watch: Watch, start: np.ndarray | None) -> Response | None:
        """The subproblem at y with all its integers and rules. The watch is left with a bound that holds at y."""
        fixed = self.problem.with_fixed(self.copies, y)
        watch.prove(relaxed.cost)
        for x in (relaxed.x, start):
            if x is not None and fixed.admits(x := fixed.netted(np.append(x, y))):
                watch.offer(fixed.value(x), x)
        search = highs_search(**SMALL_MILP)
        try:
            if not watch.done:
                solve_direct(fixed, watch, search)
        except Infeasible:
            watch = watch.child(gap=1e-3)
            solve_direct(self._elastic(self.problem, y), watch, search)
        return None if watch.plan is None else self._response(watch.cost, watch.plan, y)

    def integer_cut(
        self, slope: np.ndarray, lower: np.ndarray, upper: np.ndarray, watch: Watch
    ) -> tuple[Cut | None, np.ndarray | None]:
        """The highest cut of this slope that holds between the bounds with all integers, and where it touches."""
        own = self.problem
        boxed = replace(
            own,
            cost=np.append(own.cost[: self.own], -slope),
            lower=np.append(own.lower[: self.own], lower),
            upper=np.append(own.upper[: self.own], upper),
        )
        try:
            solve_direct(boxed, watch, highs_search(**SMALL_MILP))
        except (Unbounded, NeedsBound):
            return None, None
        cut = Cut(watch.bound, slope) if np.isfinite(watch.bound) else None
        return cut, None if watch.plan is None else watch.plan[self.own :]


def _first_prices(problem: Problem, own: int, linking_cost: np.ndarray, usual_cost: float) -> np.ndarray:
    """Low prices give the most telling cuts, and are raised if they prove too low.

    A column with a cost starts at a few times that. The others are judged by how many rows they enter.
    """
    entries = abs(problem.matrix)
    dearest = np.abs(problem.cost).max(initial=0) or usual_cost
    per_row = 2 * dearest / np.maximum(entries[:, :own].max(axis=1).toarray().ravel(), 1e-9)
    worth, prices = entries[:, own:].T @ per_row, FIRST_PRICE * linking_cost
    costed = prices > 0
    return np.where(costed, prices, worth * min(1, np.median(prices[costed] / worth[costed]) if costed.any() else 1))
