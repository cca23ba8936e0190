"""The command that tries a design under uncertainty."""

from json import loads
from pathlib import Path
from typing import Annotated, Any

import typer

from ies_cli.cli import options as flags
from ies_cli.cli.terminal import print_json, warn

FILES = ("montecarlo.nc", "samples.csv", "montecarlo.json")
FRONT_FILES = ("fronts.nc", "fronts.csv", "fronts-statistics.csv")


def montecarlo(
    case: flags.CaseFile = flags.DEFAULT_CASE,
    design: Annotated[
        Path | None,
        typer.Option(metavar="RESULT", help="The result folder whose design is kept.  [default: the case's optimum]"),
    ] = None,
    samples: Annotated[int, typer.Option(metavar="N", help="How many draws.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same draws.")] = 0,
    pareto_points: Annotated[
        int | None, typer.Option(metavar="N", help="A front of cost against emissions for each sample.")
    ] = None,
    out: flags.Out = None,
    gap: flags.Gap = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Settings = None,
    method: flags.Method = flags.MethodName.auto,
    solver: flags.SolverName = "highs",
    jobs: flags.Jobs = None,
    scheduler: flags.Scheduler = None,
    report: flags.Report = True,
    json: flags.Json = False,
) -> None:
    """Run one design under draws of uncertain numbers."""
    from ies_cli.case.loading.source import check_case
    from ies_cli.inputs.prepare import prepare
    from ies_cli.profiles.year import YearReader

    reader = YearReader()
    prepared = prepare(check_case(flags.source_of(case, settings)), reader)
    import pandas as pd

    from ies_cli.cli import display, saving
    from ies_cli.results.files.folder import open_plan
    from ies_cli.results.summary import as_json
    from ies_cli.studies.montecarlo.figures import fronts_table
    from ies_cli.studies.montecarlo.study import run_montecarlo
    from ies_cli.studies.planner import Options

    kept = open_plan(design) if design else None
    folder = saving.result_folder(out, prepared.checked.name, FILES + FRONT_FILES * bool(pareto_points), report)
    options = Options(gap, time_limit, method.value, solver)
    with saving.study(folder, "montecarlo", prepared.checked, prepared.year, options, jobs, scheduler) as (
        options,
        progress,
    ):
        result = run_montecarlo(prepared, reader, kept, samples, seed, options, progress.point, pareto_points)
    warn(result.summary["warnings"])
    text = as_json(result.summary, indent=2) + "\n"
    files: dict[str, Any] = dict(zip(FILES, (result.dataset, result.table, text), strict=True))
    files |= dict.fromkeys(FRONT_FILES)
    if result.fronts is not None:
        statistics = pd.DataFrame(loads(result.fronts.attrs["front_statistics"]))
        files |= dict(zip(FRONT_FILES, (result.fronts, fronts_table(result.fronts), statistics), strict=True))
    with saving.shown_after(folder, files, result.interrupted, report, options.executor):
        if json:
            print_json(text)
        else:
            display.show_samples(result.summary)
            if result.fronts is not None:
                means = statistics.pivot_table("mean", "figure", "point", sort=False)
                display.table(["Mean", *means.columns], means.reset_index().values.tolist())
