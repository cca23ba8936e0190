"""The duals of a large LP, from its blocks.

Each cut is a dual solution of its block. Their mean, by the shares that the master gives them, is one of the whole.
"""

from concurrent.futures import Executor

import numpy as np

from ies_cli.solve.benders.decompose import Decomposition
from ies_cli.solve.benders.iteration import Stalled
from ies_cli.solve.benders.repair import gains_both_ways
from ies_cli.solve.benders.warm_start import Memory, WarmStart
from ies_cli.solve.problem import Problem
from ies_cli.solve.watch import Watch

PRECISION = 2e-6
# The first steps stay within this share of the known solution, since a short step takes the blocks few iterations.
NEARBY = 0.03


def duals_from_blocks(problem: Problem, x: np.ndarray, watch: Watch, pool: Executor) -> np.ndarray:
    """`x` is at or near the optimum. Where running both ways would pay, a block keeps the directions of x.

    Raises Stalled where blocks are solved as one, and so have no duals of their own.
    """
    search = Decomposition(problem, watch, pool, Memory(warm_start=WarmStart(guess=x)), is_bounded=True)
    benders, master, parts = search.benders, search.master, search.parts
    if any(len(piece.twins) > 1 for piece in parts.pieces):
        raise Stalled
    for block in benders.subproblems:
        block.keeps_duals = True
    y = master.nearest(parts.with_shares(x)[parts.columns])
    lower, upper, reach = master.lower, master.upper, NEARBY * (np.abs(y) + np.median(np.abs(y)) + 1e-3)
    master.confine(np.maximum(lower, y - reach), np.minimum(upper, y + reach))
    point = benders.converge(y, 10 * PRECISION, for_a_plan=False)
    master.confine(lower, upper)
    while True:
        assert point is not None
        point = benders.converge(point.y, PRECISION, for_a_plan=False)
        assert point is not None
        blocks = zip(benders.subproblems, point.responses, parts.pieces, strict=True)
        circling = [(block, piece) for block, response, piece in blocks if gains_both_ways(block, response)]
        if not (circling := [(block, piece) for block, piece in circling if block.held[0] is None]):
            break
        for block, piece in circling:
            block.hold_schedule(x[piece.columns], one_way=True)
    master.minimum()
    duals = np.zeros(len(parts.whole.row_lower))
    duals[parts.rows], shares = master.duals()
    for owner, cut, share in shares:
        assert cut.duals is not None
        duals[parts.pieces[owner].rows] += share * cut.duals
    return duals[: len(problem.row_lower)]
