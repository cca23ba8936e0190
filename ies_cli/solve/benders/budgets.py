"""The blocks' shares of a common budget, such as a carbon cap, while their schedules are made.

Whole numbers take more of it than the relaxation did. That is made up for elsewhere, at about the budget's price.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ies_cli.solve.benders.iteration import Benders, Point

# The price rises as more has to be made up for.
MARKUP = 1.5


def budget_prices(benders: Benders, point: Point) -> np.ndarray:
    """For each column of the master that is a share, what a unit of its budget is worth at the point. Else NaN."""
    own, prices = benders.master.problem, np.full(len(point.y), np.nan)
    for linking, block, cut in zip(benders.master.linking, benders.subproblems, point.cuts, strict=False):
        prices[linking[block.shares]] = np.abs(cut.slope[block.shares])
    for row in np.flatnonzero(abs(own.matrix) @ ~np.isnan(prices)):
        shares = own.matrix[[row]].indices
        shares = shares[~np.isnan(prices[shares])]
        prices[shares] = MARKUP * np.median(prices[shares])
    return prices


@contextmanager
def at_budget_prices(benders: Benders, point: Point) -> Iterator[None]:
    """Slack is priced to forbid it, and a schedule would give up far too much to stay within its share.

    Only schedules are to be made meanwhile, since the relaxed LPs keep their prices.
    """
    blocks, before = benders.subproblems, [block.prices for block in benders.subproblems]
    for block, prices in zip(blocks, benders.linking_of(budget_prices(benders, point)), strict=True):
        block.prices = np.fmin(block.prices, prices + 1e-6 * block.prices)
    try:
        yield
    finally:
        for block, prices in zip(blocks, before, strict=True):
            block.prices = prices
