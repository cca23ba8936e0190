"""The planner of a pathway: all periods in one problem, and an ordinary plan for each out of its solution."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf

import numpy as np
import xarray as xr

from ies_cli.components.pathway.model import add_rules as add_earlier
from ies_cli.errors import InfeasibleError, InputError, UnboundedError
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.build import Fixed
from ies_cli.model.pathway.stacked import OWN_TAXES, PathwayModel, value
from ies_cli.results import diagnosis
from ies_cli.results.pathway.audit import audit_pathway
from ies_cli.results.pathway.dataset import pathway_dataset
from ies_cli.results.pathway.earlier import Commitments
from ies_cli.results.pathway.summary import with_figures
from ies_cli.solve.problem import Infeasible, NeedsBound, Unbounded
from ies_cli.solve.solver import Outcome, Solver
from ies_cli.studies.pathway.diagnosis import why_no_pathway
from ies_cli.studies.planner import Instance, Planner
from ies_cli.studies.runner import Runner, refuse_pathway


@dataclass(frozen=True)
class PathwayInstance(Instance):
    """Its `carbon_cap` is on the mean of all years."""

    caps: np.ndarray = field(default_factory=lambda: np.empty(0))
    """Those of the periods, and then that one."""
    limits: dict[str, np.ndarray] = field(default_factory=dict)


class PathwayPlanner(Planner):
    model: PathwayModel

    def __init__(self, prepared: Prepared, runner: Runner, solver: Solver | None = None) -> None:
        if runner.extend:
            refuse_pathway(prepared.checked, "`extend`")
        super().__init__(prepared, runner, solver, model=PathwayModel(prepared))
        self.periods = [
            Planner(own, runner, self.solver, self.gap, model=stage.model)
            for stage, (_, own) in zip(self.model.stages, prepared.periods, strict=True)
        ]

    def _each(self) -> Iterator[tuple[int, slice, Planner]]:
        return ((s.period.year, s.columns, own) for s, own in zip(self.model.stages, self.periods, strict=True))

    @cached_property
    def specks(self) -> np.ndarray | None:
        return np.concatenate(
            [np.zeros(own.model.base.size) if own.specks is None else own.specks for own in self.periods]
        )

    def instance(
        self, carbon_tax: float | None = None, carbon_cap: float | None = None, fixed: Fixed | None = None
    ) -> PathwayInstance:
        """A tax that is given holds in all periods, and a cap stands in place of the carbon budget."""
        assert not fixed
        caps = self.model.caps
        return self._posed(carbon_tax, caps if carbon_cap is None else np.append(caps[:-1], carbon_cap))

    def below_caps(self, margins: np.ndarray) -> Instance:
        return self._posed(None, self.model.caps - margins)

    def _posed(self, carbon_tax: float | None, caps: np.ndarray) -> PathwayInstance:
        tax = OWN_TAXES if carbon_tax is None else carbon_tax
        problem, limits = self.model.posed(tax, caps)
        return PathwayInstance(tax, caps[-1], problem, problem.cost, caps=caps, limits=limits)

    def out_of_reach(self) -> Iterator[str]:
        return (f"in {year}, {reason}" for year, _, own in self._each() for reason in own.out_of_reach())

    def new_plant(self, x: np.ndarray) -> dict[tuple[str, str], float]:
        sizes = defaultdict[tuple[str, str], float](float)
        for _, columns, own in self._each():
            for key, size in own.new_plant(x[columns]).items():
                sizes[key] += size
        return sizes

    def settled(self, instance: Instance, x: np.ndarray) -> np.ndarray:
        """Period by period, with the design as it is. Each may use its years' share of what is left of a budget."""
        assert isinstance(instance, PathwayInstance)
        model, x = self.model, x.copy()
        spare, taxes = max(instance.carbon_cap - model.tonnes(x), 0), model.taxes(instance.carbon_tax)
        for number, (_, columns, own) in enumerate(self._each()):
            if own.stress or not taxes[number]:
                room = min(max(instance.caps[number] - value(model.period_tonnes[number], x), 0), spare)
                alone, design = (
                    own.instance(taxes[number], own.model.tonnes(x[columns]) + room),
                    own.model.scenario_of_column < 0,
                )
                problem = alone.problem.with_fixed(design, x[columns][design])
                x[columns] = own.settled(replace(alone, problem=problem), x[columns])
        return x

    def plan(self, instance: Instance, outcome: Outcome) -> xr.Dataset:
        assert outcome.x is not None
        assert isinstance(instance, PathwayInstance)
        model, commitments, plans = self.model, Commitments(), {}
        periods = [stage.period for stage in model.stages]
        for (year, columns, own), tax, cap in zip(
            self._each(), model.taxes(instance.carbon_tax), instance.caps, strict=False
        ):
            inputs = commitments.within(own.model.inputs, year)
            paying = Planner(
                own.prepared, self.runner, self.solver, model=own.model.with_constants(inputs, add_earlier)
            )
            alone = Instance(tax, cap, own.model.base, own.model.base.cost)
            plan = paying.plan(alone, Outcome(outcome.x[columns], inf, -inf)).assign_attrs(status="optimal")
            plans[year] = self.runner.described(plan, own.prepared, self.gap)
            commitments.add(year, plan, own.prepared.checked.case)
        budget = instance.carbon_cap * (periods[-1].end - periods[0].year)
        pathway = self.with_proof(pathway_dataset(periods, plans, budget), outcome)
        audit_pathway(pathway, periods, model.total_cost(outcome.x, instance.carbon_tax))
        return with_figures(pathway, plans)

    @contextmanager
    def explained(self, instance: Instance, explain: bool = True) -> Iterator[None]:
        assert isinstance(instance, PathwayInstance)
        with super().explained(instance, explain):
            try:
                yield
            except Infeasible:
                reason = [why_no_pathway(self.model, instance.problem, instance.limits)] if explain else []
                raise InfeasibleError(*reason) from None
            except Unbounded as error:
                ray = np.zeros(instance.problem.size) if error.ray is None else error.ray
                year, columns, own = next(
                    (each for each in self._each() if (ray[each[1]] > 1e-7).any()), next(self._each())
                )
                raise UnboundedError(f"in {year}, {diagnosis.why_unbounded(own.model, ray[columns])}") from None
            except NeedsBound as error:
                stage = next(
                    (s for s in self.model.stages if error.columns.min() < s.columns.stop), self.model.stages[0]
                )
                faults = diagnosis.missing_limits(stage.model, error.columns - stage.first)
                names = stage.period.families
                faults = [replace(f, path=tuple(names.get(str(key), key) for key in f.path)) for f in faults]
                raise InputError(*self.prepared.checked.source.place(faults)) from None
