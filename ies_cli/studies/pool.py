"""Points that learn from each other's plans, spread over the lanes of the executor."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Protocol, TypeVar

import numpy as np

from ies_cli.studies.planner import Planner


class Learning(Protocol):
    planner: Planner
    plans: list[np.ndarray]


Study = TypeVar("Study", bound=Learning)
Item = TypeVar("Item")


def in_lanes(study: Study, work: Callable[[Study, Item], None], items: Sequence[Item]) -> None:
    """Each lane has a copy of the study with a solver and plans of its own, so that timing changes nothing.

    The plans are pooled at the end, also after Ctrl-C.
    """
    executor, known = study.planner.options.executor, len(study.plans)
    runs = executor.deal(items)
    lanes = [study, *(copy(study) for _ in runs[1:])]
    for lane in lanes[1:]:
        lane.planner, lane.plans = study.planner.for_another_worker(), list(study.plans)

    def run_lane(number: int) -> None:
        for item in runs[number]:
            work(lanes[number], item)

    try:
        executor.map(run_lane, range(len(runs)))
    finally:
        study.plans += [x for lane in lanes[1:] for x in lane.plans[known:]]
