"""One block with its integers and one-way rules: a schedule for a design, or a cut for a range of designs."""

from contextlib import suppress
from dataclasses import replace
from enum import IntEnum

import numpy as np

from ies_cli.solve.benders.subproblem import Cut, Response, Subproblem
from ies_cli.solve.bounds.derived import LOOSE, USELESS
from ies_cli.solve.bounds.logic import linearise
from ies_cli.solve.direct import NO_HEURISTICS, SMALL_MILP, highs_search, solve_direct
from ies_cli.solve.dive import Dive
from ies_cli.solve.problem import Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.watch import Watch

# In a long block the cuts at the root give nearly all of the bound, in a fraction of the time.
ROOT_ONLY = SMALL_MILP | NO_HEURISTICS | {"mip_max_nodes": 1}
# And their first rounds give three quarters of that in a fifth of the time, as HiGHS then turns to heuristics.
FIRST_ROUNDS = 5
# What a dive is worth in simplex iterations of a search, without probing and with it.
WORK_PER_COLUMN = (0.15, 0.5)


class Care(IntEnum):
    """How far a long block is taken, for a schedule or for a cut. A short one is always searched."""

    ROUND = 0
    PROBE = 1
    SEARCH = 2


def scheduled(
    block: Subproblem, relaxed: Response, watch: Watch, start: np.ndarray | None, care: Care, turn: int = 0
) -> Response | None:
    """The block where it gave this response, with all its rules. The watch is left with a bound that holds there.

    `turn` counts how often the start has been improved in this way.
    """
    y, rates = relaxed.at, relaxed.rates
    held, per_unit = np.isnan(rates), np.nan_to_num(rates)
    priced = replace(block.problem, cost=np.append(block.problem.cost[: block.own], per_unit), offset=-per_unit @ y)
    fixed = priced.with_fixed(block.copies[held], y[held])
    watch.prove(relaxed.cost)
    for x in (relaxed.x, start):
        if x is not None and fixed.admits(x := fixed.netted(np.append(x, y))):
            watch.offer(fixed.value(x), x)
    sizes = y[block.factors - block.own]
    found = watch
    if block.is_long and not watch.done:
        elastic = block.elastic(priced.with_fixed(block.switched, y[block.switched - block.own]), y, rates)
        found = watch.child(absolute_gap=watch.absolute_gap)
        if watch.plan is not None:
            found.offer(watch.cost, np.pad(watch.plan, (0, elastic.size - fixed.size)))
        _dive(elastic, found, start, care, turn)
        watch.work.append(round(WORK_PER_COLUMN[care > Care.ROUND and not turn] * block.own))
        if found.plan is not None and fixed.admits(found.plan[: fixed.size]):
            watch.offer(found.cost, found.plan[: fixed.size])
    if not (watch.done or (block.is_long and care < Care.SEARCH and found.plan is not None)):
        search = highs_search(**SMALL_MILP)
        try:
            solve_direct(fixed, watch, search)
        except Infeasible:
            if found.plan is None:
                found = watch.child(gap=1e-3)
                # A factor without a limit may grow only so far, which need not be enough.
                most = np.minimum(priced.upper[block.factors], np.maximum(2 * sizes, block.loose))
                wider = priced.with_bounds(block.factors, priced.lower[block.factors], most)
                with suppress(Infeasible):
                    solve_direct(block.elastic(wider, y, rates), found, search)
    best = min(found, watch, key=lambda each: each.cost)
    if best.plan is None:
        return None
    response = block.response(best.plan, y, rates)
    block.loss = best.cost - response.paid - relaxed.cost
    return response


def _dive(problem: Problem, watch: Watch, start: np.ndarray | None, care: Care, turn: int) -> None:
    with suppress(Infeasible, Unbounded):
        dive = Dive(problem, watch)
        if start is not None:
            dive.hold(np.pad(start, (0, problem.size - len(start))))
        if not (watch.done or (turn and watch.plan is not None)):
            dive.round_up()
        if care > Care.ROUND and watch.plan is not None and not watch.done:
            dive.probe(turn)


def integer_cut(
    block: Subproblem, slope: np.ndarray, lower: np.ndarray, upper: np.ndarray, watch: Watch, care: Care
) -> tuple[Cut | None, np.ndarray | None]:
    """The highest cut of this slope that holds between the bounds with all integers, and where it touches."""
    boxed = block.problem.with_bounds(block.copies, lower, upper)
    boxed = replace(boxed, cost=np.append(boxed.cost[: block.own], -slope))
    if (boxed.upper[block.factors] >= USELESS / LOOSE * block.loose).any():
        return None, None
    try:
        if block.is_long and care < Care.SEARCH:
            search = highs_search(FIRST_ROUNDS if care == Care.ROUND else np.inf, **ROOT_ONLY)
            with suppress(Infeasible):
                search(linearise(boxed), watch, None, lambda x: watch.offer(boxed.value(x), x))
        else:
            solve_direct(boxed, watch, highs_search(**SMALL_MILP))
    except (Unbounded, NeedsBound):
        return None, None
    cut = Cut(watch.bound, slope) if np.isfinite(watch.bound) else None
    return cut, None if watch.plan is None else watch.plan[block.own :]
