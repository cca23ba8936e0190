"""The subproblem of one block: its cost as a function of the master's linking variables.

It works on copies of those variables. A copy may differ from the master's value at a price, so there is always a
solution and the cuts have bounded slopes. That only lowers the cost, so every cut holds for the true problem.
"""

from dataclasses import dataclass, replace

import numpy as np

from ies_cli.solve.bounds.logic import linearise, one_way_cuts
from ies_cli.solve.dive import LP
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import TOLERANCE, Problem, Unbounded, rows_of

FIRST_PRICE = 2
MAX_PRICE_RISES = 6


@dataclass(frozen=True)
class Cut:
    """cost >= intercept + slope @ y."""

    intercept: float
    slope: np.ndarray
    duals: np.ndarray | None = None
    """Of the block's own rows, if it was asked to keep them."""


@dataclass(frozen=True)
class Response:
    cost: float
    """With the price of any slack."""
    x: np.ndarray
    slack: np.ndarray
    """How far each copy is from the master's value."""
    paid: float
    at: np.ndarray
    """The linking variables: as the master gave them, but for the sums that had a price."""
    rates: np.ndarray
    """The price of each of those sums, and NaN for every other linking variable."""


class Subproblem:
    def __init__(
        self, problem: Problem, own: int, sums: np.ndarray, linking_cost: np.ndarray, usual_cost: float, loose: float
    ) -> None:
        """The problem's products have no rows yet. A bound from `loose` up is of no use for them."""
        self.problem, self.own, self.sums, self.loose = problem, own, sums, loose
        self.copies = np.arange(own, problem.size)
        self.ties = len(problem.row_lower) + np.arange(len(self.copies))
        self.factors = np.unique(problem.products[:, 2])
        self.switched = np.union1d(self.factors, _limits_on_counts(problem, own))
        """The sizes that a schedule is made for. It could not be fitted to the design if it had slack on them."""
        self.cuts: list[Cut] = []
        self.has_one_way_cuts, self.keeps_duals, self.is_long = False, False, False
        self.own_bounds = problem.lower[:own], problem.upper[:own]
        self.no_rates = self.rates = np.full(len(self.copies), np.nan)
        self.held: tuple[np.ndarray | None, bool] = (None, False)
        self.shares = np.zeros(len(self.copies), bool)
        """Which of the linking variables are its shares of a common budget."""
        self.loss = 0.0
        """What its last schedule cost beyond the relaxation."""
        self.prices = _first_prices(self._relaxation(problem)[0], own, linking_cost, usual_cost)
        self._load(problem.lower[self.factors], problem.upper[self.factors])

    def _relaxation(self, problem: Problem) -> tuple[Problem, np.ndarray]:
        """A product without a bound is only kept below its factor. Those rows come first, and are given too."""
        is_loose = problem.open_integers[problem.products[:, 1]] & (problem.upper[problem.products[:, 2]] >= self.loose)
        result, _, factor = problem.products[is_loose].T
        below = problem.with_rows(rows_of(problem.size, (1, result), (-1, factor)), -np.inf, 0)
        linear = linearise(replace(below.without_logic(), products=problem.products[~is_loose]))
        return linear.relaxed(), problem.products[is_loose]

    def _load(self, lower: np.ndarray, upper: np.ndarray) -> None:
        """The LP, for these bounds on the factors of the products."""
        self.box, self.rates = (lower, upper), self.no_rates
        problem = self.elastic(self.problem.with_bounds(self.factors, lower, upper), np.zeros(len(self.copies)))
        if self.has_one_way_cuts:
            rows, limits = one_way_cuts(self.problem, self.problem.exclusive)
            rows.resize(rows.shape[0], problem.size)
            problem = problem.with_rows(rows, -np.inf, limits)
        relaxation, self.loose_products = self._relaxation(problem)
        self.loose_rows = len(problem.row_lower) + np.arange(len(self.loose_products))
        earlier, self.lp = vars(self).get("lp"), Highs(relaxation, **LP)
        if earlier:
            self.lp.start_like(earlier, same_rows=len(self.problem.row_lower) + len(self.ties))

    def confine(self, lower: np.ndarray, upper: np.ndarray) -> None:
        """To a range of the linking variables. The narrower it is, the closer the relaxed products are to the truth."""
        box = lower[self.factors - self.own], upper[self.factors - self.own]
        if not np.array_equal(box, self.box):
            self._load(*box)

    def elastic(self, problem: Problem, y: np.ndarray, rates: np.ndarray | None = None) -> Problem:
        """copy - up + down = y, but for the sums that have a price."""
        count = len(self.copies)
        up, free = (
            problem.size + np.arange(count),
            np.where(np.isnan(self.no_rates if rates is None else rates), 0, np.inf),
        )
        problem = problem.with_columns(2 * count, cost=np.tile(self.prices, 2))
        return problem.with_rows(rows_of(problem.size, (1, self.copies), (-1, up), (1, up + count)), y - free, y + free)

    def renew(self, problem: Problem) -> None:
        """Take other costs and other bounds on the copies. Cuts stay where no solution can have become cheaper."""
        change = problem.cost - self.problem.cost
        wider = (problem.lower < self.problem.lower).any() or (problem.upper > self.problem.upper).any()
        if wider or (change < 0).any() or (problem.lower[change > 0] < 0).any():
            self.cuts = []
        self.problem = problem
        self.confine(problem.lower[self.own :], problem.upper[self.own :])
        self.lp.set_bounds(self.copies, problem.lower[self.own :], problem.upper[self.own :])
        self.lp.set_costs(np.arange(self.own), problem.cost[: self.own])

    def raise_prices(self, factors: np.ndarray | float) -> None:
        self.set_prices(self.prices * factors)

    def set_prices(self, prices: np.ndarray) -> None:
        self.prices = prices
        self.lp.set_costs(self.problem.size + np.arange(2 * len(self.copies)), np.tile(self.prices, 2))

    def respond(self, y: np.ndarray, rates: np.ndarray) -> tuple[Response, Cut]:
        """The relaxed subproblem at y. A sum that has a rate is not held to its value, but paid for."""
        priced = ~np.isnan(rates)
        self.lp.set_row_bounds(self.ties, np.where(priced, -np.inf, y), np.where(priced, np.inf, y))
        if not np.array_equal(rates, self.rates, equal_nan=True):
            self.lp.set_costs(self.copies, np.nan_to_num(rates))
            self.rates = rates
        for rises in range(MAX_PRICE_RISES + 1):
            try:
                self.lp.run()
                break
            except Unbounded:
                if rises == MAX_PRICE_RISES:
                    raise
                self.raise_prices(10)
        x, reduced_costs, duals = self.lp.solution_and_duals()
        response = self.response(x, y, rates)
        # A copy on its bound leaves the tie's dual open. With the bound's own dual added, it is the true slope.
        slope = duals[self.ties] + np.where(response.slack == 0, reduced_costs[self.copies], 0)
        slope = np.where(priced, -rates, slope)
        return response, Cut(
            response.cost - slope @ response.at,
            slope,
            duals[: len(self.problem.row_lower)] if self.keeps_duals else None,
        )

    def response(self, x: np.ndarray, y: np.ndarray, rates: np.ndarray) -> Response:
        """From a solution, which may have more columns than the problem."""
        problem, priced = self.problem, ~np.isnan(rates)
        x, at = x[: problem.size], y.copy()
        if priced.any():
            # At a price of 0 the limit may lie anywhere above its sum.
            rows, columns = problem.matrix[self.sums[priced]], self.copies[priced]
            spare = (problem.row_upper[self.sums[priced]] - rows @ x) / -rows[:, columns].diagonal()
            at[priced] = np.maximum(x[columns] - spare, problem.lower[columns])
        slack = np.where(priced, 0, x[self.copies] - y)
        cost = float(problem.cost @ x + self.prices @ np.abs(slack))
        slack[np.abs(slack) <= TOLERANCE / 10 + 1e-10 * np.abs(y)] = 0
        return Response(cost, x[: self.own], slack, float(self.prices @ np.abs(slack)), at, rates)

    def forbid_circling(self, response: Response) -> bool:
        """Add the one-way cuts if the response gains from running both ways. Says whether it did."""
        x = np.append(response.x, response.at + response.slack)
        if self.has_one_way_cuts or not self.problem.broken_rows(self.problem.netted(x)).any():
            return False
        self.has_one_way_cuts, held = True, self.held
        self._load(*self.box)
        self.hold_schedule(*held)
        return True

    def hold_schedule(self, x: np.ndarray | None, one_way: bool = False) -> None:
        """Keep the integers of x in the relaxed subproblem, and if asked its directions too; or let go of them."""
        lower, upper = self.problem.lower[: self.own].copy(), self.problem.upper[: self.own].copy()
        result, binary, _ = self.loose_products.T
        is_on = np.zeros(len(binary), bool)
        if x is not None:
            integer = self.problem.integer[: self.own]
            lower[integer] = upper[integer] = x[integer].round()
            is_on = x[binary] > 0.5
            upper[result[~is_on]] = 0
            if one_way:
                pairs = self.problem.exclusive
                upper[pairs[x[pairs[:, ::-1]] > TOLERANCE]] = 0
        self.own_bounds, self.held = (lower, upper), (x, one_way)
        self.lp.set_bounds(np.arange(self.own), lower, upper)
        self.lp.set_row_bounds(self.loose_rows, np.where(is_on, 0, -np.inf), np.zeros(len(is_on)))


def _limits_on_counts(problem: Problem, own: int) -> np.ndarray:
    """The copies that by themselves limit a whole number, as a size does the units that are on."""
    pairs = problem.matrix[np.diff(problem.matrix.indptr) == 2].indices.reshape(-1, 2)
    count, limit = np.sort(pairs).T
    return np.unique(limit[(count < own) & (limit >= own) & problem.integer[count] & (problem.upper[count] > 1)])


def _first_prices(problem: Problem, own: int, linking_cost: np.ndarray, usual_cost: float) -> np.ndarray:
    """Low prices give the most telling cuts, and are raised if they prove too low.

    A column with a cost starts at a few times that. The others are judged by how many rows they enter.
    """
    entries = abs(problem.matrix)
    dearest = np.abs(problem.cost).max(initial=0) or usual_cost
    per_row = 2 * dearest / np.maximum(entries[:, :own].max(axis=1).toarray().ravel(), 1e-9)
    worth, prices = entries[:, own:].T @ per_row, FIRST_PRICE * linking_cost
    known = (prices > 0) & (worth > 0)
    return np.where(prices > 0, prices, worth * min(1, np.median(prices[known] / worth[known]) if known.any() else 1))
