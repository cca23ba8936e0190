"""A search in stages, where most integers are details, such as the diameter of a pipe once its route is chosen."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ies_cli.solve.bounds.logic import linearise
from ies_cli.solve.direct import highs_search, solve_direct
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import DESIGN, DETAIL, Infeasible, Problem
from ies_cli.solve.watch import Watch

# The search without details only has to give a start, and the one of the details alone is quick.
ROUGH_GAP, FINE_GAP, FINE_NODES = 0.02, 1e-6, 200
MOST_PROBES = 20
# Strong branching takes thousands of iterations a node here, and tells little.
LAYOUT_MILP = {"mip_pscost_minreliable": 0, "mip_heuristic_run_feasibility_jump": False}


def has_details(problem: Problem) -> bool:
    return bool((problem.open_integers & (problem.mark == DETAIL)).any())


def solve_in_stages(problem: Problem, watch: Watch) -> None:
    """First without the details, then only the details, and then all."""
    rough = watch.child(gap=max(watch.gap, ROUGH_GAP))
    rough.patience, rough.effort, rough.bound = min(watch.patience, 1), watch.effort, watch.bound
    if watch.plan is None or watch.effort:
        loose = replace(problem, integer=problem.integer & (problem.mark != DETAIL))
        solve_direct(loose, rough, highs_search(**LAYOUT_MILP))
        watch.prove(rough.bound)
        if rough.plan is not None:
            _settle_details(problem, watch, rough.plan)
    settled = watch.plan
    if settled is not None and not watch.done:
        problem = _without_losing_switches(problem, watch)
    if not (watch.done or (watch.effort and settled is not None)):
        solve_direct(problem, watch, highs_search(**LAYOUT_MILP))
    if watch.plan is not None and watch.plan is not settled:
        # Within the gap, a pipe could be a size larger than it need be.
        _settle_details(problem, watch, watch.plan)


def _settle_details(problem: Problem, watch: Watch, x: np.ndarray) -> None:
    held = problem.integer & (problem.mark != DETAIL)
    fine = watch.child(gap=FINE_GAP)
    with suppress(Infeasible):
        solve_direct(problem.with_fixed(held, x[held].round()), fine, highs_search(mip_max_nodes=FINE_NODES))
    if fine.plan is not None:
        watch.offer(fine.cost, fine.plan)


def _without_losing_switches(problem: Problem, watch: Watch) -> Problem:
    """A fixed cost relaxes badly, so each is settled if even the relaxation loses by taking the other side."""
    assert watch.plan is not None
    switches = np.unique(problem.switches[:, 1])
    switches = switches[problem.open_integers[switches] & (problem.step[switches] == DESIGN)]
    lp = Highs(linearise(problem).relaxed())
    for switch in switches[np.argsort(-problem.cost[switches], kind="stable")][:MOST_PROBES, None]:
        watch.check()
        own = watch.plan[switch].round()
        lp.set_bounds(switch, 1 - own, 1 - own)
        try:
            lp.run()
            loses = lp.objective >= watch.cost
        except Infeasible:
            loses = True
        problem = problem.with_fixed(switch, own) if loses else problem
        lp.set_bounds(switch, problem.lower[switch], problem.upper[switch])
    return problem
