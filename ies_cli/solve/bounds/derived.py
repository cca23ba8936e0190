"""Bounds for the logic of a problem where the case gives none, or only one far too wide to compute with."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ies_cli.solve.bounds.implied import tightened, with_logic_below
from ies_cli.solve.bounds.logic import linearise, needing_bounds
from ies_cli.solve.highs import Highs, check_feasible
from ies_cli.solve.problem import DESIGN, MASTER, TOLERANCE, Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.watch import Watch

Method = Callable[[Problem, Watch], None]
# A bound this many times the largest demand lets a noticeable flow leak past a binary that is 0 within tolerance.
LOOSE = 100
# And with this one, the solver's own bounds can be false.
USELESS = 1e5


def solve_with_derived_bounds(problem: Problem, watch: Watch, method: Method) -> None:
    needed = needing_bounds(problem)
    bounded = tightened(problem, needed)
    missing = needed[np.isinf(bounded.upper[needed])]
    if not len(missing):
        try:
            if (bounded.upper[needed] > LOOSE * scale_of(problem)).any():
                with suppress(NeedsBound):
                    bounded = affordable(bounded, watch, method, missing)
            return method(_usable(bounded), watch)
        except NeedsBound as error:
            missing = error.columns
        except Unbounded:
            missing = _explain_unbounded(bounded)
    return method(_usable(affordable(bounded, watch, method, missing)), watch)


def _usable(problem: Problem) -> Problem:
    if len(wide := _too_wide(problem)):
        raise NeedsBound(wide)
    return problem


def _too_wide(problem: Problem) -> np.ndarray:
    needed = needing_bounds(problem)
    return needed[problem.upper[needed] > USELESS * scale_of(problem)]


def scale_of(problem: Problem) -> float:
    """The largest demand, more or less."""
    sides = np.abs(np.concatenate([problem.row_lower[problem.row_lower == problem.row_upper], problem.lower]))
    return sides[np.isfinite(sides)].max(initial=1)


def affordable(problem: Problem, watch: Watch, method: Method, missing: np.ndarray) -> Problem:
    """Bound each size that has a cost by what any plan as cheap as a known one could spend on it.

    Let V be the relaxed optimum when the sizes, counted from their lower bounds, cost a share s less. A plan of cost C
    has C >= V + s * cost * (size - lower) for each size, which bounds the size.
    """
    watch.stage = "deriving bounds"
    scale = scale_of(problem)
    open_sizes = (problem.block == MASTER) & (problem.cost > 0) & ~problem.integer & (problem.upper > LOOSE * scale)
    open_sizes &= np.isfinite(problem.lower)
    # Switches that have their bounds, such as a chance constraint's, keep V close to the truth at little cost.
    known = with_logic_below(problem, LOOSE * scale)
    relaxed = linearise(replace(known, products=known.products[:0])).relaxed()
    for share in (0.5, 0.05, 0.001):
        rebate = np.where(open_sizes, share * problem.cost, 0)
        offset = problem.offset + rebate[open_sizes] @ problem.lower[open_sizes]
        cheaper = watch.child(gap=1e-3)
        with suppress(Unbounded):
            method(replace(relaxed, cost=problem.cost - rebate, offset=offset), cheaper)
            break
    else:
        raise NeedsBound(np.union1d(missing, _explain_unbounded(problem)))
    assert cheaper.plan is not None
    watch.prove(cheaper.bound)

    def within(upper: np.ndarray) -> Problem:
        narrowed = replace(problem, upper=np.where(open_sizes, np.minimum(upper, problem.upper), problem.upper))
        return tightened(narrowed, needing_bounds(narrowed))

    def affordable_sizes() -> Problem:
        assert watch.plan is not None
        room = max(watch.cost - cheaper.bound, 0) * 1.001 / np.where(open_sizes, rebate, 1)
        return within(np.maximum(problem.lower + room, watch.plan))

    # A year's kWh are thousands of times the demand, even where the relaxation needs none of them.
    for factor in (2, 50, 2000, np.where(problem.step == DESIGN, 50, USELESS / 2)):
        # A plan that was made for other prices may cost too much to bound anything.
        if watch.plan is not None and not len(_too_wide(bounded := affordable_sizes())):
            return bounded
        trial = watch.child(gap=max(watch.gap, 0.05) if watch.plan is None else max(watch.gap, 1e-3))
        trial.effort, trial.patience = watch.effort, watch.patience
        try:
            with suppress(Infeasible):
                method(within(factor * np.maximum(cheaper.plan, scale)), trial)
        finally:
            if trial.plan is not None:
                watch.offer(trial.cost, trial.plan)
    if watch.plan is None:
        # Raises Infeasible where no bound would help.
        with suppress(NeedsBound):
            method(replace(known, cost=np.zeros(problem.size), offset=0), watch.child())
        raise NeedsBound(missing)
    return affordable_sizes()


def _explain_unbounded(problem: Problem) -> np.ndarray:
    """Raise Unbounded with a direction that earns for ever. If it breaks a one-way rule, give the columns that do."""
    relaxed = problem.relaxed()
    check_feasible(relaxed)
    cone = replace(
        relaxed,
        offset=0,
        row_lower=np.where(np.isfinite(relaxed.row_lower), 0, -np.inf),
        row_upper=np.where(np.isfinite(relaxed.row_upper), 0, np.inf),
        lower=np.where(np.isfinite(relaxed.lower), 0, -1.0),
        upper=np.where(np.isfinite(relaxed.upper), 0, 1.0),
    )
    highs = Highs(cone)
    highs.run()
    breaking = np.empty(0, int)
    while highs.objective < -TOLERANCE:
        ray = highs.x
        pairs = problem.exclusive[problem.clashes(ray)]
        if not len(pairs):
            raise Unbounded(ray)
        breaking = np.union1d(breaking, pairs)
        highs.shut(problem.smaller_sides(ray))
        highs.run()
    return breaking
