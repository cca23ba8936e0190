"""The commands that solve: run and sweep."""

from typing import Annotated

import typer

from ies_cli.cli import extras as extra
from ies_cli.cli import options as flags
from ies_cli.cli.commands import verify as verifying
from ies_cli.cli.terminal import Progress, print_json, warn
from ies_cli.errors import Fault, InfeasibleError, InputError, TimeLimitError

RUN_FILES = (
    "results.nc",
    "capacity.csv",
    "costs.csv",
    "energy.csv",
    "bills.csv",
    "dispatch.csv",
    "summary.json",
    *extra.FILES,
)
SWEEP_FILES = ("sweep.nc", "sweep.csv")


def run(
    case: flags.CaseFile = flags.DEFAULT_CASE,
    out: flags.Out = None,
    gap: flags.Gap = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Settings = None,
    method: flags.Method = flags.MethodName.auto,
    solver: flags.SolverName = "highs",
    verify: Annotated[
        bool, typer.Option("--verify", help="Then run the design through every day of the year.")
    ] = False,
    refine: Annotated[
        bool, typer.Option("--refine", help="Verify, add the days that fail, and plan again until none does.")
    ] = False,
    stochastic_value: Annotated[
        bool,
        typer.Option("--stochastic-value", help="Add the value of the stochastic solution and of perfect information."),
    ] = False,
    extras: extra.Extras = True,
    prices: extra.Prices = None,
    report: flags.Report = True,
    json: flags.Json = False,
) -> None:
    """Find the cheapest plant and its operation."""
    from ies_cli.case.loading.source import check_case
    from ies_cli.inputs.prepare import prepare
    from ies_cli.profiles.year import YearReader

    reader = YearReader()
    prepared = prepare(check_case(flags.source_of(case, settings)), reader)
    warn(prepared.year.warnings)
    with Progress() as progress:
        progress.show("building the model")
        from ies_cli.cli import display, saving
        from ies_cli.results.summary import as_json, summary_of
        from ies_cli.results.tables import tables_of
        from ies_cli.studies.planner import Options
        from ies_cli.studies.run import stochastic_value as information
        from ies_cli.studies.run.economics import with_economics
        from ies_cli.studies.run.refine import plan_and_verify

        folder = saving.result_folder(
            out, prepared.checked.name, RUN_FILES + verifying.FILES * (verify or refine), report
        )
        options = Options(gap, time_limit, method.value, solver, progress.search)
        if stochastic_value:
            information.check_has_scenarios(prepared)
        checked = plan_and_verify(prepared, options, reader, verify, refine, progress.begin)
        planner, verification = checked.planner, checked.verification
        plan = with_economics(planner, checked.plan, extras, prices, progress.begin)
        if stochastic_value:
            plan = information.with_stochastic_value(planner, plan, progress.begin)
    summary = summary_of(plan) | ({"verify": verification.figures} if verification else {})
    warn(summary["warnings"][len(prepared.year.warnings) :])
    text = as_json(summary, indent=2) + "\n"
    with saving.shown_after(
        folder,
        {
            "results.nc": plan,
            **tables_of(plan),
            **extra.files_of(plan, summary),
            **verifying.files_of(verification),
            "summary.json": text,
        },
        summary["solve"]["interrupted"],
        report,
    ):
        if json:
            print_json(text)
        else:
            display.show_plan(plan, summary)
            display.show_reliability(summary)
            extra.show(summary)
            display.show_stochastic_value(summary.get("stochastic_value"))
            if verification:
                display.line()
                verifying.show(verification)


def sweep(
    case: flags.CaseFile = flags.DEFAULT_CASE,
    carbon_tax: Annotated[
        str | None, typer.Option(metavar="RANGE", help="START:STOP:STEP with both ends included, or a list: 0,25,50.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH=RANGE", help="Any other number of the case. Several make a grid."),
    ] = None,
    compare_supply_only: Annotated[
        bool,
        typer.Option("--compare-supply-only", help="Also plan without retrofits, for the gain and each day's shares."),
    ] = False,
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
    """Plan over a range of carbon taxes or other numbers."""
    ranges = flags.assignments(vary, "--vary", "PATH=RANGE")
    axes = {path: flags.number_range(text, f"--vary {path}") for path, text in ranges.items()}
    if carbon_tax is not None:
        if "carbon_tax" in axes:
            raise InputError(Fault("carbon_tax is also in --vary; give it once", (), "--carbon-tax"))
        axes = {"carbon_tax": flags.number_range(carbon_tax, "--carbon-tax")} | axes
    if not axes:
        raise InputError("nothing to sweep; add --carbon-tax 0:70:10, or --vary PATH=RANGE")
    source = flags.source_of(case, settings)
    from ies_cli.cli import display, saving
    from ies_cli.results.summary import as_json, run_record
    from ies_cli.studies.planner import Options
    from ies_cli.studies.sweep.study import Grid, run_sweep

    grid = Grid(source, axes)
    folder = saving.result_folder(out, grid.checked.name, SWEEP_FILES + ("shares.csv",) * compare_supply_only, report)
    options = Options(gap, time_limit, method.value, solver)
    with saving.study(folder, "sweep", grid.checked, grid.year, options, jobs, scheduler) as (options, progress):
        result = run_sweep(grid, options, compare_supply_only, progress.point)
    warn(run_record(result.dataset)["warnings"])
    shares = result.shares if compare_supply_only else None
    files = {"sweep.nc": result.dataset, "sweep.csv": result.table, "shares.csv": shares}
    with saving.shown_after(folder, files, result.interrupted, report, options.executor):
        if json:
            print_json(as_json(result.table.to_dict("records"), indent=2))
        else:
            display.show_points(result.table, list(axes), result.dataset)
    if result.table.total_cost.isna().all():
        late = (result.table.status == "no_plan").any()
        raise (TimeLimitError if late else InfeasibleError)("no point has a plan")
