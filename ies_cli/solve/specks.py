"""Sizes too small to buy, such as a boiler of 3 kW beside a demand of 500, which survive only inside the gap."""

from collections.abc import Callable

import numpy as np

from ies_cli.solve.problem import TOLERANCE, Problem
from ies_cli.solve.watch import Watch

MAX_TRIES = 6
# Doing without them may use up this share of the gap.
SHARE_OF_GAP = 0.25


def remove_specks(
    problem: Problem, watch: Watch, limits: np.ndarray, without: Callable[[np.ndarray], np.ndarray | None]
) -> None:
    """All at once, or else one by one. A proven plan stays so. `without` plans again with columns at their least."""
    allowance = watch.allowance(watch.cost)
    most = min(watch.cost + SHARE_OF_GAP * allowance, watch.bound + allowance if watch.done else np.inf)
    limits, needed = np.pad(limits, (0, problem.size - len(limits))), np.zeros(problem.size, bool)
    together = True
    for _ in range(MAX_TRIES):
        assert watch.plan is not None
        new = watch.plan - problem.lower
        small = (limits > 0) & (new < limits) & ~needed
        if not len(specks := np.flatnonzero(small & (new > TOLERANCE))):
            return
        tried = specks if together else specks[[np.argmin(new[specks] / limits[specks])]]
        # What is not built stays so, or one speck would take the place of another.
        x = without(np.union1d(tried, np.flatnonzero(small & (new <= TOLERANCE))))
        if x is not None and problem.value(x) <= most and problem.admits(x):
            watch.best = problem.value(x), x
        else:
            needed[tried] = len(tried) == 1
            together = False
