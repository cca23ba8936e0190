"""`ies sensitivity`."""

from typing import Annotated

from typer import Option

from ies_cli.cli import options as flags
from ies_cli.cli.display import line, table
from ies_cli.cli.request import MANY_SOLVES, Request, with_flags
from ies_cli.errors import Fault, InputError
from ies_cli.formatting import input_unit, input_value, number, some_of
from ies_cli.studies.result import StudyResult


@with_flags(*MANY_SOLVES)
def sensitivity(
    request: Request,
    design: flags.KeptDesign = None,
    by: Annotated[
        float, Option(metavar="SHARE", help="How far each input moves. A rate moves by a tenth of that, in points.")
    ] = 0.2,
    inputs: Annotated[
        list[str] | None,
        Option("--input", metavar="PATH[=LOW,HIGH]", help="What to move. May be repeated.  [default: the main inputs]"),
    ] = None,
) -> None:
    """How the NPV moves with each input, and where it breaks even."""
    named = dict(map(_with_ends, inputs or ()))
    prepared = request.prepared()
    from ies_cli.studies.sensitivity.study import sensitivity_study

    request.perform(sensitivity_study, prepared, design, by, named, show=_show)


def _with_ends(text: str) -> tuple[str, list[float]]:
    path, sign, ends = (part.strip() for part in text.partition("="))
    if sign and (ends.count(",") != 1 or ":" in ends):
        raise InputError(Fault(f"expected PATH or PATH=LOW,HIGH, not {text!r}", (), "--input"))
    return path, sorted(flags.number_range(ends, f"--input {path}")) if sign else []


def _show(result: StudyResult) -> None:
    from ies_cli.report.words import as_usual

    summary = result.summary
    money = f"{number(summary['npv'])} {summary['currency'] or ''}".strip()
    line(f"{summary['name']}: NPV {money} over {summary['years']} years, with the plant kept as it is")
    line(as_usual(summary["as_usual"], number))
    moving = [each for each in summary["inputs"] if each["swing"] or each["note"]]
    if not moving:
        line("No input moves the NPV" + ", since the plan is business as usual" * (not summary["npv"]))
    rows = (
        [
            each["label"],
            *(input_value(each[key], each["unit"]) for key in ("value", "low", "high")),
            each["npv_low"],
            each["npv_high"],
            input_value(each["break_even"], each["unit"]),
            input_unit(each["unit"]),
        ]
        for each in moving
    )
    table(["Input", "In the case", "Low", "High", "NPV at low", "NPV at high", "Breaks even at", ""], rows)
    if moving and (idle := [each["label"] for each in summary["inputs"] if each not in moving]):
        line(f"\nThe NPV does not move with: {some_of(idle, 12)}")
    if notes := [f"{each['label']}: {each['note']}" for each in moving if each["note"]]:
        line()
        for note in notes:
            line(note)
