"""The flags that every command shares, and the way from them to a study's result on the terminal."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from shlex import quote
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer
from typer import Option

from ies_cli.cli.display import show_standing
from ies_cli.cli.options import DEFAULT_CASE, CaseFile, settings_of
from ies_cli.cli.terminal import LiveProgress, print_json, say
from ies_cli.names import is_case_file
from ies_cli.options import DEFAULT_GAP, DEFAULT_LINEAR_GAP, OF_MANY_SOLVES, OF_ONE_SOLVE, Method, Options
from ies_cli.studies.result import StudyResult

if TYPE_CHECKING:
    from ies_cli.case.loading.source import Source
    from ies_cli.inputs.prepare import Prepared

INTERRUPTED = 130
MethodName = StrEnum("MethodName", get_args(Method))  # type: ignore[misc]
Texts = list[str] | None
DEFAULT_GAPS = f"{DEFAULT_GAP}; {DEFAULT_LINEAR_GAP} without integer decisions"
ON_DASK = "Solve on the workers of a Dask scheduler, given by address or file."
# Each with its type, its names, the word for its value, and its help.
FLAGS: dict[str, tuple[Any, str, str | None, str]] = {
    "out": (Path | None, "--out -o", "DIR", "The result folder.  [default: results/NAME]"),
    "gap": (float | None, "--gap", "G", f"Stop at this proven relative gap.  [default: {DEFAULT_GAPS}]"),
    "time_limit": (float | None, "--time-limit", "S", "Stop each solve after so many seconds, with its best plan."),
    "settings": (Texts, "--set", "PATH=VALUE", "Change the case, as in tariffs.gas.price=0.06. May be repeated."),
    "method": (MethodName, "--method", None, "How to solve; auto picks by size and structure."),
    "solver": (str, "--solver", "NAME", "Another solver for the direct method, such as gurobi."),
    "jobs": (int | None, "--jobs -j", "N", "How many points at a time.  [default: the number of cores]"),
    "scheduler": (str | None, "--scheduler", "ADDRESS", ON_DASK),
    "report": (bool, "--report/--no-report", None, "Write report.html, or take an outdated one away."),
    "json": (bool, "--json", None, "Print JSON, and nothing else, on standard output."),
}
NO_SOLVE = ("case", "out", "settings", "json")
ONE_SOLVE, MANY_SOLVES = (*NO_SOLVE, "report", *OF_ONE_SOLVE), (*NO_SOLVE, "report", *OF_MANY_SOLVES)
FIXED_DESIGN = tuple(name for name in ONE_SOLVE if name != "case")
CLOSE_GAP = "Prove this gap at every point.  [default: as close as a fixed effort gets]"
BESIDE = "Where to write.  [default: RESULT]"


def with_flags(*names: str, **other_help: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command these shared flags after its own. Its first parameter gets their values, as a Request."""
    defaults, added = vars(Options()) | {"report": True, "json": False}, []
    case = Parameter("case", Parameter.KEYWORD_ONLY, default=DEFAULT_CASE, annotation=CaseFile)
    for name in (name for name in FLAGS if name in names):
        kind, spellings, metavar, about = FLAGS[name]
        flag = Annotated[kind, Option(*spellings.split(), metavar=metavar, help=other_help.get(name, about))]  # type: ignore[valid-type]
        added.append(Parameter(name, Parameter.KEYWORD_ONLY, default=defaults.get(name), annotation=flag))

    def decorated(function: Callable[..., None]) -> Callable[..., None]:
        @wraps(function)
        def command(**given: Any) -> None:
            options = {name: given.pop(name) for name in OF_MANY_SOLVES if name in given}
            options |= {"method": options["method"].value} if "method" in options else {}
            function(Request(Options(**options), **{name: given.pop(name) for name in names if name in given}), **given)

        parameters = [*list(signature(function).parameters.values())[1:], *[case] * ("case" in names), *added]
        command.__signature__ = signature(function).replace(parameters=parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        return command

    return decorated


@dataclass(frozen=True)
class Request:
    options: Options
    case: Path = DEFAULT_CASE
    out: Path | None = None
    settings: list[str] | None = None
    report: bool | None = None
    json: bool = False

    def source(self) -> "Source":
        from ies_cli.case.loading.source import read_source

        values = settings_of(self.settings)
        return read_source(self.case).with_settings(values)

    def prepared(self) -> "Prepared":
        """Before the study is imported, so that a fault in the case is reported at once."""
        from ies_cli.case.loading.source import check_case
        from ies_cli.inputs.prepare import prepare

        return prepare(check_case(self.source()))

    def beside(self, result: Path) -> "Request":
        """For a command that by default writes to the result that it reads."""
        own = None if is_case_file(result) else result if result.is_dir() else result.parent
        return replace(self, out=self.out or own)

    def perform(self, study: Callable[..., StudyResult], *arguments: Any, show: Callable[[StudyResult], None]) -> None:
        """The files are saved before anything is shown, so that a closed pipe loses nothing."""
        from ies_cli.perform import REPORT, perform
        from ies_cli.results.files.folder import default_folder
        from ies_cli.results.summary import as_json, run_record
        from ies_cli.studies.runner import Runner

        with LiveProgress() as progress:
            runner = Runner(self.options, progress, lambda name: self.out or default_folder(name))
            result, folder, has_report = perform(study, arguments, runner, self.report)
        if self.json:
            print_json(as_json(result.summary, indent=2))
        else:
            show(result)
            if "run" in result.dataset.attrs and "verify" not in result.dataset.attrs:
                is_a_plan = "results.nc" in result.files
                show_standing(run_record(result.dataset)["time"], f"ies verify {quote(str(folder))}" * is_a_plan)
        sys.stdout.flush()
        hint = f"; open {REPORT}" if has_report else ""
        say(f"\n{'Interrupted; the best so far is' if runner.interrupted else 'Results are'} in {folder}{hint}")
        if runner.interrupted:
            runner.say_what_is_kept()
            raise typer.Exit(INTERRUPTED)
        if result.failure:
            raise result.failure
