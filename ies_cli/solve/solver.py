"""The way into the solver: one object that solves a problem, and then others like it faster."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from math import inf
from time import monotonic

import numpy as np

from ies_cli.execution.executor import usable_cores
from ies_cli.options import Method
from ies_cli.solve.benders.decompose import solve_decomposed
from ies_cli.solve.benders.warm_start import Memory, WarmStart
from ies_cli.solve.bounds.derived import affordable, solve_with_derived_bounds
from ies_cli.solve.bounds.implied import tightened
from ies_cli.solve.bounds.logic import linearise, needing_bounds, with_one_way_binaries
from ies_cli.solve.direct import solve_direct
from ies_cli.solve.external import external_search, silenced
from ies_cli.solve.problem import MASTER, Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.threads import in_background, solver_pool
from ies_cli.solve.watch import Stopped, Watch, relative_gap

# Below these sizes, the subproblems cost more to set up than they save.
SMALL_LP_COLUMNS = 12_000
SMALL_MILP_COLUMNS = 1_500
# How long a search is given to hand over its last result once told to stop.
GRACE_SECONDS = 0.4
OTHER_SOLVERS_GRACE_SECONDS = 10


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

    def whole(self) -> "Outcome":
        """For a step of a study, where a solve that Ctrl-C cut short is of no use."""
        if self.interrupted:
            raise KeyboardInterrupt
        return self

    @property
    def gap(self) -> float:
        return relative_gap(self.cost, self.bound)


def best_method(problem: Problem) -> Method:
    is_integer = problem.open_integers.any()
    small = problem.size < (SMALL_MILP_COLUMNS if is_integer else SMALL_LP_COLUMNS)
    return "direct" if small or len(np.unique(problem.block[problem.block != MASTER])) < 3 else "decompose"


class Solver:
    def __init__(self, method: Method = "auto", solver: str = "highs", threads: int | None = None) -> None:
        self.method = method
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
    ) -> Outcome:
        """Raises Infeasible, Unbounded or NeedsBound. After Ctrl-C it returns what it has.

        The search runs in a thread of its own, because HiGHS can go many seconds without looking up from its work.
        """
        began = monotonic()
        watch = Watch(gap, deadline=began + (time_limit or inf), bound=known_bound, effort=effort)
        if start is not None and len(start) == problem.size and problem.admits(start):
            watch.offer(problem.value(start), start)

        def work() -> None:
            if not watch.done:
                solve_with_derived_bounds(problem, watch, self._run)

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
            with suppress(Stopped, TimeoutError):
                finished.result(timeout=GRACE_SECONDS)
                proven = True
        if not proven:
            # The abandoned search may still hold the subproblems.
            self.memory = Memory()
        cost, x = watch.best
        method = self.method_for(problem)
        proven = watch.done or (proven and (effort is None or x is None))
        return Outcome(x, cost, min(watch.bound, cost), proven, interrupted, method, monotonic() - began)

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

    def method_for(self, problem: Problem) -> Method:
        return "direct" if self.search else best_method(problem) if self.method == "auto" else self.method

    def _run(self, problem: Problem, watch: Watch) -> None:
        if self.method_for(problem) == "direct":
            watch.stage = "searching the whole model"
            solve_direct(problem, watch, self.search)
        else:
            with solver_pool(self.threads) as pool:
                solve_decomposed(problem, watch, pool, self.memory)
