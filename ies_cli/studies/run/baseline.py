"""The baseline, business as usual, solved: as little new plant as serves the demand, run at least cost."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ies_cli.case.schema import Case
from ies_cli.components.sizing.inputs import CAPACITY, assets_of
from ies_cli.components.unserved.results import unserved_energy
from ies_cli.errors import IesError, InfeasibleError, InputError, TimeLimitError, UnboundedError
from ies_cli.inputs.arrays import is_outage
from ies_cli.inputs.prepare import Prepared
from ies_cli.results.economics.business_case import Side
from ies_cli.results.economics.investments import investments_of
from ies_cli.studies.planner import Instance, Planner
from ies_cli.studies.run.baseline_case import BaselineCase, Choice, baseline_case
from ies_cli.studies.runner import Runner

# While the least plant is sought, a kW unserved in one step weighs as much as so many kW of it.
UNSERVED_WEIGHT = 1e3


def solve_baseline(prepared: Prepared, runner: Runner) -> tuple[Side, list[str]]:
    """Its audited plan with its investments, and what had to be assumed. Raises what a planner raises.

    Where there are several conventional ways, each is solved, one choice after the other, and the cheapest is kept.
    """
    first, chosen = baseline_case(prepared, {}), dict[Choice, int]()
    best: tuple[Side, list[str]] | None = None
    failures: list[IesError] = []
    others = [{choice: way} for choice in first.choices for way in range(1, len(choice.names))]
    for change in [{}, *others]:
        try:
            found = _solved(baseline_case(prepared, chosen | change) if change else first, runner)
        except (InfeasibleError, InputError, TimeLimitError, UnboundedError) as error:
            failures.append(error)
            continue
        if best is None or found[0].plan.total_cost < best[0].plan.total_cost:
            best, chosen = found, chosen | change
    if best is None:
        raise failures[0]
    return best


def _solved(baseline: BaselineCase, runner: Runner) -> tuple[Side, list[str]]:
    planner = Planner(baseline.prepared, runner, is_extended=False)
    case = baseline.prepared.checked.case
    has_stores = any(part.holds for part in case.technologies.values())
    if runner.options.method == "auto" and not planner.model.has_integers and not has_stores:
        # Steps that meet only through a few sizes are no work for presolve, however many there are.
        planner.solver.method = "direct"
    instance, start = planner.instance(), None
    if baseline.additions and (has_stores or _has_other_supply(case)):
        instance, start = _with_least_plant(planner, instance)
    plan = planner.plan(instance, planner.solve(instance, start).whole())

    investments = investments_of(plan, case)
    added = [each for each in investments if each.name in baseline.additions]
    notes = baseline.notes + [
        note for each in added for note in baseline.additions[each.name].notes.get(each.place, ())
    ]
    if unserved := round(unserved_energy(plan), 3):
        notes.append(f"{unserved:,.0f} kWh a year go unserved, as the case allows")
    if plan.attrs["status"] != "optimal":
        notes.append("the time limit stopped the search, so the saving may be overstated")
    origins = {name: addition.origin for name, addition in baseline.additions.items()}
    investments = [replace(each, granted_as=origins.get(each.name, each.name)) for each in investments]
    return Side(plan, investments), list(dict.fromkeys(notes))


def _has_other_supply(case: Case) -> bool:
    """Whether new plant could take the place of existing plant or of a tariff, merely because that pays."""
    made = {part.carriers[0] for part in case.technologies.values() if part.gives}
    exists = any(part.capacity.existing for part in assets_of(case).values())
    return exists or any(tariff.carrier in made for tariff in case.tariffs.values())


def _with_least_plant(planner: Planner, instance: Instance) -> tuple[Instance, np.ndarray]:
    """The instance with no more new capacity in all than the demand needs, and a plan for it."""
    model, problem = planner.model, instance.problem
    new = model.by_column({CAPACITY: (model.inputs.asset_existing == 0) * 1.0}, 0.0)
    unserved = model.by_column(
        {"unserved": UNSERVED_WEIGHT * ~is_outage(model.inputs)} if "unserved" in model.variables else {}, 0.0
    )
    least = planner.solve(replace(instance, problem=replace(problem, cost=new + unserved, offset=0))).whole().x
    assert least is not None
    return replace(instance, problem=problem.with_rows(csr_array(new[None]), -np.inf, new @ least)), least
