"""A whole problem in one search. One-way binaries are added only where a solution needs them."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ies_cli.solve.bounds.implied import tightened
from ies_cli.solve.bounds.logic import linearise, with_one_way_binaries
from ies_cli.solve.highs import Highs, NoVerdict
from ies_cli.solve.problem import Infeasible, Problem
from ies_cli.solve.watch import EXACT, Stall, Watch

# With no more pairs than this, one clash brings in binaries for them all.
FEW_PAIRS = 400
FEW_INTEGERS = 30
LARGE_LP = 20_000
NODES_PER_EFFORT = 200
# Work is counted in simplex iterations on a model of so many columns. A node, and setting up, are worth some.
USUAL_COLUMNS, PER_NODE, SETTING_UP = 1_000, 40, 200
# These parts of HiGHS cost more than they save on problems this small.
SMALL_MILP: dict[str, Any] = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_max_nodes": 500,
}
NO_HEURISTICS: dict[str, Any] = {"mip_heuristic_run_rens": False, "mip_heuristic_effort": 0.0}

Found = Callable[[np.ndarray], None]
Search = Callable[[Problem, Watch, np.ndarray | None, Found], np.ndarray | None]
"""Solves a problem without logic, from a start. It proves bounds on the watch, and reports solutions on the way."""


def highs_search(rounds: float = np.inf, per_node: float = PER_NODE, **options: Any) -> Search:
    """It ends once its bound has risen in so many `rounds`."""

    def search(milp: Problem, watch: Watch, start: np.ndarray | None, found: Found) -> np.ndarray | None:
        gaps = {"mip_rel_gap": max(watch.gap, EXACT) * 0.999, "mip_abs_gap": watch.absolute_gap}
        highs = Highs(milp, **gaps | options)
        # An iteration takes longer on a larger model.
        weight = (max(milp.size, USUAL_COLUMNS) / USUAL_COLUMNS) ** 0.5

        stall, bounds = Stall(watch), {-np.inf}

        def progress(event: Any) -> None:
            watch.prove(event.data_out.mip_dual_bound)
            nodes = event.data_out.mip_node_count
            bounds.add(event.data_out.mip_dual_bound)
            spent = watch.effort and watch.plan is not None and nodes > NODES_PER_EFFORT * watch.effort
            spent = spent or len(bounds) - 2 >= rounds
            stalled = stall.after(nodes * per_node * weight)
            event.interrupt(bool(watch.cut_short or watch.done or spent or stalled or watch.bound >= watch.enough))

        if highs.is_integer:
            highs.api.cbMipInterrupt.subscribe(progress)
            highs.api.cbMipImprovingSolution.subscribe(lambda event: found(np.array(event.data_out.mip_solution)))
            if start is not None:
                highs.start_from(start)
        elif milp.size > LARGE_LP:
            highs.api.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(watch.cut_short))
        try:
            highs.run()
        except Infeasible:
            if start is None:
                raise
            # There is a solution, so presolve has tripped over a limit that is only just met.
            highs.set(presolve="off")
            highs.run()
        watch.prove(highs.bound)
        if highs.is_integer:
            iterations = highs.api.getInfoValue("simplex_iteration_count")[1]
            # Those of the first LP, which has few rows and no cuts, are three times as fast.
            watch.work.append(round(SETTING_UP + weight * iterations / (1 if rounds == np.inf else 3)))
        return highs.x if highs.has_solution else None

    return search


def solve_direct(problem: Problem, watch: Watch, search: Search | None = None) -> None:
    """Leaves the best plan and bound on the watch."""
    _solve_direct(problem, watch, search or highs_search())
    if not (search or watch.done or watch.effort or watch.stalled) and watch.plan is not None:
        # The search ended on a flow that leaks past a binary which is 0 only within tolerance.
        with suppress(Infeasible, NoVerdict):
            _solve_direct(problem, watch, highs_search(mip_feasibility_tolerance=1e-9))


def solved_part_by_part(problem: Problem) -> np.ndarray | None:
    """The optimum. With many integers, parts that share no row go one by one, as a search would multiply them."""
    part = problem.pieces(np.ones(problem.size, bool))[0]
    is_searched = np.isin(part, part[problem.open_integers]) & (problem.open_integers.sum() > FEW_INTEGERS)
    part, x = np.where(is_searched, part, -1), np.zeros(problem.size)
    for number in np.unique(part):
        own, columns = (
            (problem, np.arange(problem.size)) if (part == number).all() else problem.around(x, part == number)
        )
        solve_direct(replace(own, offset=0), watch := Watch())
        if watch.plan is None:
            return None
        x[columns] = watch.plan
    return x if problem.admits(x) else None


def _solve_direct(problem: Problem, watch: Watch, search: Search) -> None:
    if (problem.lower > problem.upper).any():
        raise Infeasible
    if not problem.size:
        if problem.broken_rows(np.empty(0)).any():
            raise Infeasible
        watch.offer(problem.offset, np.empty(0))
        watch.prove(problem.offset)
        return
    linear = linearise(replace(problem, integer=problem.open_integers))
    guarded = np.zeros(len(problem.exclusive), bool)

    def found(x: np.ndarray) -> None:
        x = problem.netted(x[: problem.size])
        if problem.admits(x):
            watch.offer(problem.value(x), x)

    for attempt in range(len(guarded) + 1):
        watch.check()
        pairs = problem.exclusive[guarded]
        start = None if watch.plan is None else np.append(watch.plan, np.greater(*watch.plan[pairs].T))
        x = search(with_one_way_binaries(linear, pairs), watch, start, found)
        if x is None:
            break
        found(x)
        watch.check()
        clashes = problem.clashes(x) & ~guarded
        if not watch.done and (plan := polished(problem, x[: problem.size])) is not None:
            watch.offer(problem.value(plan), plan)
        if watch.done or watch.stalled or not clashes.any():
            break
        linear = tightened(linear, np.unique(problem.exclusive))
        bounded = np.isfinite(linear.upper[problem.exclusive]).all(axis=1)
        guarded |= clashes | (_neighbours(problem, clashes, attempt) & bounded)
    watch.check()


def _neighbours(problem: Problem, clashes: np.ndarray, attempt: int) -> np.ndarray:
    """A clash that is forbidden tends to move to the next step, so each attempt guards a wider circle."""
    blocks = problem.block[problem.exclusive[:, 0]]
    if len(blocks) <= FEW_PAIRS or attempt >= 3:
        return np.ones_like(clashes)
    return np.isin(blocks, blocks[clashes]) if attempt else clashes


def polished(problem: Problem, x: np.ndarray) -> np.ndarray | None:
    """The best plan with the integers of x, where each pair that clashes keeps only its larger side.

    With the integers fixed no big M is left, and so neither is anything that leaked past one within tolerance.
    """
    fixed = problem.with_fixed(problem.integer, x[problem.integer].round())
    highs = Highs(linearise(fixed).relaxed())
    with suppress(Infeasible, NoVerdict):
        for _ in range(len(problem.exclusive) + 2):
            highs.shut(problem.smaller_sides(x))
            highs.run()
            x = highs.x
            if not problem.clashes(x).any():
                return x
    return None
