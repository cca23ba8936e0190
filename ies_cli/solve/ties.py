"""Among equally cheap solutions, the best by a second objective, or the one with nothing to spare."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ies_cli.execution.executor import usable_cores
from ies_cli.solve.bounds.logic import linearise
from ies_cli.solve.direct import solve_direct
from ies_cli.solve.highs import Highs, NoVerdict
from ies_cli.solve.problem import MASTER, TOLERANCE, Infeasible, Problem, Unbounded
from ies_cli.solve.threads import each_on, solver_pool
from ies_cli.solve.watch import Watch

# A large problem is gone through in groups of blocks with about so many columns, so many groups at a time.
COLUMNS_AT_ONCE, AT_A_TIME = 20_000, 8
# A gain of less than this share is rounding, and leaves the solution as it was.
ROUNDING = 1e-7


def tie_broken(problem: Problem, x: np.ndarray, second: np.ndarray, free: np.ndarray) -> np.ndarray:
    """Only the continuous columns of the mask `free` change."""
    free, x = free & ~problem.integer & (problem.lower < problem.upper), x.copy()
    in_blocks = free & (problem.block != MASTER)
    before_block = np.cumsum(np.bincount(problem.block[in_blocks], minlength=problem.block.max(initial=0) + 1))
    group = before_block[problem.block] // COLUMNS_AT_ONCE

    def change_in(number: int) -> np.ndarray:
        part, columns = problem.around(x, free & (~in_blocks | (group == number)))
        change, part = np.zeros(len(x)), replace(part.admitting(x[columns]), offset=0)
        with suppress(Infeasible, Unbounded, NoVerdict):
            change[columns] = _lexicographic(part, x[columns], second[columns]) - x[columns]
        return change

    numbers = np.unique(group[in_blocks & (second != 0)]).tolist()
    if len(numbers) < 2:
        return x + sum(map(change_in, numbers))
    with solver_pool(usable_cores()) as pool:
        for batch in (numbers[first : first + AT_A_TIME] for first in range(0, len(numbers), AT_A_TIME)):
            # Side by side, two groups may both count on a column that they share. The later is then solved again.
            for number, change in zip(batch, each_on(pool, change_in, batch), strict=True):
                if change.any():
                    x += change if problem.admits(x + change) else change_in(number)
    return x


def _lexicographic(problem: Problem, x: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The optima are those solutions that leave every column and row with a dual on its bound."""
    linear = one_way_limited(problem, x)
    highs = Highs(linear)
    cheapest, reduced_costs, duals = run_one_way(highs, problem, x)
    rates = np.abs(problem.cost[problem.cost != 0])
    zero = 1e-9 + ROUNDING * (np.median(rates) if len(rates) else 0)
    columns, rows = np.flatnonzero(np.abs(reduced_costs) > zero), np.flatnonzero(np.abs(duals) > zero)
    activity = (linear.matrix @ cheapest)[rows]
    highs.set_bounds(columns, cheapest[columns], cheapest[columns])
    highs.set_row_bounds(rows, activity, activity)
    highs.set_costs(np.arange(problem.size), second / np.abs(second).max())
    found = run_one_way(highs, problem, cheapest)[0]
    cheaper, better = ((each @ (x - found)) / (np.abs(each) @ np.abs(x) or 1) for each in (problem.cost, second))
    return found if cheaper > -ROUNDING and max(cheaper, better) > ROUNDING and problem.admits(found) else x


def one_way_limited(problem: Problem, x: np.ndarray) -> Problem:
    """The LP of a problem whose integers are fixed, in which running both ways cannot earn without limit."""
    linear, paired = linearise(problem).relaxed(), np.unique(problem.exclusive)
    upper = linear.upper.copy()
    upper[paired] = np.minimum(upper[paired], 1e3 * np.abs(x).max(initial=1))
    return replace(linear, upper=upper)


def run_one_way(highs: Highs, problem: Problem, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The solution and its duals. A pair is held to the way of x only once it runs both ways."""
    while True:
        highs.run()
        found, reduced_costs, duals = highs.solution_and_duals()
        pairs = problem.exclusive[problem.clashes(found)]
        if not len(pairs):
            return found, reduced_costs, duals
        idle = x[pairs].max(axis=1, keepdims=True) <= TOLERANCE
        kept = np.where(idle, found[pairs], x[pairs]).argmax(axis=1)
        highs.shut(np.unique(pairs[np.arange(len(pairs)), 1 - kept]))


def least(problem: Problem, x: np.ndarray, follows: np.ndarray) -> np.ndarray:
    """x with the columns of the mask lowered to the least that the others need."""
    around, columns = problem.around(x, follows & (x > problem.lower))
    around = replace(around.admitting(x[columns]), cost=np.ones(around.size), offset=0, upper=x[columns])
    watch = Watch()
    with suppress(Infeasible, NoVerdict):
        solve_direct(around, watch)
    lowered = x.copy()
    lowered[columns] = x[columns] if watch.plan is None else watch.plan
    return lowered
