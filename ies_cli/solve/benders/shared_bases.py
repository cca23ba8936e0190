"""Large subproblems that start from each other's bases.

The simplex method's work grows faster than a block does. After a long step of the design, a block is much nearer to
the new basis of a like block, such as the same day in another scenario, than to its own old one.
"""

from concurrent.futures import Executor

import numpy as np

from ies_cli.solve.benders.subproblem import Cut, Response, Subproblem
from ies_cli.solve.threads import each_on
from ies_cli.solve.watch import Watch

LARGE_ROWS = 3_500
# A step is long if it took a block more iterations than this share of its rows.
LONG_STEP = 0.1
# Blocks are alike if their right-hand sides differ by at most this share.
ALIKE = 0.25


class SharedBases:
    def __init__(self, subproblems: list[Subproblem]) -> None:
        self.subproblems, self.leader_of = subproblems, dict[int, int]()
        leaders: dict[tuple, list[tuple[int, np.ndarray]]] = {}
        for index, problem in enumerate(each.problem for each in subproblems):
            if problem.matrix.shape[0] >= LARGE_ROWS:
                alike = leaders.setdefault((problem.matrix.shape, problem.matrix.indices.tobytes()), [])
                sides = np.nan_to_num(problem.row_upper, posinf=0)
                apart = [(np.abs(sides - other).sum(), leader) for leader, other in alike]
                if apart and min(apart)[0] <= ALIKE * np.abs(sides).sum():
                    self.leader_of[index] = min(apart)[1]
                else:
                    alike.append((index, sides))

    def respond(
        self, linking: list[np.ndarray], rates: list[np.ndarray], pool: Executor, watch: Watch
    ) -> list[tuple[Response, Cut]]:
        found: dict[int, tuple[Response, Cut]] = {}

        def solve(index: int) -> None:
            watch.check()
            found[index] = self.subproblems[index].respond(linking[index], rates[index])

        each_on(pool, solve, [index for index in range(len(self.subproblems)) if index not in self.leader_of])
        for index, leader in self.leader_of.items():
            lp = self.subproblems[leader].lp.api
            if lp.getInfoValue("simplex_iteration_count")[1] > LONG_STEP * lp.getNumRow():
                # HiGHS passes over a basis of another shape.
                self.subproblems[index].lp.api.setBasis(lp.getBasis())
        each_on(pool, solve, self.leader_of)
        return [found[index] for index in range(len(self.subproblems))]
