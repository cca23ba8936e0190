"""A solver that works on its thread's worker, and whose answers are kept in the study's checkpoint."""

from collections.abc import Callable
from dataclasses import asdict
from math import inf
from typing import Any

import numpy as np

from ies_cli.execution.checkpoint import digest_of
from ies_cli.execution.executor import Executor
from ies_cli.execution.tasks import Kept
from ies_cli.options import Method
from ies_cli.solve.benders.warm_start import WarmStart
from ies_cli.solve.problem import Problem
from ies_cli.solve.solver import Outcome, Solver
from ies_cli.solve.watch import Watch


class WorkerSolver(Solver):
    """A worker is sent matrices alone, so it needs none of the case's files."""

    def __init__(self, executor: Executor, method: Method = "auto", solver: str = "highs") -> None:
        super().__init__(method, solver)
        self.executor, self.remote = executor, Kept(Solver, method, solver)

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
        executor, checkpoint = self.executor, self.executor.checkpoint
        key = digest_of(problem, gap, time_limit, effort) if checkpoint else ""
        if checkpoint and (known := checkpoint.read(key)):
            return Outcome(**known)

        def watched(watch: Watch) -> None:
            if executor.stopped.is_set():
                raise KeyboardInterrupt
            if progress:
                progress(watch)

        if executor.in_process:
            outcome = super().solve(problem, gap, time_limit, start, known_bound, watched, effort)
        else:
            outcome = executor.call(
                Solver.solve, self.remote, problem, gap, time_limit, start, known_bound, None, effort
            )
        if checkpoint and outcome.x is not None and not outcome.interrupted:
            checkpoint.write(key, asdict(outcome))
        return outcome

    def warm_start(self) -> WarmStart:
        return self._on_the_worker(Solver.warm_start)

    def start_from(self, warm_start: WarmStart) -> None:
        self._on_the_worker(Solver.start_from, warm_start)

    def _on_the_worker(self, method: Callable[..., Any], *arguments: Any) -> Any:
        return self.executor.call(method, self if self.executor.in_process else self.remote, *arguments)
