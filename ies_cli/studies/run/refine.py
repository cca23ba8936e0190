"""A plan that is checked on the whole year, and with --refine made again until it holds there."""

from ies_cli.errors import Fault, InputError
from ies_cli.inputs.prepare import Prepared
from ies_cli.results.summary import as_json
from ies_cli.studies.operation.verify import Verification, unseen_days
from ies_cli.studies.pathway.year import on_all_days
from ies_cli.studies.planner import GAP_NOISE
from ies_cli.studies.runner import Runner
from ies_cli.studies.year.auto import planned
from ies_cli.studies.year.check import YearCheck
from ies_cli.studies.year.first_design import Planned
from ies_cli.studies.year.refine import refined

MAX_REFINEMENTS = 20


def plan_and_verify(
    runner: Runner, prepared: Prepared, check: bool, refine: bool
) -> tuple[Planned, Verification | None]:
    if refine and prepared.days.stands_in is None:
        message = "needs a year to draw days from, and time.days has none; use typical_days"
        raise InputError(Fault(message, (), "--refine"))
    first = planned(prepared, runner)
    if not (check or refine):
        return first, None

    def on_unseen_days(latest: Planned) -> YearCheck:
        return on_all_days(runner, latest.plan, unseen_days(prepared.checked.source, prepared.reader))

    last, year = refined(first, on_unseen_days, first.planner.gap + GAP_NOISE, MAX_REFINEMENTS if refine else 1)
    verification = year.verification if year else None
    return last, _with_days(verification, last.planner.prepared) if verification and refine else verification


def _with_days(verification: Verification, prepared: Prepared) -> Verification:
    added = verification.plan.day.values[sorted(prepared.choice.extra_days)].tolist()
    figures = verification.figures | {"days_added": added, "days_planned_on": len(prepared.days.names)}
    return verification._replace(plan=verification.plan.assign_attrs(verify=as_json(figures)), figures=figures)
