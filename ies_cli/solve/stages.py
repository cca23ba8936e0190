"""Stages that are solved one by one, with prices in place of the rows that join them: a Lagrangian relaxation.

A search of the whole has to branch on the designs of all stages at once, and that takes the product of their times.
Here it is the sum. Their bounds add up to one for the whole, and their schedules make a plan once the sizes are fitted.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ies_cli.solve.benders.iteration import Stalled
from ies_cli.solve.benders.warm_start import Memory, WarmStart
from ies_cli.solve.bounds.implied import relaxation
from ies_cli.solve.highs import Highs, NoVerdict
from ies_cli.solve.problem import DESIGN, MASTER, Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.watch import Watch

Run = Callable[[Problem, Watch, Memory], None]
# The rest of the gap is left for what it costs to make the stages fit together.
SHARE_OF_GAP, FITTING_SHARE = 0.95, 0.02
FAILURES = (Infeasible, NeedsBound, NoVerdict, Stalled, Unbounded)


def suits_stages(problem: Problem, watch: Watch) -> bool:
    """Where the schedules have whole numbers. No price makes a stage pay the fixed cost of a size that it inherits."""
    switch = problem.switches[:, 1]
    has_fixed_costs = ((problem.step == DESIGN) & problem.open_integers & (problem.cost != 0))[switch].any()
    has_schedules = (problem.open_integers & (problem.block != MASTER)).any()
    return len(problem.stages) > 1 and bool(has_schedules) and not (has_fixed_costs or watch.effort or watch.done)


def solve_small_by_stages(problem: Problem, watch: Watch, run: Run) -> None:
    with suppress(*FAILURES):
        (highs := Highs(relaxation(problem))).run()
        x, _, duals = highs.solution_and_duals()
        solve_by_stages(problem, watch, duals, x, run)


def solve_by_stages(problem: Problem, watch: Watch, duals: np.ndarray, near: np.ndarray, run: Run) -> bool:
    """`duals` are those of the relaxation, by row, and `near` a solution of either. Says whether it found a plan."""
    priced, own_rows = _priced(problem, duals[: len(problem.row_lower)])
    spans = [np.arange(first, end) for first, end in pairwise([*problem.stages, problem.size])]
    gross = np.array([np.abs(priced.cost[columns] * near[columns]).sum() for columns in spans])
    shares = np.maximum(gross / (gross.sum() or 1), 1e-3)
    shares, memory, found, bound = shares / shares.sum(), Memory(), near.copy(), 0.0
    with suppress(*FAILURES):
        for number, (columns, rows, share) in enumerate(zip(spans, own_rows, shares, strict=True)):
            watch.stage = f"solving period {number + 1} of {len(spans)} by itself"
            # Each on the scale of the whole, so that its gap means the same.
            stage, cost = priced.part(columns, rows), priced.cost[columns] / share
            stage = replace(stage, cost=cost, offset=priced.value(near) - cost @ near[columns])
            search = replace(watch.child(SHARE_OF_GAP * watch.gap), patience=watch.patience, work=[])
            if stage.admits(near[columns]):
                search.offer(stage.value(near[columns]), near[columns])
            run(stage, search, memory)
            if search.plan is None:
                return False
            found[columns], bound = search.plan, bound + share * search.bound
        watch.prove(bound)
        return watch.done or _fitted(problem, watch, found, run)
    return False


def _priced(problem: Problem, duals: np.ndarray) -> tuple[Problem, list[np.ndarray]]:
    """With the rows that join stages in its objective; and the rows of each stage."""
    stage = np.searchsorted(problem.stages, problem.matrix.indices, side="right") - 1
    filled, starts = np.diff(problem.matrix.indptr) > 0, problem.matrix.indptr[:-1]
    first, last = np.full((2, len(starts)), -1)
    first[filled], last[filled] = (each.reduceat(stage, starts[filled]) for each in (np.minimum, np.maximum))
    side = np.where(duals > 0, problem.row_lower, problem.row_upper)
    prices = np.where((first != last) & np.isfinite(side), duals, 0)
    cost = problem.cost - prices @ problem.matrix
    # What the prices cancel is left at the solver's tolerance, and below zero that would earn without limit.
    cost[np.abs(cost) < 1e-7 * (np.abs(problem.cost) + np.abs(prices) @ abs(problem.matrix))] = 0
    priced = replace(problem, cost=cost, offset=problem.offset + prices[prices != 0] @ side[prices != 0])
    return priced, [np.flatnonzero((first == number) & (last == number)) for number in range(len(problem.stages))]


def _fitted(problem: Problem, watch: Watch, apart: np.ndarray, run: Run) -> bool:
    """The best design for the schedules of the stages."""
    watch.stage = "fitting the periods together"
    scheduled = problem.open_integers & (problem.block != MASTER)
    search = replace(watch.child(FITTING_SHARE * watch.gap), patience=min(watch.patience, 1), work=[])
    memory = Memory(warm_start=WarmStart(guess=np.where(problem.block == MASTER, apart, np.nan)))
    try:
        run(problem.with_fixed(scheduled, apart[scheduled].round()), search, memory)
    finally:
        if is_better := search.plan is not None and search.cost < watch.cost:
            assert search.plan is not None
            watch.offer(search.cost, search.plan)
    return is_better
