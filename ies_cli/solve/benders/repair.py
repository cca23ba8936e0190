"""From a design with relaxed operation to a plan that keeps every rule."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ies_cli.solve.benders.iteration import Benders, Point, Stalled
from ies_cli.solve.benders.split import Split
from ies_cli.solve.benders.subproblem import SMALL_MILP, Response, Subproblem
from ies_cli.solve.direct import highs_search, solve_direct
from ies_cli.solve.problem import MASTER, Infeasible
from ies_cli.solve.watch import Watch

# How far from a broken linking constraint to look, in steps from row to row, and how much further if need be.
REPAIR_HOPS = (6, 12, 48)


def subproblem_watches(benders: Benders, point: Point, allowance: float) -> list[Watch]:
    """Share out an allowance for error among the subproblems, by their costs."""
    sizes = np.array([abs(response.cost) for response in point.responses]) + 1e-9
    shares = (sizes / sizes.sum() + 1 / len(sizes)) / 2
    return [benders.watch.child(absolute_gap=max(allowance * share, 1e-7)) for share in shares]


def schedule(
    benders: Benders, point: Point, allowance: float, starts: list[Response] | None = None
) -> tuple[list[Response] | None, float]:
    """Solve every subproblem with its integers at the point's design. Also gives a bound on the cost of that design."""
    watches = subproblem_watches(benders, point, allowance)
    earlier = [None] * len(watches) if starts is None else [response.x for response in starts]
    found = benders.on_subproblems(Subproblem.repair, benders.linking_of(point.y), point.responses, watches, earlier)
    bound = benders.master.problem.value(point.y) + sum(min(watch.bound, watch.cost) for watch in watches)
    responses = [response for response in found if response is not None]
    return (responses if len(responses) == len(found) else None), bound


def resize(benders: Benders, point: Point, schedules: list[Response], gap: float) -> Point | None:
    """The best sizes for these schedules, with the design's integers as they are."""
    master = benders.master.fork()
    held = master.problem.with_fixed(master.problem.integer, point.y[master.problem.integer])
    master.confine(held.lower, held.upper)
    try:
        for subproblem, relaxed, response in zip(benders.subproblems, point.responses, schedules, strict=True):
            subproblem.hold_schedule(response.x, one_way=bool(subproblem.problem.clashes(relaxed.x).any()))
        restricted = replace(benders, master=master, cuts_last=False)
        with suppress(Stalled, Infeasible):
            return restricted.converge(benders.plus_slack(point.y, schedules), gap)
        return None
    finally:
        for subproblem in benders.subproblems:
            subproblem.hold_schedule(None)


def joined(parts: Split, y: np.ndarray, responses: list[Response], watch: Watch) -> np.ndarray | None:
    """The blocks as one solution. Around each broken linking constraint, the steps close by are solved again."""
    whole = parts.whole
    x = whole.netted(parts.assemble(y, [response.x for response in responses]))
    rows = np.zeros(len(whole.row_lower), bool)
    rows[parts.linking_rows] = whole.broken_rows(x)[parts.linking_rows]
    if not rows.any():
        return x if whole.admits(x) else None
    touches, operating = abs(whole.matrix), whole.block != MASTER
    for hops in REPAIR_HOPS:
        for _ in range(hops):
            free = (touches.T @ rows > 0) & operating
            rows = touches @ free > 0
        around, columns = whole.around(x, free)
        local = watch.child(absolute_gap=watch.allowance(whole.value(x)) / 10)
        with suppress(Infeasible):
            solve_direct(around, local, highs_search(**SMALL_MILP))
        if local.plan is not None:
            x[columns] = local.plan
            return x if whole.admits(x) else None
    return None
