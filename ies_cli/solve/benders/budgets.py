"""The prices of slack while the blocks' schedules are made.

Of a common budget, such as a carbon cap, whole numbers take more than the relaxation did. That is made up for
elsewhere, at about the budget's price.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

import numpy as np

from ies_cli.solve.benders.iteration import Benders, Point

# The price rises as more has to be made up for.
MARKUP = 1.5
DEAR = 1000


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


def at_budget_prices(benders: Benders, point: Point) -> AbstractContextManager[None]:
    """Slack is priced to forbid it, and a schedule would give up far too much to stay within its share."""
    own = zip(benders.subproblems, benders.linking_of(budget_prices(benders, point)), strict=True)
    return _at_prices(benders, [np.fmin(block.prices, prices + 1e-6 * block.prices) for block, prices in own])


def with_choices_dear(benders: Benders, point: Point) -> AbstractContextManager[None]:
    """No resizing takes up slack on a size that whole numbers hold, such as one that is not built."""
    own, held = benders.master.problem, np.zeros(len(point.y), bool)
    held[own.switches[point.y[own.switches[:, 1]] < 0.5, 0]] = True
    pairs = own.matrix[(np.diff(own.matrix.indptr) == 2) & (own.row_lower == own.row_upper)].indices.reshape(-1, 2)
    held[pairs[own.integer[pairs].any(axis=1)]] = True
    factors = benders.linking_of(np.where(held, DEAR, 1))
    return _at_prices(benders, [block.prices * each for block, each in zip(benders.subproblems, factors, strict=True)])


@contextmanager
def _at_prices(benders: Benders, prices: list[np.ndarray]) -> Iterator[None]:
    """Only schedules are to be made meanwhile, since the relaxed LPs keep their prices."""
    blocks, before = benders.subproblems, [block.prices for block in benders.subproblems]
    for block, own in zip(blocks, prices, strict=True):
        block.prices = own
    try:
        yield
    finally:
        for block, own in zip(blocks, before, strict=True):
            block.prices = own
