"""`ies alternatives`."""

from typing import Annotated

from typer import Option

from ies_cli.cli import options as flags
from ies_cli.cli.display import line, show_points, table
from ies_cli.cli.request import CLOSE_GAP, MANY_SOLVES, Request, with_flags
from ies_cli.formatting import basis
from ies_cli.studies.result import StudyResult


@with_flags(*MANY_SOLVES, gap=CLOSE_GAP)
def alternatives(
    request: Request,
    slack: Annotated[float, Option(metavar="SHARE", help="How much more than the optimum a plan may cost.")] = 0.03,
    plans: Annotated[int, Option(metavar="N", help="How many plans that differ most.")] = 4,
    technology: flags.Technologies = None,
) -> None:
    """Other plans that cost little more than the optimum."""
    prepared = request.prepared()
    from ies_cli.studies.system_value.alternatives import alternatives_study

    request.perform(alternatives_study, prepared, slack, plans, technology or (), show=_show)


def _show(result: StudyResult) -> None:
    from ies_cli.results.summary import run_record

    name, slack = result.dataset.attrs["name"], result.summary["slack"]
    line(
        f"{name}: new capacity among plans within {slack:.1%} of the optimum{basis(run_record(result.dataset)['time'])}"
    )
    ranges = result.files["ranges.csv"].replace(float("inf"), "no end")
    table(["Technology", "Unit", "Least", "Optimum", "Most"], ranges.values.tolist())
    show_points(result.files["alternatives.csv"], ["plan"], result.dataset)
