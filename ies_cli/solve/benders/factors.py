"""Smaller factors for the products than the relaxation likes.

The relaxation runs a large engine at any load, and so overrates it. What its minimum load costs shows in a schedule.
"""

from contextlib import nullcontext, suppress
from dataclasses import replace

import numpy as np

from ies_cli.solve.benders.budgets import at_budget_prices
from ies_cli.solve.benders.integers import Care, scheduled
from ies_cli.solve.benders.iteration import Benders, Point, Stalled
from ies_cli.solve.benders.repair import subproblem_watches
from ies_cli.solve.problem import TOLERANCE, Infeasible

SHRINK, MAX_STEPS = 0.82, 6
# Of long blocks, one in so many is scheduled to judge a design.
SAMPLE = 3


def factors_of(benders: Benders) -> tuple[np.ndarray, np.ndarray]:
    """The master's columns that are factors, and the whole numbers that share a row with one, such as its units."""
    blocks, own = zip(benders.master.linking, benders.subproblems, strict=True), benders.master.problem
    factors = np.unique(np.concatenate([linking[block.factors - block.own] for linking, block in blocks]))
    equations = abs(own.matrix[own.row_lower == own.row_upper])
    tied = equations[equations[:, factors].sum(axis=1) > 0].sum(axis=0) > 0
    return factors, np.flatnonzero(tied & own.integer)


def with_best_factors(benders: Benders, point: Point, precision: float) -> Point:
    """They shrink together, step by step, for as long as the schedules gain more than the relaxation loses."""
    factors, units = factors_of(benders)
    own, watch = benders.master.problem, benders.watch
    if not (point.y[factors] > own.lower[factors] + TOLERANCE).any():
        return point
    watch.stage = "trying smaller plant"
    cost = _scheduled_cost(benders, point, precision)
    for _ in range(MAX_STEPS):
        if (
            cost - watch.bound <= watch.allowance(cost)
            or (smaller := _smaller(benders, point, factors, units, precision, cost)) is None
        ):
            break
        if (found := _scheduled_cost(benders, smaller, precision)) >= cost:
            break
        point, cost = smaller, found
    return point


def _smaller(
    benders: Benders, point: Point, factors: np.ndarray, units: np.ndarray, precision: float, give_up: float
) -> Point | None:
    """The best relaxed point with one unit less, or a share less, of every factor."""
    master, y = benders.master.fork(), point.y.copy()
    own = master.problem
    y[units] = np.maximum(np.minimum(y[units] - 1, np.ceil(SHRINK * y[units])), own.lower[units])
    held = own.with_fixed(own.integer, y[own.integer])
    with suppress(Stalled, Infeasible):
        master.confine(held.lower, held.upper)
        # Units decide their factor, and the master's rows may set a least size.
        y[factors] = own.lower[factors] + SHRINK * (y[factors] - own.lower[factors])
        y = master.nearest(y)
        if (y[factors] < point.y[factors] - TOLERANCE).any():
            held = held.with_fixed(factors, y[factors])
            master.confine(held.lower, held.upper)
            local = replace(benders, master=master, cuts_last=False, box=(held.lower, held.upper))
            return local.converge(y, 2 * precision, give_up=give_up)
    return None


def _scheduled_cost(benders: Benders, point: Point, precision: float) -> float:
    blocks, is_long = benders.subproblems, any(block.is_long for block in benders.subproblems)
    every = SAMPLE if len(blocks) > 4 * SAMPLE and is_long else 1
    sample, watches = (
        slice(every // 2, None, every),
        subproblem_watches(benders, point, 2 * precision * abs(point.cost)),
    )
    relaxed, responses, losses = point.responses[sample], list(point.responses), []
    with at_budget_prices(benders, point) if is_long else nullcontext():
        asked = relaxed, watches[sample], [None] * len(relaxed), [Care.PROBE] * len(relaxed)
        found = benders.on_some(blocks[sample], scheduled, *asked)
        for index, response in zip(range(len(blocks))[sample], found, strict=True):
            if response is None:
                return np.inf
            block, responses[index] = blocks[index], response
            losses.append(block.loss + is_long * block.prices @ np.abs(response.slack * block.shares))
    # What else the schedules lack is bought once for all of them, and at its true cost.
    lacking = benders.master.billed(benders.plus_slack(point.y, responses)) - benders.master.billed(point.y)
    bought = max(float(benders.master.problem.cost @ lacking), 0)
    return point.cost + bought + float(np.mean(losses)) * len(blocks)
