"""The plans that a study has found on one model. Each solve may start from them, and each point picks its best."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Any, Self, TypeVar

import numpy as np

from ies_cli.solve.solver import Outcome
from ies_cli.studies.planner import Instance, Planner

Item = TypeVar("Item")


class PlanPool:
    def __init__(self, planner: Planner) -> None:
        self.planner, self.model, self.runner = planner, planner.model, planner.runner
        self.plans: list[np.ndarray] = []

    def keep(self, outcome: Outcome) -> Outcome:
        self.plans += [] if outcome.x is None else [outcome.x]
        return outcome

    def solve(self, instance: Instance, start: np.ndarray | None = None, explain: bool = False) -> Outcome:
        return self.keep(self.planner.solve(instance, start, explain=explain)).whole()

    def best(
        self, key: Callable[[np.ndarray], Any], fits: Callable[[np.ndarray], Any] | None = None
    ) -> np.ndarray | None:
        return min((x for x in self.plans if fits is None or fits(x)), key=key, default=None)

    def spread(self, work: Callable[[Self, Item], object], items: Sequence[Item]) -> None:
        """Each worker has a copy of the study with a solver and plans of its own, so that timing changes nothing.

        The plans are pooled at the end, also after Ctrl-C.
        """
        executor, known = self.runner.executor, len(self.plans)
        runs = executor.deal(items)
        copies = [self, *(copy(self) for _ in runs[1:])]
        for other in copies[1:]:
            other.planner, other.plans = self.planner.for_another_worker(), list(self.plans)
        try:
            executor.map(lambda number: [work(copies[number], item) for item in runs[number]], range(len(runs)))
        finally:
            self.plans += [x for other in copies[1:] for x in other.plans[known:]]
