"""What every study works with: a case whose model is built once, and solved as often as needed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.components import registry
from ies_cli.components.sizing.inputs import ADDED, CAPACITY
from ies_cli.components.sizing.results import speck_sizes
from ies_cli.errors import IesError, InfeasibleError, InputError, TimeLimitError, UnboundedError
from ies_cli.formatting import number
from ies_cli.inputs.arrays import GIVEN_DESIGN
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.build import Fixed, Model
from ies_cli.model.design import design_on
from ies_cli.model.extension import PREFIX
from ies_cli.options import DEFAULT_GAP, DEFAULT_LINEAR_GAP
from ies_cli.results import diagnosis
from ies_cli.results.audit import audit
from ies_cli.results.duration import duration_curves
from ies_cli.results.files.export import write_model
from ies_cli.results.plan import as_dataset, tidied
from ies_cli.solve.benders.warm_start import WarmStart
from ies_cli.solve.highs import NoVerdict
from ies_cli.solve.problem import Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.solver import Outcome, Solver
from ies_cli.solve.watch import Watch, relative_gap
from ies_cli.studies.runner import Runner, refuse_pathway
from ies_cli.studies.settling import StressScenarios, with_least_emissions

GAP_NOISE = 1e-5
NO_PLAN_IN_SIGHT = (
    "no plan was found within the limits for the year, such as the carbon cap; they can be kept if plant may run "
    "below its min_load, so there may be one. Ease them, or give --gap to search on"
)


@dataclass(frozen=True)
class Instance:
    """The prices, limits and bounds for one solve."""

    carbon_tax: float
    carbon_cap: float
    problem: Problem
    money: np.ndarray
    """The costs that the problem was posed with."""
    changed: Mapping[str, xr.DataArray] = field(default_factory=dict)
    """Inputs that the problem's bounds depart from, so that the audit holds it to the same ones."""
    effort: int | None = None
    """If given, the search may stop short of the gap, after about so many designs."""

    @property
    def is_in_money(self) -> bool:
        """Otherwise a study has put in penalties or another objective, whose figures mean nothing to the user."""
        return self.problem.cost is self.money


