"""`ies dispatch`."""

from typing import Annotated

from typer import Option

from ies_cli.cli import options as flags
from ies_cli.cli.commands.verify import show_result
from ies_cli.cli.request import BESIDE, FIXED_DESIGN, Request, with_flags


@with_flags(*FIXED_DESIGN, out=BESIDE)
def dispatch(
    request: Request,
    result: flags.Design,
    look_ahead: Annotated[float, Option(metavar="HOURS", help="How far ahead operation can see.")] = 48,
    every: Annotated[
        float | None, Option(metavar="HOURS", help="How often it is planned again.  [default: 24, or the look-ahead]")
    ] = None,
    case: flags.OtherCase = None,
) -> None:
    """Run a design through the year with a limited look-ahead."""
    from ies_cli.studies.operation.dispatch import dispatch_study
    from ies_cli.studies.operation.study import FixedDesign

    fixed = FixedDesign(result, case, flags.settings_of(request.settings), "--set")
    request.beside(result).perform(dispatch_study, fixed, look_ahead, every, show=show_result)
