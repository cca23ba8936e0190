"""The master: the linking variables, and under each subproblem's cost the cuts found so far."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse

from ies_cli.solve.benders.hull import by_cases
from ies_cli.solve.benders.subproblem import Cut
from ies_cli.solve.bounds.derived import LOOSE, USELESS
from ies_cli.solve.bounds.implied import tightened
from ies_cli.solve.bounds.logic import linearise, needing_bounds
from ies_cli.solve.direct import NO_HEURISTICS, highs_search, solved_part_by_part
from ies_cli.solve.highs import Highs, NoVerdict, check_feasible
from ies_cli.solve.problem import TOLERANCE, UNTIMED, Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.watch import Watch

MAX_WIDENINGS = 8
# A cut that has been slack in so many solves in a row is dropped.
MAX_IDLE = 30
MASTER_MILP: dict[str, Any] = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_max_nodes": 2000,
    "mip_allow_restart": False,
}
QUICK_MILP = {"mip_max_nodes": 50, "mip_heuristic_run_rins": False, "mip_heuristic_run_root_reduced_cost": False}
# With so many cuts each node is slow, and a search around the best design slower.
MANY_CUTS, MOST_NODES = 700, 6000
# So it is with so many binaries in the bills, and with twice as many a search gains next to nothing.
MANY_TIERS = 47
LARGE_MILP = QUICK_MILP | NO_HEURISTICS
STEEPEST = 100


def _levels(cuts: sparse.csr_array) -> np.ndarray:
    """A steep cut has a dual so small that its wrong sign passes for zero, and the solver would stop too soon."""
    if not cuts.shape[0]:
        return np.empty(0)
    return np.minimum(1, STEEPEST / np.maximum.reduceat(np.abs(cuts.data), cuts.indptr[:-1]))


def _levelled(cuts: sparse.csr_array, intercepts: np.ndarray) -> tuple[sparse.csr_array, np.ndarray]:
    factor, levelled = _levels(cuts), cuts.copy()
    levelled.data *= np.repeat(factor, np.diff(cuts.indptr))
    return levelled, intercepts * factor


class Master:
    def __init__(self, problem: Problem, linking: list[np.ndarray], reach: float, unit: float, scale: float) -> None:
        """Columns without a bound are held within `reach` of 0, which is widened whenever it makes a difference.

        Inside, money is counted in `unit`s, because the solver's tolerances are absolute. A switch whose bound is loose
        against the `scale` has no row in the problem, and gets one only where the integers are searched.
        """
        self.problem, self.linking, self.reach, self.unit, self.scale = problem, linking, reach, unit, scale
        self.size = problem.size
        self.is_linking = np.isin(np.arange(self.size), np.concatenate(linking))
        self.in_bills = (problem.step == UNTIMED) & ~self.is_linking
        """The columns that only add up what the blocks draw, such as the kWh in a tier and whether it is reached."""
        self.tiers = len(np.intersect1d(np.flatnonzero(problem.open_integers & self.in_bills), problem.switches[:, 1]))
        scaled = replace(problem.without_logic(), cost=problem.cost / unit, offset=problem.offset / unit)
        self.with_blocks = scaled.with_columns(len(linking), cost=1, lower=-np.inf)
        self.cuts = sparse.csr_array((0, self.with_blocks.size))
        self.intercepts = np.empty(0)
        self.owners = np.empty(0, int)
        self.idle = np.empty(0, int)
        self.sources: list[Cut] = []
        self.pinned: set[int] = set()
        self.lp = Highs(self.with_blocks.relaxed(), presolve="off", dual_feasibility_tolerance=1e-9)
        self.widenings, self.most_nodes = 0, MOST_NODES
        self.confine(problem.lower, problem.upper)

    @property
    def is_large(self) -> bool:
        return self.cuts.shape[0] > MANY_CUTS or self.tiers > MANY_TIERS

    def fork(self) -> "Master":
        """A copy, for cuts that hold only in part of the problem."""
        copy = Master(self.problem, self.linking, self.reach, self.unit, self.scale)
        copy.most_nodes = self.most_nodes
        copy._append(self.cuts, self.intercepts, self.owners, self.sources)
        return copy

    def switched_off(self, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
        """The upper bounds, with what lies behind a switch that they hold at 0."""
        (switched, switch), upper = self.problem.switches.T, upper.copy()
        off = upper[switch] == 0
        np.minimum.at(upper, switched[off], np.maximum(self.problem.switch_base, lower[switched])[off])
        return upper

    def confine(self, lower: np.ndarray, upper: np.ndarray) -> None:
        self.lower, self.upper = lower, (upper := self.switched_off(lower, upper))
        low = np.where(np.isinf(lower), np.minimum(upper, 0) - self.reach, lower)
        high = np.where(np.isinf(upper), np.maximum(lower, 0) + self.reach, upper)
        self.lp.set_bounds(np.arange(self.size), low, high)

    @contextmanager
    def holding(self, y: np.ndarray) -> Iterator[None]:
        """For a while, with the integers of y."""
        before = self.lower, self.upper
        self.confine(*(np.where(self.problem.integer, y.round(), each) for each in before))
        try:
            yield
        finally:
            self.confine(*before)

    def widen(self) -> None:
        self.widenings += 1
        if self.widenings > MAX_WIDENINGS:
            raise Unbounded
        self.reach *= 8
        self.confine(self.lower, self.upper)

    def add(self, cuts: Iterable[tuple[int, Cut]]) -> None:
        if not (pairs := list(cuts)):
            return
        columns = [np.append(self.linking[index], self.size + index) for index, _ in pairs]
        values = np.concatenate([np.append(-cut.slope / self.unit, 1) for _, cut in pairs])
        starts = np.cumsum([0, *map(len, columns)])
        rows = sparse.csr_array((values, np.concatenate(columns), starts), shape=(len(pairs), self.with_blocks.size))
        rows.data[np.abs(rows.data) < 1e-11] = 0
        rows.eliminate_zeros()
        intercepts = np.array([cut.intercept for _, cut in pairs]) / self.unit
        self._append(rows, intercepts, np.array([index for index, _ in pairs]), [cut for _, cut in pairs])

    def _append(self, rows: sparse.csr_array, intercepts: np.ndarray, owners: np.ndarray, sources: list[Cut]) -> None:
        self.sources += sources
        self.cuts = sparse.vstack([self.cuts, rows], format="csr")
        self.intercepts, self.owners = np.append(self.intercepts, intercepts), np.append(self.owners, owners)
        self.idle = np.append(self.idle, np.zeros(len(owners), int))
        self.lp.add_rows(*_levelled(rows, intercepts), np.full(len(intercepts), np.inf))

    def pin_cuts(self) -> None:
        """Those that hold up the minimum now are kept, however long they are idle under one design or another."""
        self.pinned |= {id(cut) for cut in compress(self.sources, self.idle <= MAX_IDLE // 3)}

    def forget_idle_cuts(self) -> None:
        stale = (self.idle > MAX_IDLE) & np.array([id(cut) not in self.pinned for cut in self.sources], bool)
        if stale.sum() > max(50, len(stale) / 4):
            self.lp.delete_rows(len(self.problem.row_lower) + np.flatnonzero(stale))
            self.cuts, self.intercepts = self.cuts[~stale], self.intercepts[~stale]
            self.owners, self.idle = self.owners[~stale], self.idle[~stale]
            self.sources = list(compress(self.sources, ~stale))

    def estimates(self, y: np.ndarray) -> np.ndarray:
        """What the cuts say of each subproblem's cost at y."""
        highest = np.full(len(self.linking), -np.inf)
        np.maximum.at(highest, self.owners, self.intercepts - self.cuts @ np.append(y, np.zeros(len(self.linking))))
        return highest * self.unit

    def minimum(self) -> tuple[np.ndarray, float, bool]:
        """The relaxed minimum, its value, and whether that is a true bound: one that `reach` has no part in."""
        while True:
            try:
                self.lp.run()
                break
            except Infeasible:
                check_feasible(self._confined())
                self.widen()
        x, reduced_costs, _ = self.lp.solution_and_duals()
        pull = reduced_costs[: self.size]
        self.idle = np.where(self.cuts @ x - self.intercepts > 1e-6, self.idle + 1, 0)
        held = (np.isinf(self.upper) & (pull < -1e-11)) | (np.isinf(self.lower) & (pull > 1e-11))
        return x[: self.size].clip(self.lower, self.upper), self.lp.objective * self.unit, not held.any()

    def balanced_slopes(self, y: np.ndarray) -> list[np.ndarray]:
        """For each subproblem, the mean of its cuts by their duals at the minimum with the integers of y.

        These balance each other and the costs, so whatever a new cut of such a slope gains, the bound gains too.
        """
        with self.holding(y):
            self.minimum()
            shares = self.duals()[1]
        slopes = [np.zeros(len(columns)) for columns in self.linking]
        for owner, cut, share in shares:
            slopes[owner] += share * cut.slope
        return slopes

    def duals(self) -> tuple[np.ndarray, list[tuple[int, Cut, float]]]:
        """At the last minimum: those of its own rows, and the share that each cut has in its subproblem's cost."""
        own, of_cuts = np.split(self.lp.solution_and_duals()[2], [len(self.problem.row_lower)])
        shares = of_cuts * _levels(self.cuts)
        return own * self.unit, [(self.owners[i], self.sources[i], shares[i]) for i in np.flatnonzero(shares > 0)]

    def _confined(self) -> Problem:
        return replace(self.problem.relaxed(), lower=self.lower, upper=self.upper)

    def _with_cuts(self) -> Problem:
        free = np.full(len(self.linking), np.inf)
        problem = self.with_blocks.with_rows(*_levelled(self.cuts, self.intercepts), np.inf)
        return replace(problem, lower=np.append(self.lower, -free), upper=np.append(self.upper, free))

    def nearest(self, y: np.ndarray) -> np.ndarray:
        """A point close to y that keeps the master's own rows and bounds."""
        if self._confined().admits(clipped := y.clip(self.lower, self.upper)):
            return clipped
        weights = 1 / (np.abs(y) + 1)
        # Too much of a size costs little, and too little may leave a block without a solution.
        problem = replace(self._confined(), cost=np.zeros(self.size))
        problem = problem.with_columns(2 * self.size, cost=np.append(weights, 4 * weights))
        identity = sparse.eye_array(self.size)
        highs = Highs(problem.with_rows(sparse.hstack([identity, -identity, identity]), y, y))
        highs.run()
        return highs.x[: self.size].clip(self.lower, self.upper)

    def billed(self, y: np.ndarray) -> np.ndarray:
        """y with the least bills for its linking variables, integers and all; or as it is, if they break a limit."""
        return self.cheapest_around(y, self.in_bills)

    def with_most_switches_on(self, y: np.ndarray, off: np.ndarray) -> np.ndarray:
        """Where switches exclude each other, those with most behind them in y. The other integers are close to y."""
        own, (switched, switch) = self._confined().with_bounds(off, self.lower[off], 0), self.problem.switches.T
        is_whole = self.problem.integer & (np.abs(y - y.round()) < TOLERANCE)
        cost = np.where(is_whole, np.where(y.round() > own.lower, -0.5, 0.5), 0)
        cost[switch] = -1 - y[switched] / self.scale
        highs = Highs(replace(own, cost=np.where(np.isfinite(own.upper), cost, 0), integer=self.problem.integer))
        highs.run()
        return highs.x

    def cheapest_around(self, y: np.ndarray, free: np.ndarray) -> np.ndarray:
        with suppress(Infeasible, Unbounded, NeedsBound, NoVerdict):
            bills, columns = self.problem.around(y, free)
            if (x := solved_part_by_part(tightened(bills, needing_bounds(bills)))) is not None:
                y = y.copy()
                y[columns] = x
        return y

    def unbounded_switches(self, factor: float) -> np.ndarray:
        """The columns behind an open switch whose upper bound is so many times the scale, or more."""
        switched, switch = self.problem.switches.T
        return np.unique(switched[(self.lower < self.upper)[switch] & (self.upper[switched] >= factor * self.scale)])

    def integer_minimum(
        self, allowance: float, watch: Watch, near: np.ndarray, bills: bool = True
    ) -> tuple[np.ndarray | None, float]:
        """The best design by the cuts, and a bound. Where a switch has no limit, it is sought `near`, with no bound.

        The search ends as soon as its bound proves the plan on the watch, and starts from `near` if it can.
        Without `bills`, their integers stay relaxed.
        """
        search, problem = watch.child(absolute_gap=allowance / self.unit), self._with_cuts()
        guessed = self.unbounded_switches(LOOSE if watch.plan is None else USELESS)
        guess = np.minimum(2 * np.maximum(near[guessed], self.scale), self.upper[guessed])
        if self.is_large and watch.plan is not None and not len(guessed):
            search.enough = (watch.cost - 0.99 * watch.allowance(watch.cost)) / self.unit
        switches = {"switches": self.problem.switches, "switch_base": self.problem.switch_base}
        problem = replace(problem.with_bounds(guessed, self.lower[guessed], guess), **switches)  # type: ignore[arg-type]
        problem = linearise(problem)
        if not bills:
            problem = replace(problem, integer=problem.integer & ~np.pad(self.in_bills, (0, len(self.linking))))
        start = np.append(near, self.estimates(near) / self.unit)
        options = MASTER_MILP | (QUICK_MILP if watch.effort else {})
        if self.is_large:
            is_brief = watch.effort or (self.tiers > 2 * MANY_TIERS and not watch.insists)
            options |= LARGE_MILP | ({} if is_brief else {"mip_max_nodes": self.most_nodes})
        try:
            x, is_open = None, True
            if bills and self.is_large and (hull := by_cases(problem.without_logic())).size > problem.size:
                x = self._billed_minimum(hull, search, options)
                is_open = x is None or (watch.insists and not search.done and search.bound < search.enough)
            if is_open:
                start = start if x is None or problem.value(start) < problem.value(x) else x
                x = highs_search(**options)(problem, search, start if problem.admits(start) else None, lambda _: None)
        except Infeasible:
            if len(guessed):
                raise NeedsBound(guessed) from None
            raise
        watch.check()
        y = None if x is None else np.where(self.problem.integer, x[: self.size].round(), x[: self.size])
        return y, -np.inf if len(guessed) else search.bound * self.unit

    def _billed_minimum(self, hull: Problem, search: Watch, options: dict[str, Any]) -> np.ndarray | None:
        """The hull's minimum, with each month in the tiers that it reaches there."""
        search.work.append(len(hull.row_lower))
        if (x := highs_search(**options)(hull, search, None, lambda _: None)) is None:
            return None
        y = self.billed(np.where(hull.integer, x.round(), x)[: self.size])
        x = np.append(y, self.estimates(y) / self.unit)
        if self.problem.admits(y):
            search.offer(self.with_blocks.value(x), x)
        return search.plan

    def narrowed(self, columns: np.ndarray, ceiling: float, watch: Watch) -> tuple[np.ndarray, np.ndarray] | None:
        """Bounds outside which the cuts put the cost above the ceiling. None if they do so everywhere."""
        lower, upper = self.lower.copy(), self.upper.copy()
        relaxed = self._with_cuts().relaxed()
        relaxed = relaxed.with_rows(sparse.csr_array(relaxed.cost[None]), -np.inf, ceiling / self.unit - relaxed.offset)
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
