"""One solve: which method takes it, with which bounds, and what is done where a method gives up."""

from concurrent.futures import Executor
from contextlib import suppress

import numpy as np

from ies_cli.options import Method
from ies_cli.solve.benders.decompose import FAILURES, Decomposition
from ies_cli.solve.benders.iteration import Stalled
from ies_cli.solve.benders.warm_start import Memory
from ies_cli.solve.bounds.derived import LOOSE, scale_of, solve_with_derived_bounds
from ies_cli.solve.bounds.implied import tightened
from ies_cli.solve.bounds.logic import needing_bounds
from ies_cli.solve.cases import solved_by_cases
from ies_cli.solve.details import has_details, solve_in_stages
from ies_cli.solve.direct import Search as WholeSearch
from ies_cli.solve.direct import polished, solve_direct
from ies_cli.solve.highs import NoVerdict
from ies_cli.solve.parts import Reduction, parts_of
from ies_cli.solve.problem import DESIGN, DETAIL, MASTER, TOLERANCE, Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.stages import solve_by_stages, solve_small_by_stages, suits_stages
from ies_cli.solve.watch import Watch

# Below these sizes, the subproblems cost more to set up than they save.
SMALL_LP_COLUMNS = 12_000
SMALL_MILP_COLUMNS = 1_500
# With so many integers outside the blocks, such as falling tiers, the master's small search gains earlier.
MANY_SHARED_INTEGERS = 12
# Beyond so many columns, a search of the whole takes minutes to get past its first node.
SEARCHABLE_COLUMNS = 15_000
# A master with details is slow, so beyond so many sizes the cuts take longer than one search.
MANY_SIZES = 100


def best_method(problem: Problem) -> Method:
    """By size. Steps in which the equations leave no choice count for nothing, as presolve removes them."""
    in_blocks = problem.block != MASTER
    equations = (problem.row_lower == problem.row_upper) & (abs(problem.matrix) @ in_blocks > 0)
    choices = (in_blocks & (problem.lower < problem.upper)).sum() - equations.sum()
    small = problem.size < (SMALL_MILP_COLUMNS if problem.open_integers.any() else SMALL_LP_COLUMNS)
    if ((problem.mark == DETAIL) & (problem.lower < problem.upper)).any():
        sizes = (problem.step == DESIGN) & (problem.lower < problem.upper) & (problem.cost > 0) & ~problem.integer
        small = in_blocks.sum() < SEARCHABLE_COLUMNS or (sizes & (problem.upper > 1)).sum() > MANY_SIZES
    elif (problem.open_integers & ~in_blocks).sum() >= MANY_SHARED_INTEGERS:
        small = problem.size < SMALL_MILP_COLUMNS / 2
    return "direct" if small or choices <= 0 or len(np.unique(problem.block[in_blocks])) < 3 else "decompose"


def method_for(problem: Problem, asked: Method) -> Method:
    return best_method(problem) if asked == "auto" else asked


