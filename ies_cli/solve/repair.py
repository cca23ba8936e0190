"""From a design with relaxed operation to a plan that keeps every rule."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ies_cli.solve.benders import Benders, Point, Stalled
from ies_cli.solve.block import Block, Response
from ies_cli.solve.direct import solve_direct
from ies_cli.solve.problem import Infeasible
from ies_cli.solve.split import Split
from ies_cli.solve.watch import Watch


def block_watches(benders: Benders, point: Point, allowance: float) -> list[Watch]:
    """Share out an allowance for error among the blocks, by their costs."""
    sizes = np.array([abs(response.cost) for response in point.responses]) + 1e-9
    shares = (sizes / sizes.sum() + 1 / len(sizes)) / 2
    return [benders.watch.child(absolute_gap=max(allowance * share, 1e-7)) for share in shares]


def schedule(
    benders: Benders, point: Point, allowance: float, starts: list[Response] | None = None
) -> tuple[list[Response] | None, float]:
    """Solve every block with its integers at the point's design. Also gives a bound on the cost of that design."""
    watches = block_watches(benders, point, allowance)
    earlier = [None] * len(watches) if starts is None else [response.x for response in starts]
    found = benders.on_blocks(Block.repair, benders.shares(point.y), point.responses, watches, earlier)
    bound = benders.master.problem.value(point.y) + sum(min(watch.bound, watch.cost) for watch in watches)
    responses = [response for response in found if response is not None]
    return (responses if len(responses) == len(found) else None), bound


def resize(benders: Benders, point: Point, schedules: list[Response], gap: float) -> Point | None:
    """The best sizes for these schedules, with the design's integers as they are."""
    master = benders.master.fork()
    held = master.problem.with_fixed(master.problem.integer, point.y[master.problem.integer])
    master.confine(held.lower, held.upper)
    try:
        for block, relaxed, response in zip(benders.blocks, point.responses, schedules, strict=True):
            block.hold_schedule(response.x, one_way=bool(block.problem.clashes(relaxed.x).any()))
        restricted = replace(benders, master=master, cuts_last=False)
        with suppress(Stalled, Infeasible):
            return restricted.converge(benders.stretched_to(point.y, schedules), gap)
        return None
    finally:
        for block in benders.blocks:
            block.hold_schedule(None)


def joined(parts: Split, y: np.ndarray, responses: list[Response], watch: Watch) -> np.ndarray | None:
    """The blocks as one solution. Where a row between neighbours is broken, they are solved again together."""
    whole = parts.whole
    x = whole.netted(parts.assemble(y, [response.x for response in responses]))
    for row in parts.seams[whole.broken_rows(x)[parts.seams]]:
        blocks = whole.block[whole.matrix[[row]].indices]
        blocks = np.unique(blocks[blocks >= 0])
        for chosen in (blocks[-1:], blocks):
            if whole.broken_rows(x)[row]:
                around, columns = whole.around(x, np.isin(whole.block, chosen))
                local = watch.child(absolute_gap=watch.allowance(whole.value(x)) / (4 * len(parts.pieces)))
                with suppress(Infeasible):
                    solve_direct(around, local)
                x[columns] = x[columns] if local.plan is None else local.plan
    return x if whole.admits(x) else None
