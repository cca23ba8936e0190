"""From a design with relaxed operation to a plan that keeps every rule."""

from contextlib import suppress
from dataclasses import replace
from operator import is_

import numpy as np

from ies_cli.solve.benders.integers import Care, scheduled
from ies_cli.solve.benders.iteration import Benders, Point, Stalled
from ies_cli.solve.benders.split import Split, steps_spanned
from ies_cli.solve.benders.subproblem import Response, Subproblem
from ies_cli.solve.benders.trust_region import is_wide
from ies_cli.solve.direct import SMALL_MILP, highs_search, solve_direct
from ies_cli.solve.dive import is_as_good
from ies_cli.solve.highs import NoVerdict
from ies_cli.solve.problem import MASTER, Infeasible, Unbounded
from ies_cli.solve.watch import Watch
from ies_cli.solve.windows import Windows

# How many steps to look on either side of a broken linking constraint, and how many more if need be.
REPAIR_STEPS = (3, 12, 48)
ONE_WAY_ROUNDS = 3


def subproblem_watches(benders: Benders, point: Point, allowance: float) -> list[Watch]:
    """Share out an allowance for error among the subproblems, by their costs."""
    sizes = np.array([abs(response.cost) for response in point.responses]) + 1e-9
    shares = (sizes / sizes.sum() + 1 / len(sizes)) / 2
    return [benders.watch.child(absolute_gap=max(allowance * share, 1e-7)) for share in shares]


def schedule(
    benders: Benders, point: Point, allowance: float, starts: list[Response] | None, care: Care, turn: int
) -> tuple[list[Response] | None, float]:
    """Solve every subproblem with its integers at the point's design. Also gives a bound on the cost of that design."""
    watches = subproblem_watches(benders, point, allowance)
    earlier = [None] * len(watches) if starts is None else [response.x for response in starts]
    found = benders.on_subproblems(
        scheduled, point.responses, watches, earlier, [care] * len(watches), [turn] * len(watches)
    )
    bound = benders.master.problem.value(point.y) + sum(min(watch.bound, watch.cost) for watch in watches)
    responses = [response for response in found if response is not None]
    return (responses if len(responses) == len(found) else None), bound


def resize(
    benders: Benders,
    point: Point,
    schedules: list[Response],
    gap: float,
    left_out: np.ndarray | None = None,
    give_up: float = np.inf,
) -> Point | None:
    """The best sizes for these schedules, with the design's integers as they are, and none of those left out."""
    master = benders.master.fork()
    own, prices = master.problem, [each.prices for each in benders.subproblems]
    held = own.with_fixed(own.integer, point.y[own.integer])
    if left_out is not None:
        switches = own.switches[np.isin(own.switches[:, 0], left_out), 1]
        held = held.with_fixed(left_out, own.lower[left_out]).with_fixed(switches, own.lower[switches])
    master.confine(held.lower, held.upper)
    if is_wide(benders.master):
        master.lp.start_like(benders.master.lp, same_rows=0)
    restricted = replace(benders, master=master, cuts_last=False, box=None)
    restricted.confine_subproblems()
    try:
        for subproblem, relaxed, response in zip(benders.subproblems, point.responses, schedules, strict=True):
            subproblem.hold_schedule(response.x, one_way=gains_both_ways(subproblem, relaxed))
        # Where no sizes fit, the price of slack rises until the master can no longer tell what it is.
        with suppress(Stalled, Infeasible, NoVerdict, Unbounded):
            start = benders.plus_slack(benders.answered(point.y, schedules), schedules)
            found = restricted.converge(start, gap, give_up=give_up)
            for _ in range(ONE_WAY_ROUNDS):
                if found is None:
                    break
                responses = restricted.on_subproblems(_run_one_way, found.responses)
                if all(map(is_, responses, found.responses)):
                    break
                found = replace(found, cost=restricted.cost_of(found.y, responses), responses=responses)
                if found.has_slack or not np.array_equal(restricted.answered(found.y, responses), found.y):
                    found = restricted.converge(found.y, gap, give_up=give_up)
            return found
        return None
    finally:
        # Slack had to be dear for these schedules alone.
        for subproblem, before in zip(benders.subproblems, prices, strict=True):
            subproblem.hold_schedule(None)
            subproblem.set_prices(before)


def _run_one_way(subproblem: Subproblem, response: Response) -> Response:
    """Where a surplus is worth nothing, lossy flows may run both ways for no gain. The smaller is then shut."""
    problem = subproblem.problem
    for _ in range(len(problem.exclusive)):
        x = np.append(response.x, response.at + response.slack)
        if not (problem.clashes(x).any() and problem.broken_rows(problem.netted(x)).any()):
            break
        subproblem.lp.shut(problem.smaller_sides(x))
        response = subproblem.respond(response.at, response.rates)[0]
    return response


def gains_both_ways(subproblem: Subproblem, relaxed: Response) -> bool:
    problem, x = subproblem.problem, np.append(relaxed.x, relaxed.at + relaxed.slack)
    return bool(problem.clashes(x).any()) and not is_as_good(problem, problem.netted(x), problem.value(x))


def joined(parts: Split, y: np.ndarray, responses: list[Response], watch: Watch) -> np.ndarray | None:
    """The blocks as one solution. Around each broken linking constraint, the steps close by are solved again."""
    whole = parts.whole
    x = whole.netted(parts.assemble(y, [response.x for response in responses]))
    broken = whole.broken_rows(x)
    rows = parts.linking_rows[broken[parts.linking_rows]]
    if broken.sum() > len(rows):
        return None
    if len(rows):
        windows, allowance = Windows(whole), watch.allowance(whole.value(x)) / 10 / len(rows)
        for row in rows:
            if broken[row] and not _mended(windows, x, row, broken, watch, allowance):
                return None
    return x if whole.admits(x) else None


def _mended(windows: Windows, x: np.ndarray, row: int, broken: np.ndarray, watch: Watch, allowance: float) -> bool:
    """Changes x, and clears `broken` for this row and any other that the same window has mended."""
    whole = windows.problem
    columns = whole.matrix[[row]].indices
    columns, steps = columns[whole.block[columns] != MASTER], whole.step.max() + 1
    own = np.isin(whole.block, [MASTER, *whole.block[columns]]) & (whole.step >= 0)
    last, span = steps_spanned(whole, row)
    apart = (whole.step - last) % steps
    # A wide window meets the broken rows of the next boundary, which have to wait their turn.
    waiting = broken.copy()
    waiting[broken] = abs(whole.matrix[broken]) @ (~own & (whole.step >= 0)) > 0
    waiting[row] = False
    for reach in REPAIR_STEPS:
        inside = own & (np.minimum(apart, steps - apart) <= reach + 2 * max(span - 1, 0))
        window, kept = windows.around(x, inside, lambda rows: ~waiting[rows])
        local = watch.child(absolute_gap=allowance)
        with suppress(Infeasible):
            solve_direct(window, local, highs_search(**SMALL_MILP))
        if local.plan is not None:
            x[kept] = local.plan
            broken &= waiting | ~windows.rows_with(inside)
            return True
    return False
