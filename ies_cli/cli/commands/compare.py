"""`ies compare`."""

from dataclasses import asdict
from math import isfinite, nan
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ies_cli.cli import options as flags
from ies_cli.cli.display import line, table
from ies_cli.cli.terminal import print_json
from ies_cli.errors import Fault, InputError
from ies_cli.formatting import percent

if TYPE_CHECKING:
    from ies_cli.results.comparison import Comparison

DIFFERENT = 1
WIDEST_CELL = 60


def compare(
    a: Annotated[Path, Argument(metavar="A", help="A result folder or .nc file, of a run or a study.")],
    b: Annotated[Path, Argument(metavar="B", help="The result to set against it.")],
    rtol: Annotated[str, Option(metavar="SHARE", help="Numbers within this share of the larger agree.")] = "0.001",
    atol: Annotated[str, Option(metavar="NUMBER", help="So do numbers that are no further apart.")] = "0.0001",
    tolerance: Annotated[
        list[str] | None,
        Option(metavar="FIGURE=SHARE", help="Another --rtol for some figures, as in capacity=0.05. May be repeated."),
    ] = None,
    ignore: Annotated[
        list[str] | None, Option(metavar="FIGURE", help="Leave out some figures, as in costs. May be repeated.")
    ] = None,
    dispatch: Annotated[bool, Option("--dispatch", help="Also compare every flow in every step.")] = False,
    json: flags.Json = False,
) -> None:
    """Compare two results; exit with 1 where they differ."""
    shares = flags.assignments(tolerance, "--tolerance", "FIGURE=SHARE")
    by_figure = {pattern: _tolerance(text, f"--tolerance {pattern}") for pattern, text in shares.items()}
    relative, absolute = _tolerance(rtol, "--rtol"), _tolerance(atol, "--atol")
    from ies_cli.results import comparison
    from ies_cli.results.summary import as_json

    found = comparison.compare(a, b, comparison.Tolerances(relative, absolute, by_figure, ignore or ()), dispatch)
    if json:
        print_json(as_json({"same": not found.differences, **asdict(found)}, indent=2))
    else:
        _show(found)
    if found.differences:
        raise typer.Exit(DIFFERENT)


def _tolerance(text: str, option: str) -> float:
    try:
        value = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        value = nan
    if not isfinite(value) or value < 0:
        raise InputError(Fault(f"expected a number from 0 up, such as 0.01, not {text!r}", (), option))
    return value


def _cell(value: Any) -> str:
    if isinstance(value, int | float):
        return f"{value:,.7g}" if abs(value) < 1e6 else f"{value:,.0f}"
    text = "-" if value is None else str(value)
    return text if len(text) <= WIDEST_CELL else text[: WIDEST_CELL - 3] + "..."


def _show(found: "Comparison") -> None:
    if found.differences:
        line(f"The results differ in {len(found.differences):,} of {found.compared:,} figures")
    else:
        line(f"The results agree in all {found.compared:,} figures")
    rows = (
        [d.file, d.figure, *map(_cell, (d.a, d.b, d.change)), percent(d.relative, signed=True)]
        for d in found.differences
    )
    table(["File", "Figure", "A", "B", "Change", "Of the larger"], rows)
    table(["In the case", "A", "B"], [[key, *map(_cell, values)] for key, values in found.case_changes.items()])
