"""A plan that is checked on the whole year, and made again with the days on which it fails."""

from typing import NamedTuple

import xarray as xr

from ies_cli.errors import Fault, InputError, reason_for
from ies_cli.inputs.prepare import Prepared, prepare
from ies_cli.results.summary import as_json, with_warning
from ies_cli.studies.operation.verify import SHORT, Verification, unseen_days, verified
from ies_cli.studies.planner import Planner
from ies_cli.studies.runner import Runner

MAX_REFINEMENTS = 20
DAYS_PER_REFINEMENT = 3


class Checked(NamedTuple):
    planner: Planner
    plan: xr.Dataset
    verification: Verification | None = None


def plan_and_verify(runner: Runner, prepared: Prepared, check: bool, refine: bool) -> Checked:
    """Once there is a plan, nothing that fails or is interrupted loses it."""
    if refine and prepared.days.stands_in is None:
        message = "needs a year to draw days from, and time.days has none; use typical_days"
        raise InputError(Fault(message, (), "--refine"))
    planner = Planner(prepared, runner)
    last, added = Checked(planner, planner.run()), list[int]()
    try:
        with runner.interruptible():
            for number in range(1, MAX_REFINEMENTS + 1) if check or refine else ():
                if runner.interrupted:
                    break
                runner.progress.step(f"round {number}: the whole year" if refine else "the whole year")
                year = verified(runner, last.plan, unseen_days(prepared.checked.source, prepared.reader))
                last = last._replace(verification=_with_days(year, added) if refine else year)
                if not refine or number == MAX_REFINEMENTS or not (new := _worst_days(year, last.planner.prepared)):
                    break
                added += new
                runner.progress.step(f"round {number + 1}")
                planner = Planner(prepare(prepared.checked, prepared.reader, added), runner)
                last = Checked(planner, planner.run())
    except Exception as error:
        failed = "planning again with the days that fail" if last.verification else "the check on the whole year"
        return last._replace(plan=with_warning(last.plan, f"{failed} came to nothing: {reason_for(error)}"))
    return last


def _with_days(verification: Verification, added: list[int]) -> Verification:
    figures = verification.figures | {"days_added": verification.plan.day.values[sorted(added)].tolist()}
    return verification._replace(plan=verification.plan.assign_attrs(verify=as_json(figures)), figures=figures)


def _worst_days(verification: Verification, planned_on: Prepared) -> list[int]:
    """For each carrier and fleet, the days that lack most. A store may fail a day that passes alone; then its eves."""
    alone = set(planned_on.days.picked[planned_on.days.weights == 1].tolist())
    # The check draws fresh stays, which the plan would not see on the same date.
    technologies = planned_on.checked.case.technologies.items()
    drawn = [SHORT + name for name, part in technologies if part.is_random]
    table = verification.days.drop(columns=drawn, errors="ignore").groupby("day", sort=False).max(numeric_only=True)
    days: list[int] = []
    for _, energy in table.reset_index(drop=True).items():
        failing = energy[energy > 0].sort_values(ascending=False, kind="stable").index.tolist()
        eves = [(day - back) % len(table) for back in (1, 2, 3) for day in failing]
        open_days = [day for day in failing if day not in alone] or [day for day in eves if day not in alone]
        days += open_days[:DAYS_PER_REFINEMENT]
    return list(dict.fromkeys(days))
