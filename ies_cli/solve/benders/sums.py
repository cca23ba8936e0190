"""Sums that the master only bills, such as a week's kWh. The blocks are told their price, and answer with the amount.

Were the master to name the amounts, it would need dozens of rounds to learn how each follows from the design.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ies_cli.solve.benders.master import Master
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import TOLERANCE, Infeasible


class PricedSums:
    def __init__(self, master: Master, sums: np.ndarray) -> None:
        """`sums` are columns of the master."""
        self.master, self.sums, own = master, sums, master.problem.relaxed()
        entries = own.matrix[:, sums]
        # A sum that passes a limit of the master does so at this price, which no bill comes near.
        self.refusal = 1e3 * (1 + np.abs(own.cost).max(initial=0) * max(abs(entries).max(), 1))
        elastic = own.with_columns(sparse.hstack([-entries, entries]), cost=self.refusal)
        self.lp = Highs(replace(elastic, offset=0), presolve="off")
        self.misses, self.rest = np.zeros((2, len(sums)), int)

    def completed(self, y: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """y with the least bills for its linking variables; each sum's marginal price; and which are out of bounds."""
        lower, upper = (np.where(self.master.is_linking, y, each) for each in (self.master.lower, self.master.upper))
        self.lp.set_bounds(np.arange(len(y)), lower, upper)
        try:
            self.lp.run()
        except Infeasible:
            # Some other linking variable passes a limit, by no more than the master's tolerance.
            return y, np.full(len(self.sums), self.refusal), np.ones(len(self.sums), bool)
        x, reduced_costs, _ = self.lp.solution_and_duals()
        beyond = np.maximum(self.master.lower - y, y - self.master.upper)[self.sums]
        excess = np.maximum(x[len(y) :].reshape(2, -1).sum(axis=0), beyond)
        return x[: len(y)], reduced_costs[self.sums], excess > TOLERANCE / 10

    def rates(self, y: np.ndarray) -> np.ndarray:
        """For each column of the master, a price, or NaN where the block is to keep to the amount in y."""
        marginal, rates = self.completed(y)[1], np.full(len(y), np.nan)
        priced = (self.rest == 0) & (marginal > -1e-9) & (marginal < self.refusal / 2)
        rates[self.sums[priced]] = marginal[priced].clip(min=0)
        self.rest = (self.rest - 1).clip(min=0)
        return rates

    def settle(self, answered: np.ndarray, rates: np.ndarray) -> np.ndarray | None:
        """The completed point; or None, with the rates taken from the sums that broke a limit.

        A sum whose best amount lies where its price jumps keeps passing that point. Each time, it is held for longer.
        """
        y, marginal, refused = self.completed(answered)
        priced = ~np.isnan(rates[self.sums])
        missed = priced & (refused | ~np.isclose(marginal, rates[self.sums], 1e-6, 1e-9))
        self.rest = np.where(missed, 2 ** self.misses.clip(max=10) - 1, self.rest)
        self.misses += missed
        if not (refused.any() and priced.any()):
            return y
        rates[self.sums[missed if missed.any() else priced]] = np.nan
        return None
