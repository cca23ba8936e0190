"""The commands that run a design through the whole year."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ies_cli.cli import options as flags
from ies_cli.cli.terminal import Progress, print_json, warn

if TYPE_CHECKING:
    from xarray import Dataset

    from ies_cli.case.loading.source import Source
    from ies_cli.studies.operation.verify import Verification
    from ies_cli.studies.planner import Options

FILES = ("verify.nc", "verify.csv", "verify.json")
DISPATCH_FILES = ("operation.nc", "operation.csv", "operation.json")
Design = Annotated[
    Path, typer.Argument(metavar="RESULT", help="The result whose design is tried, or a case to plan first.")
]
OtherCase = Annotated[
    Path | None,
    typer.Option("--case", metavar="CASE", help="Try it on this case.  [default: the one it was made from]"),
]
Beside = Annotated[Path | None, typer.Option("--out", "-o", metavar="DIR", help="Where to write.  [default: RESULT]")]


def files_of(verification: "Verification | None") -> dict[str, Any]:
    """Without a verification, the files of an earlier one are taken away: they are of another design."""
    from ies_cli.results.summary import as_json

    if verification is None:
        return dict.fromkeys(FILES)
    contents = (verification.plan, verification.days, as_json(verification.figures, indent=2) + "\n")
    return dict(zip(FILES, contents, strict=True))


def show(year: "Verification") -> None:
    from ies_cli.cli.display import line, show_reliability
    from ies_cli.formatting import count, number
    from ies_cli.results.promises import other_failures

    figures, has_dates = year.figures, bool(year.plan.in_order)
    tried = f"{figures['fresh_days']:,} fresh days" if "fresh_days" in figures else f"all {figures['hours']:,.0f} hours"
    line(
        f"Over {tried} the design costs {number(figures['total_cost'])} a year, "
        f"{round(figures['cost_error'], 4) + 0.0:+.2%} on the {number(figures['predicted_cost'])} planned, "
        f"and emits {number(figures['emissions'])} t"
    )
    if "look_ahead" in figures:
        line(f"That is with a look-ahead of {figures['look_ahead']:g} h; {_foresight(figures)}")
    if figures["over_cap"]:
        line(
            "It does not keep to the carbon cap"
            if "look_ahead" in figures
            else "It cannot keep to the carbon cap, and is run without it"
        )
    if days := figures["days_short"]:
        energy = ", ".join(f"{number(kwh)} kWh of {name}" for name, kwh in figures["unserved_by_carrier"].items())
        hours = f"in {number(figures['unserved_hours'])} hours" if energy else "in a scenario of probability 0"
        line(f"It leaves {energy or 'demand'} unserved, {hours} on {count(len(days), 'day')} from {days[0]}")
    for words, days in other_failures(figures).items():
        line(f"{words.capitalize()} on {count(len(days), 'day')} from {days[0]}")
    if days := figures["days_with_failed_outage"]:
        line(f"It does not ride through an outage on {count(len(days), 'day')}, the first of them {days[0]}")
    if allowed := figures["allowed_unserved_energy"]:
        line(
            f"It lets {number(allowed)} kWh of demand go, as the case allows"
            + "; nothing is broken" * figures["serves_all"]
        )
    elif figures["serves_all"]:
        line("It serves all demand")
    if figures["largest_shortfall"]:
        line(f"The largest shortfall is {number(figures['largest_shortfall'])} kW")
    if remedy := _remedy(figures, has_dates):
        line(remedy)
    show_reliability(figures)
    if added := figures.get("days_added"):
        line(f"Days added to the plan: {', '.join(added)}")


def _remedy(figures: dict[str, Any], has_dates: bool) -> str:
    if figures["serves_all"] or not has_dates:
        return ""
    if "look_ahead" in figures:
        is_blind = figures["every"] == figures["look_ahead"] and figures["perfect_foresight_unserved_energy"] == 0
        return "Each window ends with nothing in store; try a --look-ahead that is longer than --every" * is_blind
    if "days_added" not in figures and figures["largest_shortfall"]:
        return "`ies run --refine` plans for such days"
    if figures["broken"] == ["vehicles"]:
        return "The plan saw other stays; a capacity.min for the chargers, or a chance, allows for that"
    return "--refine does not mend this; --set time.typical_days=all plans on the whole year"


def _foresight(figures: dict[str, Any]) -> str:
    from ies_cli.formatting import number

    if (cost := figures["perfect_foresight_cost"]) is None:
        return "the cost with perfect foresight was not proven in time; raise --time-limit"
    text = f"with perfect foresight it would cost {number(cost)}"
    if unserved := figures["perfect_foresight_unserved_energy"]:
        return f"{text} and leave {number(unserved)} kWh unserved"
    return text + " and serve all demand" * bool(figures["unserved_energy"])


def verify(
    result: Design,
    case: OtherCase = None,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="Fresh days, for a case of sampled days.  [default: 500]")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="S", min=0, help="Other fresh days and vehicle stays.")] = None,
    out: Beside = None,
    gap: flags.Gap = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Settings = None,
    method: flags.Method = flags.MethodName.auto,
    solver: flags.SolverName = "highs",
    report: flags.Report = True,
    json: flags.Json = False,
) -> None:
    """Run a design through every day of the year."""
    with Progress() as progress:
        progress.show("building the model of the whole year")
        from ies_cli.studies.operation import verify as study
        from ies_cli.studies.planner import Options

        options = Options(gap, time_limit, method.value, solver, progress.search)
        design, source, folder = _design_and_case(result, case, settings, options, out, FILES, report)
        verification = study.verify(design, source, options, None, samples, seed)
    _finish(verification, folder, files_of(verification), not (case or settings), report, json)


def dispatch(
    result: Design,
    look_ahead: Annotated[float, typer.Option(metavar="HOURS", help="How far ahead operation can see.")] = 48,
    every: Annotated[
        float | None,
        typer.Option(metavar="HOURS", help="How often it is planned again.  [default: 24, or the look-ahead]"),
    ] = None,
    case: OtherCase = None,
    out: Beside = None,
    gap: flags.Gap = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Settings = None,
    method: flags.Method = flags.MethodName.auto,
    solver: flags.SolverName = "highs",
    report: flags.Report = True,
    json: flags.Json = False,
) -> None:
    """Run a design through the year with a limited look-ahead."""
    with Progress() as progress:
        from ies_cli.results.summary import as_json
        from ies_cli.results.tables import dispatch_table
        from ies_cli.studies.operation import dispatch as study
        from ies_cli.studies.planner import Options

        options = Options(gap, time_limit, method.value, solver, progress.search)
        design, source, folder = _design_and_case(result, case, settings, options, out, DISPATCH_FILES, report)
        year = study.dispatch(design, source, options, look_ahead, every, progress.begin)
    contents = (year.plan, dispatch_table(year.plan), as_json(year.figures, indent=2) + "\n")
    _finish(year, folder, dict(zip(DISPATCH_FILES, contents, strict=True)), not (case or settings), report, json)


def _design_and_case(
    result: Path,
    case: Path | None,
    settings: list[str] | None,
    options: "Options",
    out: Path | None,
    files: Sequence[str],
    report: bool,
) -> tuple["Dataset", "Source", Path]:
    """The design, the case to try it on, and the folder to write to. A case in place of a result is planned first."""
    from ies_cli.case.loading.source import check_case
    from ies_cli.cli import saving
    from ies_cli.inputs.prepare import prepare
    from ies_cli.results.files.folder import open_plan
    from ies_cli.studies.operation.verify import saved_source
    from ies_cli.studies.planner import Planner

    if result.suffix.lower() in (".yaml", ".yml"):
        prepared = prepare(check_case(flags.source_of(result, None if case else settings)))
        folder = saving.result_folder(out, prepared.checked.name, files, report)
        planner = Planner(prepared, options)
        instance = planner.instance()
        design = planner.described(planner.plan(instance, planner.solve(instance).whole()), {})
        return design, flags.source_of(case or result, settings), folder
    design = open_plan(result)
    source = (
        flags.source_of(case, settings) if case else saved_source(design).with_settings(flags.settings_of(settings))
    )
    return (
        design,
        source,
        saving.result_folder(out or (result if result.is_dir() else result.parent), "", files, report),
    )


def _finish(
    year: "Verification", folder: Path, files: dict[str, Any], same_case: bool, report: bool, json: bool
) -> None:
    from ies_cli.cli import saving
    from ies_cli.results.summary import as_json, run_record

    warn(run_record(year.plan)["warnings"])
    warn(f"{name} has changed since the design was made" for name in year.figures["changed_inputs"] if same_case)
    with saving.shown_after(folder, files, report=report):
        if json:
            print_json(as_json(year.figures, indent=2))
        else:
            show(year)
