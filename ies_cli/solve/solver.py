"""The way into the solver: one object that solves a problem, and then others like it faster."""

import gc
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from math import inf
from time import monotonic

import numpy as np

from ies_cli.execution.executor import usable_cores
from ies_cli.options import Method
from ies_cli.solve.benders.warm_start import Memory, WarmStart
from ies_cli.solve.bounds.derived import affordable
from ies_cli.solve.bounds.implied import tightened
from ies_cli.solve.bounds.logic import linearise, needing_bounds, with_one_way_binaries
from ies_cli.solve.external import external_search, silenced
from ies_cli.solve.problem import Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.search import Search, method_for
from ies_cli.solve.specks import remove_specks
from ies_cli.solve.threads import in_background, solver_pool
from ies_cli.solve.watch import Stopped, Watch, relative_gap

# How long a search is given to hand over its last result once told to stop.
GRACE_SECONDS = 0.4
OTHER_SOLVERS_GRACE_SECONDS = 10
# A search that is cut short without a plan gets as long again to make one, up to so many seconds, for this gap.
OVERTIME_SECONDS, HASTY_GAP = 5, 0.1
COLLECTED_COLUMNS = 30_000


@dataclass(frozen=True)
class Outcome:
    x: np.ndarray | None
    cost: float
    bound: float
    proven: bool = False
    """The search ran to its end."""
    interrupted: bool = False
    method: str = ""
    seconds: float = 0
    stalled: bool = False

    def whole(self) -> "Outcome":
        """For a step of a study, where a solve that Ctrl-C cut short is of no use."""
        if self.interrupted:
            raise KeyboardInterrupt
        return self

    @property
    def gap(self) -> float:
        return relative_gap(self.cost, self.bound)


class Solver:
    def __init__(self, method: Method = "auto", solver: str = "highs", threads: int | None = None) -> None:
        self.method: Method = method if solver == "highs" else "direct"
        self.search = None if solver == "highs" else external_search(solver)
        self.threads = threads or usable_cores()
        self.memory = Memory()

    def solve(
        self,
        problem: Problem,
        gap: float,
        time_limit: float | None = None,
        start: np.ndarray | None = None,
        known_bound: float = -inf,
        progress: Callable[[Watch], None] | None = None,
        effort: int | None = None,
        patience: float = inf,
        specks: np.ndarray | None = None,
    ) -> Outcome:
        """Raises Infeasible, Unbounded or NeedsBound. After Ctrl-C it returns what it has.

        `specks` has for each column the amount above its least which is not worth having, if the gap allows that.

        The search runs in a thread of its own, because HiGHS can go many seconds without looking up from its work.
        """
        began = monotonic()
        watch = Watch(gap, deadline=began + (time_limit or inf), bound=known_bound, effort=effort, patience=patience)
        watch.overtime = overtime = Watch(HASTY_GAP, effort=1)
        if start is not None and len(start) == problem.size and problem.admits(start):
            watch.offer(problem.value(start), start)

        if problem.size > COLLECTED_COLUMNS:
            # HiGHS models of earlier solves hang in cycles, and Python does not see how large they are.
            gc.collect()

        def work() -> None:
            if not watch.done:
                self._search(problem, watch, specks)

        interrupted = proven = False
        # Ctrl-C may come before the thread has reported that it runs.
        finished: Future[None] = Future()
        with silenced() if self.search else nullcontext():
            try:
                finished = in_background(work)
                # Another solver hands over nothing until it ends, which its own time limit sees to.
                grace = OTHER_SOLVERS_GRACE_SECONDS if self.search else 0
                while not finished.done() and monotonic() <= watch.deadline + grace:
                    wait([finished], timeout=0.1)
                    if progress:
                        progress(watch)
            except KeyboardInterrupt:
                interrupted = True
            watch.stop.set()
            extra = min(monotonic() - began, OVERTIME_SECONDS) if watch.plan is None else 0
            try:
                with suppress(Stopped, TimeoutError):
                    finished.result(timeout=GRACE_SECONDS + extra)
                    proven = True
            except KeyboardInterrupt:
                interrupted = True
            overtime.stop.set()
            if overtime.plan is not None:
                watch.offer(overtime.cost, overtime.plan)
                watch.prove(overtime.bound)
        if not proven:
            # The abandoned search may still hold the subproblems.
            self.forget()
        cost, x = watch.best
        method = method_for(problem, self.method)
        proven = watch.done or (proven and (effort is None or x is None))
        return Outcome(x, cost, min(watch.bound, cost), proven, interrupted, method, monotonic() - began, watch.stalled)

    def forget(self) -> None:
        self.memory = Memory()

    def warm_start(self) -> WarmStart:
        return self.memory.warm_start

    def start_from(self, warm_start: WarmStart) -> None:
        self.memory.warm_start = warm_start

    def written_out(self, problem: Problem) -> tuple[Problem, np.ndarray]:
        """The problem with its logic as rows, and the columns whose one-way rule no bound could be found for."""
        bounded = tightened(problem, np.union1d(needing_bounds(problem), problem.exclusive))
        unbounded = np.isinf(bounded.upper)
        if unbounded[needing_bounds(problem)].any() or unbounded[problem.exclusive].any():
            with suppress(NeedsBound, Infeasible, Unbounded):
                bounded = affordable(bounded, Watch(gap=0.05), self._run, np.flatnonzero(unbounded))
                bounded = tightened(bounded, np.unique(problem.exclusive))
        guarded = np.isfinite(bounded.upper[problem.exclusive]).all(axis=1)
        left_out = problem.exclusive[~guarded]
        milp = with_one_way_binaries(linearise(bounded), problem.exclusive[guarded])
        return milp, left_out[np.isinf(bounded.upper[left_out])]

    def _search(self, problem: Problem, watch: Watch, specks: np.ndarray | None) -> None:
        with solver_pool(self.threads) as pool:
            search = Search(self.method, self.search, pool, self.memory, self.threads)
            try:
                search.run(problem, watch)
            except Stopped:
                search.hurry(watch)
                raise
            if specks is not None and watch.plan is not None:
                remove_specks(problem, watch, specks, partial(search.without, problem, watch))

    def _run(self, problem: Problem, watch: Watch) -> None:
        with solver_pool(self.threads) as pool:
            Search(self.method, self.search, pool, self.memory).run_bounded(problem, watch)
