"""A small problem with a few binaries, as one LP for each of their states. That needs no bounds, and no search."""

from itertools import product

import numpy as np

from ies_cli.solve.dive import LP
from ies_cli.solve.highs import Highs, NoVerdict
from ies_cli.solve.problem import Infeasible, Problem, Unbounded
from ies_cli.solve.watch import Watch

MOST_BINARIES, MOST_COLUMNS = 4, 15_000


def solved_by_cases(problem: Problem, watch: Watch) -> bool:
    """False if it is not of that kind, or if its best case runs a pair both ways."""
    binaries = np.flatnonzero(problem.open_integers)
    is_small = len(binaries) <= MOST_BINARIES and problem.size <= MOST_COLUMNS and not len(problem.products)
    if not is_small or (problem.upper - problem.lower)[binaries].max(initial=1) > 1:
        return False
    lowest, lp = np.inf, Highs(problem.relaxed(), **LP)
    changing = np.union1d(binaries, problem.switches[:, 0])
    for state in product((1, 0), repeat=len(binaries)):
        watch.check()
        case = problem.with_fixed(binaries, problem.lower[binaries] + state).switched_off()
        if (case.lower > case.upper).any():
            continue
        lp.set_bounds(changing, case.lower[changing], case.upper[changing])
        try:
            lp.run()
        except Infeasible:
            continue
        except (Unbounded, NoVerdict):
            return False
        lowest = min(lowest, lp.objective)
        if lp.objective < watch.cost and problem.admits(x := problem.netted(lp.x)):
            watch.offer(problem.value(x), x)
    if lowest == np.inf:
        raise Infeasible
    watch.prove(lowest)
    return watch.done
