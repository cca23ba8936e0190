"""A solver that works wherever its lane of a study runs, and whose answers outlive the study."""

from collections.abc import Callable
from dataclasses import asdict
from math import inf
from typing import Any

import numpy as np

from ies_cli.execution.checkpoint import digest_of
from ies_cli.execution.executor import Executor
from ies_cli.execution.tasks import Kept
from ies_cli.solve.benders.warm_start import Hints
from ies_cli.solve.problem import Problem
from ies_cli.solve.solver import Method, Outcome, Solver
from ies_cli.solve.watch import Watch


class LaneSolver(Solver):
    """A worker is sent matrices alone, so it needs none of the case's files."""

    def __init__(self, executor: Executor, method: Method = "auto", solver: str = "highs") -> None:
        super().__init__(method, solver)
        self.executor, self.twin = executor, Kept(Solver, method, solver)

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
        executor, journal = self.executor, self.executor.journal
        key = digest_of(problem, gap, time_limit, effort) if journal else ""
        if journal and (known := journal.read(key)):
            return Outcome(**known)

        def watched(watch: Watch) -> None:
            if executor.stopped.is_set():
                raise KeyboardInterrupt
            if progress:
                progress(watch)

        if executor.in_process:
            outcome = super().solve(problem, gap, time_limit, start, known_bound, watched, effort)
        else:
            outcome = executor.call(Solver.solve, self.twin, problem, gap, time_limit, start, known_bound, None, effort)
        if journal and outcome.x is not None and not outcome.interrupted:
            journal.write(key, asdict(outcome))
        return outcome

    def hints(self) -> Hints:
        return self._on_the_worker(Solver.hints)

    def start_from(self, hints: Hints) -> None:
        self._on_the_worker(Solver.start_from, hints)

    def _on_the_worker(self, method: Callable[..., Any], *arguments: Any) -> Any:
        return self.executor.call(method, self if self.executor.in_process else self.twin, *arguments)