class Search:
    """One solve, by either method."""

    def __init__(
        self, method: Method, external: WholeSearch | None, pool: Executor, memory: Memory, threads: int = 1
    ) -> None:
        self.method, self.external, self.pool, self.memory = method, external, pool, memory
        self.decomposition: Decomposition | None = None
        self.threads = threads
        self.reduced: tuple[Reduction, Watch] | None = None

    def run(self, problem: Problem, watch: Watch) -> None:
        """Parts that can be solved by themselves go first."""
        if self.method == "direct" or not (parts := parts_of(problem)):
            return self._run_whole(problem, watch)
        reduction = Reduction(problem, parts, watch, self._run_part, self.threads)
        self.reduced = reduction, (rest := reduction.watch_for(watch))
        if len(guess := self.memory.warm_start.guess) == problem.size:
            self.memory.remember(guess=reduction.reduced(guess))
        watch.stage = "searching the rest"
        with reduction.blaming():
            self._run_whole(reduction.problem, rest)
        watch.stalled = rest.stalled
        return None

    def _run_part(self, problem: Problem, watch: Watch) -> None:
        if not solved_by_cases(problem, watch):
            Search("auto", None, self.pool, Memory())._run_whole(problem, watch)

    def _run_stage(self, problem: Problem, watch: Watch, memory: Memory) -> None:
        Search("auto", None, self.pool, memory, self.threads).run(problem, watch)

    def _run_whole(self, problem: Problem, watch: Watch) -> None:
        """The decomposition finds most of the bounds that it needs on its way. Else they are derived first."""
        if self.method == "auto" and best_method(problem) == "direct" and suits_stages(problem, watch):
            solve_small_by_stages(problem, watch, self._run_stage)
            if watch.done:
                return
        if method_for(problem, self.method) == "decompose":
            with suppress(NeedsBound, Unbounded):
                self._decompose(tightened(problem, needing_bounds(problem)), watch, is_bounded=False)
                return
        solve_with_derived_bounds(problem, watch, self.run_bounded)

    def run_bounded(self, problem: Problem, watch: Watch) -> None:
        if method_for(problem, self.method) == "decompose":
            self._decompose(problem, watch, is_bounded=True)
        else:
            watch.stage = "searching the whole model"
            if has_details(problem) and not self.external:
                solve_in_stages(problem, watch)
            else:
                solve_direct(problem, watch, self.external)

    def _decompose(self, problem: Problem, watch: Watch, is_bounded: bool) -> None:
        """What the cuts cannot prove is left to one search of the whole."""
        self.decomposition = None
        with suppress(*FAILURES if is_bounded else (Stalled, NoVerdict)):
            self.decomposition = Decomposition(problem, watch, self.pool, self.memory, is_bounded)
            if suits_stages(problem, watch) and self._ends_by_stages(self.decomposition):
                return
            self.decomposition.run()
            if watch.plan is None and not watch.insists and self.decomposition.misses_a_budget:
                # A search of the whole would not come back either.
                watch.stalled = True
                return
        gives_up = watch.effort or watch.stalled or (not watch.insists and problem.size > SEARCHABLE_COLUMNS)
        if watch.done or (gives_up and watch.plan is not None):
            return
        self._search_the_rest(self.decomposition.remaining() if self.decomposition else problem, watch, is_bounded)

    def _ends_by_stages(self, decomposition: Decomposition) -> bool:
        """What the stages leave open, a search of all together is most unlikely to close."""
        problem, watch, (duals, relaxed) = decomposition.problem, decomposition.watch, decomposition.roughly()
        if watch.done:
            return True
        is_fitted = solve_by_stages(
            problem, watch, duals, relaxed if watch.plan is None else watch.plan, self._run_stage
        )
        if is_fitted:
            # Its schedules are no longer those of the best plan.
            decomposition.plans.best = None
        watch.stalled = is_fitted and not (watch.done or watch.insists) and problem.size > SEARCHABLE_COLUMNS
        return watch.done or watch.stalled

    def _search_the_rest(self, problem: Problem, watch: Watch, is_bounded: bool) -> None:
        needed = needing_bounds(problem)
        if not is_bounded and (problem.upper[needed] > LOOSE * scale_of(problem)).any():
            raise NeedsBound(needed)
        watch.stage = "searching the whole model"
        try:
            solve_direct(problem, watch)
        except Infeasible:
            if watch.plan is None:
                raise
            watch.prove(watch.ceiling if np.isfinite(watch.ceiling) else watch.bound)

    def hurry(self, watch: Watch) -> None:
        searched = self.reduced[1] if self.reduced else watch
        if watch.plan is None and watch.overtime and self.decomposition and self.decomposition.watch is searched:
            with suppress(Infeasible, *FAILURES):
                self.decomposition.hurry(self.reduced[0].watch_for(watch.overtime) if self.reduced else watch.overtime)

    def without(self, problem: Problem, watch: Watch, columns: np.ndarray) -> np.ndarray | None:
        """A plan like the best, with these columns at their least."""
        if not self.reduced:
            return self._without(problem, watch, columns)
        reduction, rest = self.reduced
        assert watch.plan is not None
        if (
            rest.plan is None
            or not np.isin(columns[watch.plan[columns] > problem.lower[columns] + TOLERANCE], reduction.columns).all()
        ):
            return None
        x = self._without(reduction.problem, rest, np.flatnonzero(np.isin(reduction.columns, columns)))
        return None if x is None else reduction.expanded(x)

    def _without(self, problem: Problem, watch: Watch, columns: np.ndarray) -> np.ndarray | None:
        with suppress(Infeasible, *FAILURES):
            if self.decomposition and self.decomposition.watch is watch:
                return self.decomposition.plans.without(columns)
            assert watch.plan is not None
            x, switches = watch.plan.copy(), problem.switches[np.isin(problem.switches[:, 0], columns), 1]
            x[switches] = problem.lower[switches]
            return polished(problem.with_fixed(columns, problem.lower[columns]), x)
        return None
