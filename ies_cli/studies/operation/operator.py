"""The windows of a rolling horizon, solved one after the other."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from ies_cli.errors import InfeasibleError
from ies_cli.inputs.arrays import Role, with_role
from ies_cli.model.penalty import dear_kwh
from ies_cli.results.plan import tidied
from ies_cli.solve.bounds.derived import solve_with_derived_bounds
from ies_cli.solve.direct import NO_HEURISTICS, SMALL_MILP, highs_search, solve_direct
from ies_cli.solve.problem import UNTIMED, Infeasible, NeedsBound, Problem, Unbounded, rows_of
from ies_cli.solve.rolling import relaxed_from, roll
from ies_cli.solve.ties import tie_broken
from ies_cli.solve.watch import Watch
from ies_cli.studies.operation.fixed_design import LoadShedding
from ies_cli.studies.operation.rolling_horizon import FIRMNESS, RollingHorizon
from ies_cli.studies.planner import GAP_NOISE, Instance

# Unless a gap is asked for, the search of a window ends after so many nodes.
NODES_IN_A_WINDOW = 100
# Where the windows take more work than this for each step that is kept, they are hurried: on/off is relaxed in the
# steps beyond, and the gap is so many times as wide. That is judged on a week at least.
LABORIOUS, HURRIED_GAP, FIRST_STEPS = 60, 3, 168


class Operator:
    def __init__(
        self, shedding: LoadShedding, instance: Instance, horizon: RollingHorizon, guide: np.ndarray | None
    ) -> None:
        self.shedding, self.instance, self.horizon, self.guide = shedding, instance, horizon, guide
        self.planner = shedding.planner
        self.gap, self.absolute_gap = self.planner.gap / 10, 1e-7
        self.may_hurry = self.planner.patience < inf and not self.planner.solver.search
        self.is_hurried, self.last_step = False, instance.problem.step.max()
        self.work: list[int] = []
        model, stress = self.planner.model, self.planner.stress
        cost, self.emissions = instance.problem.cost + shedding.penalty, model.emissions
        if stress:
            cost = np.where(stress.columns, stress.cost(instance.carbon_tax), cost)
            self.emissions = self.emissions + stress.emissions
        # What a fixed design leaves open, such as the load on its pipes, follows from the steps as a peak does.
        is_open = instance.problem.lower < instance.problem.upper
        self.problem = replace(instance.problem, cost=cost, step=np.where(is_open, horizon.step, instance.problem.step))
        factors = [model.inputs[name] for name in with_role(model.inputs, Role.EMISSION_FACTOR)]
        per_kwh = [float(abs(factor).max()) for factor in factors if factor.attrs["units"] == "kg/kWh"]
        if instance.carbon_cap < inf and per_kwh:
            # The cap is the last row. It gives way before demand does.
            tonnes_a_kwh = max(per_kwh) / 1000 or 1
            cap = rows_of(len(self.problem.row_lower), (-1, np.array([len(self.problem.row_lower) - 1]))).T
            self.problem = self.problem.with_columns(cap, cost=FIRMNESS * dear_kwh(model) / tonnes_a_kwh)

    def run(self, look_ahead: int, every: int) -> np.ndarray:
        """Both are counted in steps."""
        model, whole = self.planner.model, self.shedding.instance.problem
        timeline = self.horizon.timeline(self.problem, self.guide)
        if self.guide is not None:
            # The window's objective holds whole bills, which would make a relative gap far too wide.
            running = np.abs(self.instance.problem.cost * self.guide)[model.scenario_of_column >= 0].sum()
            self.absolute_gap = max(self.gap * running * (look_ahead / (self.last_step + 1)), 1e-7)
        self.every = every
        with self.planner.explained(self.instance):
            try:
                x = self._rolled(partial(roll, self.problem, timeline, look_ahead, every, self._solve))[: whole.size]
                # Peaks and bills follow from the steps.
                sums, columns = whole.around(x, (self.horizon.step == UNTIMED) & (whole.lower < whole.upper))
                x[columns] = self._optimum(sums, columns, Watch())
            except Infeasible:
                message = f"operation runs into a dead end on {self.date}; try a longer --look-ahead"
                raise InfeasibleError(message) from None
        return tidied(model, whole, x)

    def _rolled(self, run: Callable[[], np.ndarray]) -> np.ndarray:
        """What was relaxed may have walked into a shortfall, and that is not to be blamed on the design."""
        penalty = self.shedding.penalty
        try:
            x = run()
            foreseen = 0 if self.guide is None else penalty @ self.guide
            if not self.is_hurried or penalty @ x[: len(penalty)] <= (1 + GAP_NOISE) * foreseen + self.absolute_gap:
                return x
        except Infeasible:
            if not self.is_hurried:
                raise
        self.may_hurry = self.is_hurried = False
        return run()

    def _hurried(self, window: Problem, first: int) -> Problem:
        kept = first + self.every
        self.is_hurried |= self.may_hurry and sum(self.work) > LABORIOUS * max(kept, FIRST_STEPS)
        # The last windows keep all their steps.
        return relaxed_from(window, kept) if self.is_hurried and window.step.max() < self.last_step else window

    def _solve(self, window: Problem, columns: np.ndarray, first: int) -> np.ndarray:
        inputs = self.planner.model.inputs
        self.date = inputs.day.values[first // inputs.sizes["hour"]]
        self.planner.runner.progress.step(self.date)

        def within(vector: np.ndarray) -> np.ndarray:
            """The cap's slack and the window's own columns come last, and count as 0."""
            values = vector[columns[columns < len(vector)]]
            return np.pad(values, (0, window.size - len(values)))

        window = self._hurried(window, first)
        wider = HURRIED_GAP if self.is_hurried else 1
        watch = Watch(wider * self.gap, work=self.work)
        if self.guide is not None:
            watch = Watch(absolute_gap=wider * self.absolute_gap, work=self.work)
            if window.admits(start := within(self.guide)):
                watch.offer(window.value(start), start)
        x = self._optimum(window, columns, watch)
        if self.instance.carbon_tax:
            return x
        return tie_broken(window, x, within(self.emissions), np.ones(window.size, bool))

    def _optimum(self, problem: Problem, columns: np.ndarray, watch: Watch) -> np.ndarray:
        """Errors speak of the columns of the whole."""
        try:
            search = self.planner.solver.search
            if not (search or self.planner.patience == inf):
                options = SMALL_MILP | (NO_HEURISTICS if self.is_hurried else {})
                search = highs_search(**options | {"mip_max_nodes": NODES_IN_A_WINDOW})
            solve_with_derived_bounds(problem, watch, lambda bounded, own: solve_direct(bounded, own, search))
            if watch.plan is None:
                solve_with_derived_bounds(problem, watch, partial(solve_direct, search=self.planner.solver.search))
        except NeedsBound as error:
            raise NeedsBound(columns[error.columns[error.columns < len(columns)]]) from None
        except Unbounded:
            raise Unbounded from None
        if watch.plan is None:
            raise Infeasible
        return watch.plan
