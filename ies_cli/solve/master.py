"""The master: the shared columns, and under each block's cost the cuts found so far."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy import sparse

from ies_cli.solve.block import Cut
from ies_cli.solve.direct import highs_search
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import Infeasible, Problem, Unbounded
from ies_cli.solve.watch import Watch

MAX_WIDENINGS = 8
MASTER_MILP = {"mip_heuristic_run_feasibility_jump": False, "mip_max_nodes": 2000, "mip_allow_restart": False}


class Master:
    def __init__(self, problem: Problem, shared: list[np.ndarray], reach: float) -> None:
        """Columns without a bound are held within `reach` of 0, which is widened whenever it makes a difference."""
        self.problem, self.shared, self.reach = problem, shared, reach
        self.size = problem.size
        self.with_blocks = problem.without_logic().with_columns(len(shared), cost=1, lower=-np.inf)
        self.cuts = sparse.csr_array((0, self.with_blocks.size))
        self.intercepts = np.empty(0)
        self.owners = np.empty(0, int)
        self.lp = Highs(self.with_blocks.relaxed(), presolve="off")
        self.widenings = 0
        self.confine(problem.lower, problem.upper)

    def fork(self) -> "Master":
        """A copy, for cuts that hold only in part of the problem."""
        copy = Master(self.problem, self.shared, self.reach)
        copy._append(self.cuts, self.intercepts, self.owners)
        return copy

    def confine(self, lower: np.ndarray, upper: np.ndarray) -> None:
        self.lower, self.upper = lower, upper
        low = np.where(np.isinf(lower), np.minimum(upper, 0) - self.reach, lower)
        high = np.where(np.isinf(upper), np.maximum(lower, 0) + self.reach, upper)
        self.lp.set_bounds(np.arange(self.size), low, high)

    def widen(self) -> None:
        self.widenings += 1
        if self.widenings > MAX_WIDENINGS:
            raise Unbounded
        self.reach *= 8
        self.confine(self.lower, self.upper)

    def add(self, cuts: Iterable[tuple[int, Cut]]) -> None:
        if not (pairs := list(cuts)):
            return
        columns = [np.append(self.shared[index], self.size + index) for index, _ in pairs]
        values = np.concatenate([np.append(-cut.slope, 1) for _, cut in pairs])
        starts = np.cumsum([0, *map(len, columns)])
        rows = sparse.csr_array((values, np.concatenate(columns), starts), shape=(len(pairs), self.with_blocks.size))
        rows.data[np.abs(rows.data) < 1e-9] = 0
        rows.eliminate_zeros()
        self._append(rows, np.array([cut.intercept for _, cut in pairs]), np.array([index for index, _ in pairs]))

    def _append(self, rows: sparse.csr_array, intercepts: np.ndarray, owners: np.ndarray) -> None:
        self.cuts = sparse.vstack([self.cuts, rows], format="csr")
        self.intercepts, self.owners = np.append(self.intercepts, intercepts), np.append(self.owners, owners)
        self.lp.add_rows(rows, intercepts, np.full(len(intercepts), np.inf))

    def _heights(self, y: np.ndarray) -> np.ndarray:
        return self.intercepts - self.cuts @ np.append(y, np.zeros(len(self.shared)))

    def estimates(self, y: np.ndarray) -> np.ndarray:
        """What the cuts say of each block's cost at y."""
        highest = np.full(len(self.shared), -np.inf)
        np.maximum.at(highest, self.owners, self._heights(y))
        return highest

    def minimum(self) -> tuple[np.ndarray, float, bool]:
        """The relaxed minimum, its value, and whether that is a true bound: one that `reach` has no part in."""
        for _ in range(MAX_WIDENINGS):
            try:
                self.lp.run()
                break
            except Infeasible:
                Highs(
                    replace(self.problem.relaxed(), cost=np.zeros(self.size), lower=self.lower, upper=self.upper)
                ).run()
                self.widen()
        else:
            raise Unbounded
        pull = self.lp.reduced_costs[: self.size]
        held = (np.isinf(self.upper) & (pull < -1e-7)) | (np.isinf(self.lower) & (pull > 1e-7))
        return self.lp.x[: self.size].clip(self.lower, self.upper), self.lp.objective, not held.any()

    def nearest(self, y: np.ndarray) -> np.ndarray:
        """A point close to y that keeps the master's own rows and bounds."""
        confined = replace(self.problem.relaxed(), lower=self.lower, upper=self.upper)
        if confined.admits(clipped := y.clip(self.lower, self.upper)):
            return clipped
        weights = 1 / (np.abs(y) + 1)
        # Too much of a size costs little, and too little may leave a block without a solution.
        problem = replace(confined, cost=np.zeros(self.size)).with_columns(
            2 * self.size, cost=np.append(weights, 4 * weights)
        )
        identity = sparse.eye_array(self.size)
        highs = Highs(problem.with_rows(sparse.hstack([identity, -identity, identity]), y, y))
        highs.run()
        return highs.x[: self.size].clip(self.lower, self.upper)

    def integer_minimum(self, watch: Watch, near: Iterable[np.ndarray], start: np.ndarray | None) -> np.ndarray | None:
        """The best design by the cuts. The watch is left with a bound. Cuts that never came into play are left out."""
        keep = np.zeros(len(self.owners), bool)
        for y in near:
            estimates = self.estimates(y)[self.owners]
            keep |= self._heights(y) >= estimates - 1e-4 * np.abs(estimates)
        milp = self.with_blocks.with_rows(self.cuts[keep], self.intercepts[keep], np.inf)
        free = np.full(len(self.shared), np.inf)
        milp = replace(milp, lower=np.append(self.lower, -free), upper=np.append(self.upper, free))
        full_start = None if start is None else np.append(start, self.estimates(start))
        x = highs_search(**MASTER_MILP)(milp, watch, full_start, lambda _: None)
        watch.check()
        return None if x is None else np.where(self.problem.integer, x[: self.size].round(), x[: self.size])

    def narrowed(self, columns: np.ndarray, ceiling: float, watch: Watch) -> tuple[np.ndarray, np.ndarray] | None:
        """Bounds outside which the cuts put the cost above the ceiling. None if they do so everywhere."""
        lower, upper = self.lower.copy(), self.upper.copy()
        free = np.full(len(self.shared), np.inf)
        relaxed = replace(self.with_blocks.relaxed(), lower=np.append(lower, -free), upper=np.append(upper, free))
        relaxed = relaxed.with_rows(self.cuts, self.intercepts, np.inf)
        relaxed = relaxed.with_rows(sparse.csr_array(relaxed.cost[None]), -np.inf, ceiling - relaxed.offset)
        highs = Highs(replace(relaxed, cost=np.zeros(relaxed.size), offset=0), presolve="off", simplex_strategy=4)
        try:
            highs.run()
        except Infeasible:
            return None
        unknown = {1: np.ones(self.size, bool), -1: np.ones(self.size, bool)}
        for column in columns:
            for sense, ends in ((1, lower), (-1, upper)):
                if unknown[sense][column]:
                    watch.check()
                    highs.set_costs(np.array([column]), np.array([float(sense)]))
                    try:
                        highs.run()
                    except (Unbounded, Infeasible):
                        continue
                    y = highs.x[: self.size]
                    ends[column] = y[column] - sense * 1e-6 * (1 + abs(y[column]))
                    unknown[1] &= y > self.lower
                    unknown[-1] &= y < self.upper
            highs.set_costs(np.array([column]), np.zeros(1))
        integer = self.problem.integer
        lower, upper = np.where(integer, np.ceil(lower), lower), np.where(integer, np.floor(upper), upper)
        return None if (lower > upper).any() else (np.maximum(lower, self.lower), np.minimum(upper, self.upper))
