"""The command that tries a design under uncertainty."""

from pathlib import Path
from typing import Annotated

import typer

from ies_cli.cli import options as flags
from ies_cli.cli.terminal import Progress, warn

FILES = ("montecarlo.nc", "samples.csv", "montecarlo.json")


def montecarlo(
    case: flags.CaseFile = flags.DEFAULT_CASE,
    design: Annotated[
        Path | None,
        typer.Option(metavar="RESULT", help="The result folder whose design is kept.  [default: the case's optimum]"),
    ] = None,
    samples: Annotated[int, typer.Option(metavar="N", help="How many draws.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same draws.")] = 0,
    out: flags.Out = None,
    gap: flags.Gap = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Settings = None,
    method: flags.Method = flags.MethodName.auto,
    solver: flags.SolverName = "highs",
    report: flags.Report = True,
    json: flags.Json = False,
) -> None:
    """Run one design under draws of uncertain numbers."""
    source = flags.source_of(case, settings)
    with Progress() as progress:
        progress.show("building the model")
        from ies_cli.case.source import check_case
        from ies_cli.cli import display, saving
        from ies_cli.results.folder import open_plan
        from ies_cli.results.summary import as_json
        from ies_cli.studies.montecarlo import run_montecarlo
        from ies_cli.studies.planner import Options

        folder = saving.result_folder(out, check_case(source).name, FILES, report)
        options = Options(gap, time_limit, method.value, solver, progress.search)
        result = run_montecarlo(source, open_plan(design) if design else None, samples, seed, options, progress.point)
    warn(result.summary["warnings"])
    text = as_json(result.summary, indent=2) + "\n"
    with saving.shown_after(
        folder, dict(zip(FILES, (result.dataset, result.table, text), strict=True)), result.interrupted, report
    ):
        if json:
            print(text, end="")
        else:
            display.show_samples(result.summary)
