"""The arguments and flags that commands share, so that each means the same everywhere."""

from decimal import Decimal, InvalidOperation
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ies_cli.errors import Fault, InputError

if TYPE_CHECKING:
    from ies_cli.case.loading.source import Source

MAX_RANGE = 10_000
DEFAULT_CASE = Path("case.yaml")


class MethodName(StrEnum):
    auto = "auto"
    direct = "direct"
    decompose = "decompose"


CaseFile = Annotated[Path, Argument(metavar="CASE", help="The YAML case file.")]
Out = Annotated[Path | None, Option("--out", "-o", metavar="DIR", help="The result folder.  [default: results/NAME]")]
Gap = Annotated[
    float | None,
    Option(metavar="G", help="Stop at this proven relative gap.  [default: 0.01; 0.0001 without integer decisions]"),
]
TimeLimit = Annotated[
    float | None, Option(metavar="S", help="Stop each solve after so many seconds, with its best plan.")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="PATH=VALUE", help="Change the case, as in tariffs.gas.price=0.06. May be repeated."),
]
Method = Annotated[MethodName, Option(help="How to solve; auto picks by size and structure.")]
SolverName = Annotated[
    str, Option("--solver", metavar="NAME", help="Another solver for the direct method, such as gurobi.")
]
Jobs = Annotated[
    int | None, Option("--jobs", "-j", metavar="N", help="How many points at a time.  [default: the number of cores]")
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Solve on the workers of a Dask scheduler, given by address or file.")
]
Compromise = Annotated[str, Option(metavar="RULE", help="topsis, linmap, entropy or fuzzy.")]
Report = Annotated[bool, Option("--report/--no-report", help="Write report.html, or take an outdated one away.")]
Json = Annotated[bool, Option("--json", help="Print JSON, and nothing else, on standard output.")]


def assignments(texts: list[str] | None, option: str, form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts or ():
        path, _, value = (part.strip() for part in text.partition("="))
        if not (path and value):
            raise InputError(Fault(f"expected {form}, not {text!r}", (), option))
        pairs.pop(path, None)
        pairs[path] = value
    return pairs


def source_of(case: Path, settings: list[str] | None) -> "Source":
    from ies_cli.case.loading.source import read_source

    values = settings_of(settings)
    return read_source(case).with_settings(values)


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
