"""`ies export`."""

import os
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from ies_cli.cli.request import Request, with_flags
from ies_cli.cli.terminal import say, warn
from ies_cli.errors import Fault, InputError


class ModelFormat(StrEnum):
    lp = "lp"
    mps = "mps"


@with_flags("case", "settings")
def export(
    request: Request,
    out: Annotated[
        Path | None,
        Option("--out", "-o", metavar="FILE", help="Ends in .lp or .mps.  [default: results/NAME/model.lp]"),
    ] = None,
    file_format: Annotated[ModelFormat | None, Option("--format", help="Where --out does not say.")] = None,
) -> None:
    """Write the model as an LP or MPS file."""
    prepared = request.prepared()
    from ies_cli.results.files.folder import default_folder
    from ies_cli.studies.planner import Planner
    from ies_cli.studies.runner import Runner, refuse_pathway

    refuse_pathway(prepared.checked, "`ies export`")
    warn(prepared.year.warnings)
    if out is None or out.is_dir():
        out = (out or default_folder(prepared.checked.name)) / f"model.{file_format or 'lp'}"
    if out.suffix.lower()[1:] not in ([file_format] if file_format else list(ModelFormat)):
        raise InputError(Fault(f"{out} must end in .{file_format or 'lp or .mps'}", (), "--out"))
    replaces = os.path.lexists(out)
    warn(Planner(prepared, Runner()).export(out) + [f"{out} was already there, and is replaced"] * replaces)
    say(f"Wrote {out}")
