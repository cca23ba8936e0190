"""A solution with nothing to spare in the columns that only follow from the others."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ies_cli.solve.direct import solve_direct
from ies_cli.solve.highs import NoVerdict
from ies_cli.solve.problem import Infeasible, Problem
from ies_cli.solve.watch import Watch


def least(problem: Problem, x: np.ndarray, follows: np.ndarray) -> np.ndarray:
    """x with the columns of the mask lowered to the least that the others need."""
    around, columns = problem.around(x, follows & (x > problem.lower))
    around = replace(around.admitting(x[columns]), cost=np.ones(around.size), offset=0, upper=x[columns])
    watch = Watch()
    with suppress(Infeasible, NoVerdict):
        solve_direct(around, watch)
    lowered = x.copy()
    lowered[columns] = x[columns] if watch.plan is None else watch.plan
    return lowered
