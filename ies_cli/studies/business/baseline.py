"""The baseline, business as usual, solved: as little new plant as serves the demand, run at least cost."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ies_cli.case.schema import Case
from ies_cli.components.sizing.inputs import CAPACITY, assets_of
from ies_cli.components.unserved.results import unserved_energy
from ies_cli.errors import IesError, InfeasibleError, InputError, TimeLimitError, UnboundedError, reason_for
from ies_cli.inputs.arrays import is_outage
from ies_cli.inputs.prepare import Prepared
from ies_cli.results.economics.business_case import Side
from ies_cli.studies.business.baseline_case import BaselineCase, Choice, baseline_case
from ies_cli.studies.planner import Planner
from ies_cli.studies.runner import Runner

# While the least plant is sought, a kW unserved in one step weighs as much as so many kW of it.
UNSERVED_WEIGHT = 1e3


class Baseline(NamedTuple):
    side: Side
    """With its audited plan."""
    notes: list[str]
    """What had to be assumed."""
    case: BaselineCase


class Baselines:
    """That of one case, at any carbon tax. Each way to it is built once, and starts from its last plan."""

    def __init__(self, prepared: Prepared, runner: Runner) -> None:
        self.prepared, self.runner = prepared, runner
        self.ways: dict[frozenset, _Way] = {}

    def at(self, carbon_tax: float | None = None) -> Baseline:
        """Raises what a planner raises.

        Where there are several conventional ways, each is solved, one choice after the other, and the cheapest is kept.
        """
        chosen = dict[Choice, int]()
        best: Baseline | None = None
        failures: list[IesError] = []
        others = [{choice: way} for choice in self._way({}).baseline.choices for way in range(1, len(choice.names))]
        for change in [{}, *others]:
            try:
                found = self._way(chosen | change).solved(carbon_tax)
            except (InfeasibleError, InputError, TimeLimitError, UnboundedError) as error:
                failures.append(error)
                continue
            if best is None or found.side.plan.total_cost < best.side.plan.total_cost:
                best, chosen = found, chosen | change
        if best is None:
            raise failures[0]
        return best

    def _way(self, chosen: dict[Choice, int]) -> "_Way":
        if (key := frozenset(chosen.items())) not in self.ways:
            self.ways[key] = _Way(self.case_of(chosen), self.runner)
        return self.ways[key]

    def case_of(self, chosen: dict[Choice, int]) -> BaselineCase:
        return baseline_case(self.prepared, chosen)


def why_no_baseline(error: Exception) -> str:
    hint = "; name the plant that would serve it in business_case.as_usual.build" * isinstance(error, InfeasibleError)
    return f"in business as usual, {reason_for(error)}{hint}"


class _Way:
    def __init__(self, baseline: BaselineCase, runner: Runner) -> None:
        self.baseline, self.case = baseline, baseline.prepared.checked.case
        self.planner = planner = Planner(baseline.prepared, runner, is_extended=False)
        has_stores = any(part.holds for part in self.case.technologies.values())
        if runner.options.method == "auto" and not planner.model.has_integers and not has_stores:
            # Steps that meet only through a few sizes are no work for presolve, however many there are.
            planner.solver.method = "direct"
        self.may_overbuild = baseline.additions and (has_stores or _has_other_supply(self.case))
        self.start: np.ndarray | None = None

    @cached_property
    def least_plant(self) -> tuple[np.ndarray, float]:
        """The columns of new capacity, and the least that they come to in all where the demand is served."""
        model, instance = self.planner.model, self.planner.instance()
        new = model.by_column({CAPACITY: (model.inputs.asset_existing == 0) * 1.0}, 0.0)
        unserved = model.by_column(
            {"unserved": UNSERVED_WEIGHT * ~is_outage(model.inputs)} if "unserved" in model.variables else {}, 0.0
        )
        problem = replace(instance.problem, cost=new + unserved, offset=0)
        self.start = self.planner.solve(replace(instance, problem=problem)).whole().x
        assert self.start is not None
        return new, float(new @ self.start)

    def solved(self, carbon_tax: float | None) -> Baseline:
        planner, additions, instance = self.planner, self.baseline.additions, self.planner.instance(carbon_tax)
        if self.may_overbuild:
            new, least = self.least_plant
            instance = replace(instance, problem=instance.problem.with_rows(csr_array(new[None]), -np.inf, least))
        outcome = planner.solve(instance, self.start).whole()
        self.start = outcome.x if planner.model.has_integers else self.start
        side = Side(planner.plan(instance, outcome), self.case)
        added = [each for each in side.capital.investments if each.name in additions]
        notes = self.baseline.notes + [
            note for each in added for note in additions[each.name].notes.get(each.place, ())
        ]
        if unserved := round(unserved_energy(side.plan), 3):
            notes.append(f"{unserved:,.0f} kWh a year go unserved, as the case allows")
        if side.plan.attrs["status"] != "optimal":
            notes.append("the time limit stopped the search, so the saving may be overstated")
        return Baseline(side, list(dict.fromkeys(notes)), self.baseline)


def _has_other_supply(case: Case) -> bool:
    """Whether new plant could take the place of existing plant or of a tariff, merely because that pays."""
    made = {part.carriers[0] for part in case.technologies.values() if part.gives}
    exists = any(part.capacity.existing for part in assets_of(case).values())
    return exists or any(tariff.carrier in made for tariff in case.tariffs.values())
