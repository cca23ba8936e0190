"""What `typical_days: auto` comes to: for a plan, and for a study of many."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import xarray as xr

from ies_cli.errors import InfeasibleError, TimeLimitError, UnboundedError
from ies_cli.inputs.prepare import DayChoice, Prepared
from ies_cli.results.files.folder import Saved
from ies_cli.results.promises import broken_promises, shortfalls
from ies_cli.results.summary import run_record, with_run
from ies_cli.studies.operation.fixed_design import operate, was_made_for
from ies_cli.studies.operation.verify import verified
from ies_cli.studies.pathway.myopic import planner_for
from ies_cli.studies.pathway.year import on_the_calendar
from ies_cli.studies.planner import Planner
from ies_cli.studies.runner import Runner
from ies_cli.studies.year.check import YearCheck, by_scenario, can_be_checked
from ies_cli.studies.year.first_design import Planned, announcement, on_the_year
from ies_cli.studies.year.refine import cost_error, finer_days, refined

MAX_ROUNDS, PATIENCE_IN_A_ROUND = 8, 0.3
# Typical days have to agree with the year to within the gap, but no closer than this.
AGREEMENT = 0.005


def planned(prepared: Prepared, runner: Runner) -> Planned:
    """The case's own plan. After Ctrl-C, the best so far."""
    if prepared.is_auto and prepared.days.in_order:
        return on_the_year(prepared, runner)
    planner = planner_for(prepared, runner)
    if not (prepared.is_auto and can_be_checked(prepared)):
        return Planned(planner, planner.run())
    planner.patience *= PATIENCE_IN_A_ROUND
    return _on_refined_days(Planned(planner, planner.run()))


def _on_refined_days(first: Planned) -> Planned:
    runner, tolerance = first.planner.runner, max(first.planner.gap, AGREEMENT)
    if not runner.interrupted and first.planner.last_run is not None:
        runner.progress.note(announcement(first.planner, first.planner.last_run))
        runner.progress.note("The year is too large to plan on, so the days are refined until they agree with it")

    def check(latest: Planned) -> YearCheck:
        return on_the_calendar(runner, latest.plan, latest.planner.prepared)

    (planner, plan), year = refined(first, check, tolerance, MAX_ROUNDS)
    if year:
        planner.prepared = _with_check(planner.prepared, year.broken, year.cost, plan, tolerance)
        plan = with_run(plan, time=planner.prepared.describe_time())
    return Planned(planner, plan)


def _with_check(prepared: Prepared, broken: Sequence[str], cost: float, plan: xr.Dataset, tolerance: float) -> Prepared:
    error = cost_error(cost, plan)
    figures = {"broken": list(broken), "total_cost": cost, "cost_error": error, "agrees": abs(error) <= tolerance}
    return prepared.noting(on_the_year=figures)


def for_many_designs(prepared: Prepared, runner: Runner, taxes: Sequence[float] = ()) -> Prepared:
    """The year, which is quicker than refining days for each design. If too large, days that hold at these taxes."""
    if prepared.is_auto and prepared.is_clustered and can_be_checked(prepared):
        case = prepared.checked.case
        for tax in dict.fromkeys(taxes or [case.carbon_tax]):
            taxed = replace(
                prepared, checked=replace(prepared.checked, case=case.model_copy(update={"carbon_tax": tax}))
            )
            with suppress(InfeasibleError, UnboundedError, TimeLimitError):
                found = planned(taxed.on(prepared.choice), runner).whole().planner.prepared
                prepared = prepared.on(found.choice).noting(
                    **{k: v for k, v in found.findings.items() if k == "on_the_year"}
                )
    return prepared


class Studied(NamedTuple):
    planner: Planner
    design: xr.Dataset
    prepared: Prepared
    """The year, or the days that stand for it."""
    is_own: bool
    """The design is the plan for these very inputs."""


def design_to_study(prepared: Prepared, runner: Runner, saved: Saved | None) -> Studied:
    """A saved design, or else the case's own."""
    if saved is None:
        planner, design = planned(prepared, runner).whole()
        return Studied(planner, design, prepared if prepared.days.in_order else planner.prepared, True)
    design = runner.open_design(saved)
    is_own = was_made_for(design, prepared.inputs, float(prepared.inputs.carbon_cap))
    return Studied(
        Planner(prepared, runner), design, prepared, is_own and "extended_by" not in run_record(design)["solve"]
    )


def for_one_design(prepared: Prepared, design: xr.Dataset, runner: Runner, gap: float, is_own: bool) -> Prepared:
    """The fewest days on which a design costs what it does on the year and keeps the same promises; or the year.

    `is_own` says that the design is the plan for these very inputs.
    """
    if not (prepared.is_auto and (prepared.days.in_order or can_be_checked(prepared))):
        return prepared
    tolerance, cap = max(gap, AGREEMENT), float(prepared.inputs.carbon_cap)
    broken, cost = (
        ([], float(design.total_cost)) if is_own and prepared.days.in_order else _year_of(prepared, design, runner)
    )
    days = prepared
    choice: DayChoice | None = prepared.choice if prepared.is_clustered else DayChoice()
    while choice and choice.clusters:
        days = prepared.on(choice)
        runner.progress.step(f"{len(days.days.names)} typical days against the year")
        plan = operate(days, design, runner)
        is_alike = broken_promises(shortfalls(plan), float(plan.emissions), cap) == broken
        days = _with_check(days, broken, cost, plan, tolerance)
        if is_alike and days.findings["on_the_year"]["agrees"]:
            return days
        choice = finer_days(days)
    return prepared if prepared.days.in_order else days


def _year_of(prepared: Prepared, design: xr.Dataset, runner: Runner) -> tuple[list[str], float]:
    """The promises that it breaks there, and its cost."""
    runner.progress.step("the whole year")
    if prepared.is_clustered:
        year = by_scenario(prepared, design, runner)
    else:
        year = YearCheck.of(verified(runner, design, prepared))
    return list(year.broken), year.cost


def on_typical_days(prepared: Prepared) -> Prepared:
    """For a method that a whole year is beyond."""
    return prepared.on(DayChoice()) if prepared.is_auto and prepared.days.in_order else prepared
