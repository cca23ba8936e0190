"""The arguments and flags that a few commands have in common, and how their texts are read."""

from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ies_cli.errors import Fault, InputError

MAX_RANGE = 10_000
DEFAULT_CASE = Path("case.yaml")
CaseFile = Annotated[Path, Argument(metavar="CASE", help="The YAML case file.")]
Compromise = Annotated[str, Option(metavar="RULE", help="topsis, linmap, entropy or fuzzy.")]
Appraisal = Annotated[
    bool, Option("--extras/--no-extras", help="Add the NPV, saving and payback against business as usual.")
]
KeptDesign = Annotated[
    Path | None, Option(metavar="RESULT", help="The result folder whose design is kept.  [default: the case's optimum]")
]
Json = Annotated[bool, Option("--json", help="Print JSON, and nothing else, on standard output.")]
Technologies = Annotated[
    list[str] | None,
    Option(
        "--technology", metavar="NAME", help="A technology, network, link or retrofit. May be repeated.  [default: all]"
    ),
]
Design = Annotated[Path, Argument(metavar="RESULT", help="The result whose design is tried, or a case to plan first.")]
OtherCase = Annotated[
    Path | None, Option("--case", metavar="CASE", help="Try it on this case.  [default: the one it was made from]")
]


def assignments(texts: list[str] | None, option: str, form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts or ():
        path, _, value = (part.strip() for part in text.partition("="))
        if not (path and value):
            raise InputError(Fault(f"expected {form}, not {text!r}", (), option))
        pairs.pop(path, None)
        pairs[path] = value
    return pairs


def settings_of(settings: list[str] | None) -> dict[str, Any]:
    from ies_cli.case.loading.yaml_reader import read_yaml

    values: dict[str, Any] = {}
    for path, text in assignments(settings, "--set", "PATH=VALUE").items():
        document = read_yaml(text, f"--set {path}")
        if document.faults:
            raise InputError(*document.faults)
        values[path] = document.data
    return values


def number_range(text: str, option: str) -> list[float]:
    """START:STOP:STEP with both ends included, a single number, or a comma list of either."""
    values: list[Decimal] = []
    for item in text.split(","):
        try:
            numbers = [Decimal(part) for part in item.split(":")]
        except InvalidOperation:
            numbers = []
        if len(numbers) not in (1, 3) or not all(number.is_finite() and abs(number) < 1e30 for number in numbers):
            raise InputError(Fault(f"expected START:STOP:STEP or a list such as 0,25,50, not {text!r}", (), option))
        start, stop, step = numbers if len(numbers) == 3 else (numbers[0], numbers[0], Decimal(1))
        if not step or (stop - start) * step < 0:
            raise InputError(Fault(f"steps of {step} never get from {start} to {stop}", (), option))
        if abs(stop - start) > MAX_RANGE * abs(step):
            raise InputError(Fault(f"{item} has more than {MAX_RANGE:,} points; take a larger step", (), option))
        values += [*(start + count * step for count in range(int((stop - start) / step) + 1)), stop]
    return [int(value) if value == int(value) else float(value) for value in dict.fromkeys(values)]
