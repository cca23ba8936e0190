"""The command for a district with several owners."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from ies_cli.cli import options as flags
from ies_cli.cli.terminal import print_json, warn
from ies_cli.errors import TimeLimitError

if TYPE_CHECKING:
    from ies_cli.studies.coordination.study import Coordination

TABLES = (
    "fronts",
    "areas",
    "residuals",
    "trades",
    "profits",
    "savings",
    "scenarios",
    "fairness",
    "capacity",
    "dispatch",
)
FILES = ("coordination.nc", "coordination.json", "coordination-plan.nc", *(f"coordination-{t}.csv" for t in TABLES))


def coordinate(
    case: flags.CaseFile = flags.DEFAULT_CASE,
    points: Annotated[int, typer.Option(metavar="N", help="How many carbon caps on each area's own front.")] = 6,
    compromise: flags.Compromise = "topsis",
    tolerance: Annotated[
        float | None,
        typer.Option(metavar="T", help="Of ADMM's residuals.  [default: 0.002; 0.0005 without on/off decisions]"),
    ] = None,
    max_iterations: Annotated[int, typer.Option(metavar="N", help="For one run of ADMM.")] = 500,
    shapley: Annotated[bool, typer.Option(help="Solve every coalition of areas, for Shapley shares.")] = True,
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
    """Several owners operate together and agree a price."""
    from ies_cli.case.loading.source import check_case
    from ies_cli.inputs.prepare import prepare

    prepared = prepare(check_case(flags.source_of(case, settings)))
    warn(prepared.year.warnings)
    from ies_cli.cli import saving
    from ies_cli.results.summary import as_json
    from ies_cli.results.tables import capacity_table, dispatch_table
    from ies_cli.studies.coordination.operation import Convergence
    from ies_cli.studies.coordination.study import run_coordination
    from ies_cli.studies.planner import Options

    convergence = Convergence(tolerance, max_iterations)
    folder = saving.result_folder(out, prepared.checked.name, FILES, report)
    options = Options(gap, time_limit, method.value, solver)
    with saving.study(folder, "coordinate", prepared.checked, prepared.year, options, jobs, scheduler) as (
        options,
        progress,
    ):
        result = run_coordination(prepared, options, points, compromise, convergence, shapley, progress.begin)
    warn(result.summary["notes"])
    text, tables = as_json(result.summary, indent=2) + "\n", dict(result.tables)
    if result.plan is not None:
        tables |= {"capacity": capacity_table(result.plan), "dispatch": dispatch_table(result.plan)}
    files = dict(zip(FILES, (result.dataset, text, result.plan, *map(tables.get, TABLES)), strict=True))
    with saving.shown_after(folder, files, report=report, executor=options.executor):
        if json:
            print_json(text)
        elif result.plan is not None:
            _show(result)
    if result.plan is None:
        raise TimeLimitError("the areas found no common schedule; see their residuals, or raise --max-iterations")


def _show(result: "Coordination") -> None:
    from ies_cli.cli.display import line, table
    from ies_cli.formatting import count, number, percent

    summary, money = result.summary, f"{result.summary['currency'] or ''} a year".strip()
    verdict, runs = summary["status"].replace("_", " "), summary["runs"]
    line(f"{summary['name']}: {verdict}, {count(len(runs), 'ADMM run')}, solved in {summary['solve']['seconds']:.1f} s")
    line(
        f"Total cost {number(summary['total_cost'])} {money}, {percent(summary['distance'])} above the central plan "
        f"and at most {percent(summary['gap'])} above the optimum"
    )
    line(f"Emissions {number(summary['emissions'])} t a year, of a budget of {number(summary['carbon_budget'])}")

    def rows(name: str, *columns: str) -> list[list[Any]]:
        shown = result.tables[name].reindex(columns=list(columns))
        return shown.assign(**{c: shown[c].map(percent) for c in columns if c.endswith("share")}).values.tolist()

    table(
        ["Area", "Carbon share", "Limit, t", "Emitted, t", "Shapley share"],
        rows("areas", "area", "carbon_share", "carbon_cap", "emissions", "shapley_share"),
    )
    if summary["agreement"]:
        table(
            ["Mean price a kWh", "On their own", "Agreed", ""],
            [
                [
                    c,
                    p["own_cost"],
                    p["agreed"],
                    f"{p['rebate']:g} off a kWh" if "rebate" in p else f"{p['discount']:.0%} off",
                ]
                for c, p in summary["prices"].items()
            ],
        )
    else:
        line("\nNo price is agreed. The figures are those at the users' own cost")
    table(["Party", "Profit", "Without agreement"], rows("profits", "party", "profit", "fallback"))
    table(
        ["Scenario", "Users' bill", "Saving", "Supply cost", "Tonnes"],
        rows("scenarios", "scenario", "users_bill", "saving_share", "supply_cost", "emissions"),
    )
