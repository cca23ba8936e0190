"""A fixed design run through the year on a rolling horizon: a window at a time, seeing only so far ahead."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import numpy as np

from ies_cli.errors import Fault, InfeasibleError, InputError, TimeLimitError
from ies_cli.inputs.arrays import Role, hours_a_year, with_role
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.penalty import dear_kwh
from ies_cli.results.plan import tidied
from ies_cli.results.promises import exceeds_cap
from ies_cli.results.tables import dispatch_table
from ies_cli.solve.bounds.derived import solve_with_derived_bounds
from ies_cli.solve.direct import SMALL_MILP, highs_search, solve_direct
from ies_cli.solve.problem import UNTIMED, Infeasible, NeedsBound, Problem, Unbounded, rows_of
from ies_cli.solve.rolling import roll
from ies_cli.solve.solver import Outcome
from ies_cli.solve.ties import tie_broken
from ies_cli.solve.watch import Watch
from ies_cli.studies.operation.fixed_design import LoadShedding
from ies_cli.studies.operation.rolling_horizon import FIRMNESS, RollingHorizon
from ies_cli.studies.operation.study import FixedDesign
from ies_cli.studies.operation.verify import judged, unseen_days
from ies_cli.studies.planner import GAP_NOISE, Instance
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner

FILES = ("operation.nc", "operation.csv", "operation.json")
# Unless a gap is asked for, the search of a window ends after so many nodes.
NODES_IN_A_WINDOW = 100


def dispatch_study(runner: Runner, fixed: FixedDesign, look_ahead: float, every: float | None) -> StudyResult:
    design, source = fixed.opened(runner, FILES)
    prepared, on_step = unseen_days(source), runner.progress.step
    every = min(look_ahead, 24) if every is None else every
    _check(prepared, look_ahead, every)
    shedding = LoadShedding(prepared, design, runner)
    planner, step_hours = shedding.planner, float(prepared.inputs.step_hours)
    horizon = RollingHorizon(planner, shedding.instance.problem)

    instance, foreseen = shedding.instance, None
    if horizon.needs_a_guide or np.isfinite(prepared.inputs.carbon_cap):
        on_step("with perfect foresight")
        with suppress(TimeLimitError):
            instance, foreseen = shedding.best()
    operator = _Operator(shedding, instance, horizon, None if foreseen is None else foreseen.x)
    x = operator.run(round(look_ahead / step_hours), round(every / step_hours))
    if foreseen is None:
        on_step("with perfect foresight")
        with suppress(TimeLimitError):
            instance, foreseen = shedding.best(x)

    cost = shedding.instance.problem.value(x)
    foreseen = foreseen or Outcome(x, cost, -inf)
    keeps_the_cap = not exceeds_cap(planner.model.tonnes(x), instance.carbon_cap)
    assert foreseen.x is not None
    if keeps_the_cap and shedding.penalised.value(x) < shedding.penalised.value(foreseen.x):
        foreseen = replace(foreseen, x=x, cost=cost)
    plan = planner.plan(instance if keeps_the_cap else shedding.instance, replace(foreseen, x=x, proven=True))
    for state in (state for state in planner.model.states if state.start):
        plan[state.start] = plan[state.variable].isel(scenario=0, day=-1, hour=-1, drop=True)
    # What it loses against perfect foresight is the finding, and no failure of a search.
    plan = runner.described(plan, prepared, None, status="optimal")
    more = {"look_ahead": look_ahead, "every": every, **_foresight(shedding, foreseen)}
    year = judged(plan, design, prepared, more)
    return fixed.result(year._replace(days=dispatch_table(year.plan)), FILES)


def _check(prepared: Prepared, look_ahead: float, every: float) -> None:
    source, step_hours = prepared.checked.source, float(prepared.inputs.step_hours)
    if prepared.sample:
        fault = Fault("has no year to run through; add --set uncertainty.sampled=null", ("uncertainty", "sampled"))
        raise InputError(*source.place([fault]))
    if not prepared.days.in_order:
        raise InputError(*source.place([Fault("has no year to run through; use typical_days", ("time", "days"))]))
    for option, hours in (("--look-ahead", look_ahead), ("--every", every)):
        if not 0 < hours < inf or hours % step_hours:
            raise InputError(Fault(f"must be a whole number of steps of {step_hours:g} h, not {hours:g}", (), option))
    if every > look_ahead:
        raise InputError(Fault(f"must be at most the look-ahead of {look_ahead:g} h", (), "--every"))


def _foresight(shedding: LoadShedding, foreseen: Outcome) -> dict[str, Any]:
    """A cost that is not proven to be the least says nothing of what foresight is worth."""
    model = shedding.planner.model
    assert foreseen.x is not None
    promised = hours_a_year(model.inputs) * np.isinf(model.inputs.unserved_cost)
    kwh = model.by_column({"unserved": promised}, 0.0) @ foreseen.x
    proven = foreseen.gap <= shedding.planner.gap + GAP_NOISE or foreseen.proven
    return {
        "perfect_foresight_cost": foreseen.cost if proven else None,
        "perfect_foresight_bound": min(foreseen.bound, foreseen.cost),
        "perfect_foresight_unserved_energy": round(float(kwh), 3) if proven else None,
    }


class _Operator:
    def __init__(
        self, shedding: LoadShedding, instance: Instance, horizon: RollingHorizon, guide: np.ndarray | None
    ) -> None:
        self.shedding, self.instance, self.horizon, self.guide = shedding, instance, horizon, guide
        self.planner = shedding.planner
        self.gap = self.planner.gap / 10
        model, stress = self.planner.model, self.planner.stress
        cost, self.emissions = instance.problem.cost + shedding.penalty, model.emissions
        if stress:
            cost = np.where(stress.columns, stress.cost(instance.carbon_tax), cost)
            self.emissions = self.emissions + stress.emissions
        self.problem = replace(instance.problem, cost=cost)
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
            self.absolute_gap = max(self.gap * running * (look_ahead / (self.problem.step.max() + 1)), 1e-7)
        with self.planner.explained(self.instance):
            try:
                x = roll(self.problem, timeline, look_ahead, every, self._solve)[: whole.size]
                # Peaks and bills follow from the steps.
                sums, columns = whole.around(x, (self.horizon.step == UNTIMED) & (whole.lower < whole.upper))
                x[columns] = self._optimum(sums, columns, Watch())
            except Infeasible:
                message = f"operation runs into a dead end on {self.date}; try a longer --look-ahead"
                raise InfeasibleError(message) from None
        return tidied(model, whole, x)

    def _solve(self, window: Problem, columns: np.ndarray, first: int) -> np.ndarray:
        inputs = self.planner.model.inputs
        self.date = inputs.day.values[first // inputs.sizes["hour"]]
        self.planner.runner.progress.step(self.date)

        def within(vector: np.ndarray) -> np.ndarray:
            """The cap's slack and the window's own columns come last, and count as 0."""
            values = vector[columns[columns < len(vector)]]
            return np.pad(values, (0, window.size - len(values)))

        watch = Watch(self.gap)
        if self.guide is not None:
            watch = Watch(absolute_gap=self.absolute_gap)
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
                search = highs_search(**SMALL_MILP | {"mip_max_nodes": NODES_IN_A_WINDOW})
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
