"""`ies sweep`."""

from typing import Annotated

from typer import Option

from ies_cli.cli import options as flags
from ies_cli.cli.display import show_points
from ies_cli.cli.request import MANY_SOLVES, Request, with_flags
from ies_cli.errors import Fault, InputError
from ies_cli.studies.result import StudyResult


@with_flags(*MANY_SOLVES)
def sweep(
    request: Request,
    carbon_tax: Annotated[
        str | None, Option(metavar="RANGE", help="START:STOP:STEP with both ends included, or a list: 0,25,50.")
    ] = None,
    vary: Annotated[
        list[str] | None, Option(metavar="PATH=RANGE", help="Any other number of the case. Several make a grid.")
    ] = None,
    compare_supply_only: Annotated[
        bool, Option("--compare-supply-only", help="Also plan without retrofits, for the gain and each day's shares.")
    ] = False,
    extras: flags.Appraisal = True,
) -> None:
    """Plan over a range of carbon taxes or other numbers."""
    ranges = flags.assignments(vary, "--vary", "PATH=RANGE")
    axes = {path: flags.number_range(text, f"--vary {path}") for path, text in ranges.items()}
    if carbon_tax is not None:
        if "carbon_tax" in axes:
            raise InputError(Fault("carbon_tax is also in --vary; give it once", (), "--carbon-tax"))
        axes = {"carbon_tax": flags.number_range(carbon_tax, "--carbon-tax")} | axes
    if not axes:
        raise InputError("nothing to sweep; add --carbon-tax 0:70:10, or --vary PATH=RANGE")
    source = request.source()
    from ies_cli.studies.sweep.study import sweep_study

    def show(result: StudyResult) -> None:
        show_points(result.files["sweep.csv"], list(axes), result.dataset)

    request.perform(sweep_study, source, axes, compare_supply_only, extras, show=show)
