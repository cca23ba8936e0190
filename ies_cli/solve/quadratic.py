"""A linear problem with a pull on some of its columns, solved by PIQP for pull after pull."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ies_cli.solve.bounds.implied import relaxation
from ies_cli.solve.highs import NoVerdict, check_feasible
from ies_cli.solve.problem import TOLERANCE, Infeasible, Problem

ACCURACY = 1e-5


class Quadratic:
    def __init__(self, problem: Problem, pulled: np.ndarray) -> None:
        """Integers are relaxed. What is fixed is taken out, as PIQP has no presolve."""
        import piqp

        whole = relaxation(problem)
        lower, upper, rows = _presolved(whole)
        self.free, self.pulled, self.x = lower < upper, pulled, np.where(lower < upper, 0, lower)
        self.whole, self.row_count = replace(whole, lower=lower, upper=upper), len(problem.row_lower)
        shift, matrix = whole.matrix @ self.x, whole.matrix[:, self.free]
        low, high = whole.row_lower - shift, whole.row_upper - shift
        self.equal = rows & (low == high)
        ranged = rows & ~self.equal
        self.scale = np.abs(whole.cost[self.free]).mean() if whole.cost[self.free].any() else 1.0
        self.solver = piqp.SparseSolver()
        settings = self.solver.settings
        settings.eps_abs = settings.eps_duality_gap_abs = 10 * ACCURACY
        settings.eps_rel = settings.eps_duality_gap_rel = ACCURACY
        self.solved = piqp.PIQP_SOLVED
        self.rules = (
            *(sparse.csc_matrix(matrix[self.equal]), low[self.equal]),
            *(sparse.csc_matrix(matrix[ranged]), low[ranged], high[ranged]),
            *(lower[self.free], upper[self.free]),
        )

    def solve(self, strengths: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least of cost + strength / 2 x (column - target)², and what a unit more in each equation would cost."""
        x, duals = self.x.copy(), np.zeros(len(self.equal))
        if not self.free.any():
            return x, duals[: self.row_count]
        curvature, cost = np.zeros(len(x)), self.whole.cost.copy()
        curvature[self.pulled] = strengths
        cost[self.pulled] -= strengths * targets
        cost = cost[self.free] / self.scale
        # An update would be a little faster, but its answer would depend on the solves before.
        self.solver.setup(sparse.diags(curvature[self.free] / self.scale, format="csc"), cost, *self.rules)
        if self.solver.solve() != self.solved:
            # PIQP seldom proves that there is no answer. HiGHS does, and otherwise a rough answer will do for one step.
            check_feasible(self.whole)
            if not np.isfinite(self.solver.result.x).all():
                raise NoVerdict("PIQP could not solve a quadratic problem")
        x[self.free] = self.solver.result.x
        duals[self.equal] = -self.scale * self.solver.result.y
        return x.clip(self.whole.lower, self.whole.upper), duals[: self.row_count]


def _presolved(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Bounds in place of inequalities on one free column, and a mask of the rows that remain."""
    matrix, lower, upper = problem.matrix.copy(), problem.lower.copy(), problem.upper.copy()
    matrix.eliminate_zeros()
    rows = np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
    while True:
        free = lower < upper
        shift, counts = matrix @ np.where(free, 0, lower), (matrix != 0) @ free.astype(int)
        low, high = problem.row_lower - shift, problem.row_upper - shift
        if (np.maximum(low, -high)[counts == 0] > 10 * TOLERANCE).any():
            raise Infeasible
        single = rows & (counts == 1) & (low < high)
        rows &= (counts > 0) & ~single
        if not single.any():
            return lower, upper, rows
        entries = sparse.coo_array(matrix[single].multiply(free))
        entries.eliminate_zeros()
        ends = np.sort(np.stack([low[single], high[single]])[:, entries.row] / entries.data, axis=0)
        np.maximum.at(lower, entries.col, ends[0])
        np.minimum.at(upper, entries.col, ends[1])
        if (lower > upper + 10 * TOLERANCE).any():
            raise Infeasible
        upper = np.where(upper - lower < TOLERANCE, lower, upper)
