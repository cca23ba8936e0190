"""The command that runs a design through the whole year."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ies_cli.cli import options as flags
from ies_cli.cli.terminal import Progress, warn

if TYPE_CHECKING:
    from ies_cli.studies.verify import Verification

FILES = ("verify.nc", "verify.csv", "verify.json")


def files_of(verification: "Verification | None") -> dict[str, Any]:
    """Without a verification, the files of an earlier one are taken away: they are of another design."""
    from ies_cli.results.summary import as_json

    if verification is None:
        return dict.fromkeys(FILES)
    contents = (verification.plan, verification.days, as_json(verification.figures, indent=2) + "\n")
    return dict(zip(FILES, contents, strict=True))


def show(figures: dict[str, Any]) -> None:
    from ies_cli.cli.display import line, number

    line(
        f"Over all {figures['hours']:,.0f} hours the design costs {number(figures['total_cost'])} a year, "
        f"{figures['cost_error']:+.2%} on the {number(figures['predicted_cost'])} planned, "
        f"and emits {number(figures['emissions'])} t"
    )
    if figures["over_cap"]:
        line("It cannot keep to the carbon cap")
    if days := figures["days_short"]:
        energy = ", ".join(f"{number(kwh)} kWh of {name}" for name, kwh in figures["unserved_by_carrier"].items())
        line(
            f"It leaves {energy} unserved, in {number(figures['unserved_hours'])} hours on {len(days)} days from {days[0]}"
        )
    if days := figures["days_with_failed_outage"]:
        line(f"It does not ride through an outage on {len(days)} days, the first of them {days[0]}")
    if figures["serves_all"]:
        line("It serves all demand")
    elif "days_added" not in figures:
        line(
            f"The largest shortfall is {number(figures['largest_shortfall'])} kW; `ies run --refine` plans for such days"
        )
    if added := figures.get("days_added"):
        line(f"Days added to the plan: {', '.join(added)}")


def verify(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="The result folder whose design is tried.")],
    case: Annotated[
        Path | None,
        typer.Option("--case", metavar="CASE", help="Try it on this case.  [default: the one it was made from]"),
    ] = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="DIR", help="Where to write.  [default: RESULT]")
    ] = None,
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
        progress.show("building the model")
        from ies_cli.case.source import read_source
        from ies_cli.cli import saving
        from ies_cli.results.folder import open_plan
        from ies_cli.results.summary import run_record
        from ies_cli.studies import verify as study
        from ies_cli.studies.planner import Options

        design = open_plan(result)
        source = (read_source(case) if case else study.saved_source(design)).with_settings(flags.settings_of(settings))
        folder = saving.result_folder(out or (result if result.is_dir() else result.parent), "", FILES, report)
        verification = study.verify(design, source, Options(gap, time_limit, method.value, solver, progress.search))
    warn(run_record(verification.plan)["warnings"])
    if not (case or settings):
        warn(f"{name} has changed since the design was made" for name in verification.figures["changed_inputs"])
    files = files_of(verification)
    with saving.shown_after(folder, files, report=report):
        if json:
            print(files["verify.json"], end="")
        else:
            show(verification.figures)