class Planner:
    def __init__(
        self,
        prepared: Prepared,
        runner: Runner,
        solver: Solver | None = None,
        gap: float | None = None,
        is_extended: bool = True,
        model: Model | None = None,
    ) -> None:
        """Give planners of similar cases one solver, and each starts from what the last one found."""
        self.prepared, self.runner, options = prepared, runner, runner.options
        self.solver = solver or runner.new_solver()
        if model is None:
            refuse_pathway(prepared.checked, "this study")
        self.model = model or Model(prepared.inputs, runner.extend if is_extended else None)
        self.stress = StressScenarios(self.model)
        in_case = prepared.checked.case.solver
        default = DEFAULT_GAP if self.model.has_integers else DEFAULT_LINEAR_GAP
        self.gap = next(each for each in (gap, options.gap, in_case.gap, default) if each is not None)
        self.patience = inf if (options.gap, in_case.gap) != (None, None) else 1.0
        """A gap that the user has asked for is proven, however long that takes."""
        self.time_limit = options.time_limit or in_case.time_limit
        self.says_when_it_has_a_plan = False
        self.last_run: np.ndarray | None = None

    def for_another_worker(self) -> "Planner":
        """On the same model, with a solver of its own."""
        other = copy(self)
        other.solver = self.runner.new_solver()
        return other

    def with_gap(self, gap: float) -> "Planner":
        other = copy(self)
        other.gap = gap
        return other

    @cached_property
    def specks(self) -> np.ndarray | None:
        if "asset" not in self.model.inputs.dims:
            return None
        name = ADDED if ADDED in self.model.variables else CAPACITY
        return self.model.by_column({name: speck_sizes(self.prepared.checked.case, self.model.inputs)}, 0.0)

    def design_of(self, x: np.ndarray | None) -> Fixed:
        """The variables that are the same on any days."""
        assert x is not None
        model, values = self.model, np.append(x, np.nan)
        names = model.variables.keys() - model.variables_over("scenario")
        names = {name for name in names if not name.startswith(PREFIX)}
        return {name: (labels := model.variables[name].labels).copy(data=values[labels.values]) for name in names}

    def start_from(self, values: Fixed) -> None:
        """A guess for the next solve. It changes only how fast that goes."""
        self.solver.start_from(WarmStart(guess=self.model.by_column(values, np.nan)))

    def instance(
        self, carbon_tax: float | None = None, carbon_cap: float | None = None, fixed: Fixed | None = None
    ) -> Instance:
        """The case as it stands, but for what is given."""
        inputs = self.model.inputs
        tax = float(inputs.carbon_tax) if carbon_tax is None else carbon_tax
        cap = float(inputs.carbon_cap) if carbon_cap is None else carbon_cap
        problem = self.model.problem(tax, cap, fixed)
        is_given = fixed and self.model.is_past_choosing(fixed)
        changed = {GIVEN_DESIGN: xr.DataArray(True, attrs={"units": "1"})} if is_given else {}
        return Instance(tax, cap, problem, problem.cost, changed)

    def below_caps(self, margins: np.ndarray) -> Instance:
        """With so many tonnes a year off each of the case's limits on emissions."""
        return self.instance(carbon_cap=float(self.model.inputs.carbon_cap) - float(margins.sum()))

    def operate(self, design: xr.Dataset, carbon_tax: float | None = None, carbon_cap: float | None = None) -> Instance:
        """The case with the sizes, directions and retrofits of a plan, so that only operation is left to decide."""
        return self.instance(carbon_tax, carbon_cap, design_on(self.model.inputs, design))

    def solve(
        self, instance: Instance, start: np.ndarray | None = None, known_bound: float = -inf, explain: bool = True
    ) -> Outcome:
        """An outcome with a plan, or an error that says why there is none."""
        for reason in self.out_of_reach():
            raise InfeasibleError(reason)

        def progress(watch: Watch) -> None:
            if self.says_when_it_has_a_plan and watch.plan is not None and not watch.done:
                self.says_when_it_has_a_plan = False
                self.runner.progress.note(
                    f"First plan for the year: {number(watch.cost)}. Ctrl-C keeps the best so far"
                )
            self.runner.progress.search(
                watch.stage, *((watch.cost, watch.bound) if instance.is_in_money else (inf, -inf))
            )

        with self.explained(instance, explain):
            asked = instance.problem, self.gap, self.time_limit, start, known_bound, progress, instance.effort
            specks = self.specks if instance.is_in_money and not instance.effort else None
            outcome = self.solver.solve(*asked, self.patience, specks)
        if outcome.x is not None:
            x = tidied(self.model, instance.problem, outcome.x)
            try:
                if instance.is_in_money and not (instance.effort or outcome.interrupted):
                    x = self.settled(instance, x)
            except KeyboardInterrupt:
                outcome = replace(outcome, interrupted=True)
            return replace(outcome, x=x, cost=instance.problem.value(x))
        if outcome.interrupted:
            raise KeyboardInterrupt
        if outcome.stalled:
            raise TimeLimitError(NO_PLAN_IN_SIGHT, stalled=True)
        if outcome.proven:
            raise IesError("the solver found no plan that keeps every rule exactly; try a tighter capacity.max")
        is_known = instance.is_in_money and np.isfinite(outcome.bound)
        proof = f"; any plan costs at least {outcome.bound:,.0f}" if is_known else ""
        raise TimeLimitError(f"no plan was found in {self.time_limit:g} s{proof}; raise --time-limit")

    def out_of_reach(self) -> Iterator[str]:
        """Why no design can keep a promise, as far as that shows without a solve."""
        inputs = self.model.inputs
        for found in () if "promises_may_fail" in inputs else registry.hooks("results.out_of_reach", inputs):
            yield from found(inputs)

    def settled(self, instance: Instance, x: np.ndarray) -> np.ndarray:
        """A tidy plan in which no figure is left to a tie. `solve` does this, but for a study's own kinds of search."""
        problem, settled = instance.problem, x
        at_the_cap = self.model.tonnes(x) >= instance.carbon_cap - 1e-6 * abs(self.model.tonnes(x))
        if not (instance.carbon_tax or at_the_cap):
            settled = with_least_emissions(self.model, problem, settled)
        if self.stress:
            solver = Solver(self.runner.options.method, self.runner.options.solver)
            settled = self.stress.operated(problem, settled, instance.carbon_tax, solver, self.gap, self.time_limit)
        return x if (settled == x).all() else tidied(self.model, problem, settled)

    def plan(self, instance: Instance, outcome: Outcome) -> xr.Dataset:
        """The audited plan."""
        assert outcome.x is not None
        plan = as_dataset(self.model, outcome.x, instance.carbon_tax, instance.carbon_cap)
        plan.update(instance.changed)
        audit(self.with_proof(plan, outcome))
        return plan

    def with_proof(self, plan: xr.Dataset, outcome: Outcome) -> xr.Dataset:
        """It gets its bound, gap and status in place."""
        cost = float(plan.total_cost)
        bound = min(outcome.bound, cost)
        gap = relative_gap(cost, bound)
        plan.update({"bound": ((), bound, plan.total_cost.attrs), "gap": ((), gap, {"units": "1"})})
        closed = gap <= self.gap + (GAP_NOISE if outcome.proven else 0)
        plan.attrs["status"] = "optimal" if closed else "unproven" if outcome.proven else "time_limit"
        return plan

    def described(self, result: xr.Dataset, **more: Any) -> xr.Dataset:
        return self.runner.described(result, self.prepared, self.gap, **more)

    def run(self, instance: Instance | None = None) -> xr.Dataset:
        """After Ctrl-C, the best plan so far."""
        instance = instance or self.instance()
        return self.result(instance, self.solve(instance))

    def result(self, instance: Instance, outcome: Outcome) -> xr.Dataset:
        self.last_run, self.runner.interrupted = outcome.x, outcome.interrupted
        plan = self.plan(instance, outcome)
        plan = plan if self.prepared.periods else plan.assign(duration_curves(self.prepared))
        return self.described(plan, method=outcome.method, seconds=round(outcome.seconds, 2))

    def new_plant(self, x: np.ndarray) -> dict[tuple[str, str], float]:
        """By name and unit."""
        inputs, sizes = self.model.inputs, defaultdict[tuple[str, str], float](float)
        if "asset" in inputs.dims:
            design = self.design_of(x)
            new = design[ADDED].values if ADDED in design else design[CAPACITY].values - inputs.asset_existing.values
            for name, unit, size in zip(
                inputs.asset_name.values.tolist(), inputs.asset_unit.values.tolist(), new, strict=True
            ):
                sizes[name, unit] += size
        return sizes

    def export(self, path: Path) -> list[str]:
        """Write the model, and say what had to be left out of it."""
        instance = self.instance()
        with self.explained(instance):
            milp, unguarded = self.solver.written_out(instance.problem)
        write_model(self.model, milp, path)
        faults = diagnosis.missing_limits(self.model, unguarded) if len(unguarded) else []
        note = "the rule against running both ways in one step is left out of the file for want of this limit"
        return [str(fault) for fault in self.prepared.checked.source.place(replace(f, message=note) for f in faults)]

    @contextmanager
    def explained(self, instance: Instance, explain: bool = True) -> Iterator[None]:
        try:
            yield
        except Infeasible:
            if not explain:
                raise InfeasibleError from None
            raise InfeasibleError(diagnosis.why_infeasible(self.model, instance.problem, instance.carbon_cap)) from None
        except Unbounded as error:
            raise UnboundedError(diagnosis.why_unbounded(self.model, error.ray)) from None
        except NeedsBound as error:
            faults = diagnosis.missing_limits(self.model, error.columns)
            raise InputError(*self.prepared.checked.source.place(faults)) from None
        except NoVerdict as error:
            raise IesError(f"{error}; look for numbers of very different size in the case") from None
