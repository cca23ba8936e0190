"""The command that sets cost against carbon."""

from pathlib import Path
from typing import Annotated

import typer

from ies_cli.cli import options as flags
from ies_cli.cli.terminal import print_json, warn
from ies_cli.formatting import count, percent

FILES = ("pareto.nc", "pareto.csv")


def pareto(
    case: flags.CaseFile = flags.DEFAULT_CASE,
    points: Annotated[int, typer.Option(metavar="N", help="How many carbon caps, with both ends.")] = 11,
    design: Annotated[
        Path | None, typer.Option(metavar="RESULT", help="Keep this result's design, and vary operation alone.")
    ] = None,
    algorithm: Annotated[str, typer.Option(metavar="NAME", help="exact, nsga2 or both.")] = "exact",
    compromise: flags.Compromise = "topsis",
    population: Annotated[int | None, typer.Option(metavar="N", help="For nsga2.  [default: --points]")] = None,
    generations: Annotated[int, typer.Option(metavar="N", help="For nsga2.")] = 1000,
    crossover: Annotated[float, typer.Option(metavar="P", help="For nsga2: the probability.")] = 1,
    crossover_index: Annotated[float, typer.Option(metavar="ETA", help="Its distribution index.")] = 15,
    mutation: Annotated[float, typer.Option(metavar="P", help="For nsga2: the probability.")] = 1,
    mutation_index: Annotated[float, typer.Option(metavar="ETA", help="Its distribution index.")] = 20,
    seed: Annotated[int, typer.Option(metavar="S", help="For nsga2: the same seed gives the same search.")] = 0,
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
    """The front of cost against emissions."""
    from ies_cli.case.loading.source import check_case
    from ies_cli.inputs.prepare import prepare
    from ies_cli.studies.pareto.settings import Genetics

    size = max(points, 4) if population is None else population
    genetics = Genetics(size, generations, crossover, crossover_index, mutation, mutation_index, seed)
    prepared = prepare(check_case(flags.source_of(case, settings)))
    warn(prepared.year.warnings)
    from ies_cli.cli import display, saving
    from ies_cli.results.files.folder import open_plan, own_files
    from ies_cli.results.summary import as_json
    from ies_cli.studies.pareto.study import run_pareto
    from ies_cli.studies.planner import Options

    kept = open_plan(design) if design else None
    folder = saving.result_folder(out, prepared.checked.name, FILES, report)
    options = Options(gap, time_limit, method.value, solver)
    with saving.study(folder, "pareto", prepared.checked, prepared.year, options, jobs, scheduler) as (
        options,
        progress,
    ):
        result = run_pareto(prepared, options, points, kept, algorithm, compromise, genetics, progress.point)
    earlier = dict.fromkeys(name for name in own_files(folder) if name.startswith("pareto-"))
    plans = {f"pareto-{name}.nc": plan for name, plan in result.plans.items()}
    files = earlier | plans | dict(zip(FILES, (result.dataset, result.table), strict=True))
    with saving.shown_after(folder, files, result.interrupted, report, options.executor):
        if json:
            print_json(as_json({"fronts": result.figures, "points": result.table.to_dict("records")}, indent=2))
            return
        display.line(f"{prepared.checked.name}: cost a year without a carbon tax, against emissions")
        display.table(
            ["Point", "Cost", "Tonnes", "Gap", "Cost a tonne", ""],
            [
                [
                    p.point,
                    p.total_cost,
                    p.emissions,
                    percent(p.gap) if p.gap < 1 else "",
                    p.cost_per_tonne,
                    f"{compromise} compromise" * p.compromise,
                ]
                for p in result.table.itertuples()
            ],
        )
        if len(result.table) == len(result.figures):
            display.line("The cheapest plan is also the cleanest")
        for name, each in result.figures.items():
            text = f"{name}: {count(each['points'], 'point')} in {each['seconds']:.1f} s"
            text += f", hypervolume {each['hypervolume']:.3f}" if "hypervolume" in each else ""
            text += (
                f", within {each['distance']:.2%} of the exact front" if "distance" in each and name != "exact" else ""
            )
            text += f"; {each['violating']} more broke a rule and are left out" if each.get("violating") else ""
            display.line(text)
