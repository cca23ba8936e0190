"""A solver that works on its thread's worker, and whose answers are kept in the study's checkpoint."""

from collections.abc import Callable
from dataclasses import asdict
from inspect import signature
from typing import Any

from ies_cli.execution.checkpoint import digest_of
from ies_cli.execution.executor import Executor
from ies_cli.execution.tasks import Kept
from ies_cli.options import Method
from ies_cli.solve.benders.warm_start import WarmStart
from ies_cli.solve.solver import Outcome, Solver
from ies_cli.solve.watch import Watch

_SOLVE = signature(Solver.solve)


class WorkerSolver(Solver):
    """A worker is sent matrices alone, so it needs none of the case's files."""

    def __init__(self, executor: Executor, method: Method = "auto", solver: str = "highs") -> None:
        super().__init__(method, solver)
        self.executor, self.remote = executor, Kept(Solver, method, solver)

    def solve(self, *arguments: Any, **keywords: Any) -> Outcome:
        """Takes what `Solver.solve` takes."""
        call = _SOLVE.bind(self, *arguments, **keywords)
        call.apply_defaults()
        given, executor, checkpoint = call.arguments, self.executor, self.executor.checkpoint
        key = (
            digest_of(given["problem"], given["gap"], given["time_limit"], given["effort"], given["patience"])
            if checkpoint
            else ""
        )
        if checkpoint and (known := checkpoint.read(key)):
            return Outcome(**known)
        progress = given["progress"]

        def watched(watch: Watch) -> None:
            if executor.stopped.is_set():
                raise KeyboardInterrupt
            if progress:
                progress(watch)

        if executor.in_process:
            given.update(progress=watched)
            outcome = Solver.solve(*call.args)
        else:
            given.update(self=self.remote, progress=None)
            outcome = executor.call(Solver.solve, *call.args)
        if checkpoint and outcome.x is not None and not outcome.interrupted:
            checkpoint.write(key, asdict(outcome))
        return outcome

    def warm_start(self) -> WarmStart:
        return self._on_the_worker(Solver.warm_start)

    def start_from(self, warm_start: WarmStart) -> None:
        self._on_the_worker(Solver.start_from, warm_start)

    def _on_the_worker(self, method: Callable[..., Any], *arguments: Any) -> Any:
        return self.executor.call(method, self if self.executor.in_process else self.remote, *arguments)
