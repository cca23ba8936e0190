"""The commands that ask what each technology is worth: value and alternatives."""

from enum import StrEnum
from typing import Annotated, Any

import typer

from ies_cli.cli import options as flags
from ies_cli.cli.terminal import print_json, warn
from ies_cli.errors import Fault, InputError

VALUE_FILES = ("value.nc", "value.csv", "value.json")
ALTERNATIVES_FILES = ("alternatives.nc", "ranges.csv", "alternatives.csv")
Technologies = Annotated[
    list[str] | None,
    typer.Option(
        "--technology", metavar="NAME", help="A technology, network, link or retrofit. May be repeated.  [default: all]"
    ),
]
Gap = Annotated[
    float | None,
    typer.Option(metavar="G", help="Prove this gap at every point.  [default: as close as a fixed effort gets]"),
]


class MetricName(StrEnum):
    cost = "cost"
    emissions = "emissions"


def value(
    case: flags.CaseFile = flags.DEFAULT_CASE,
    technology: Technologies = None,
    capacities: Annotated[
        str | None, typer.Option(metavar="RANGE", help="Total new capacities, as in 0:400:100.")
    ] = None,
    points: Annotated[
        int | None, typer.Option(metavar="N", help="Or so many, up to and past the optimum.  [default: 8]")
    ] = None,
    metric: Annotated[
        MetricName, typer.Option(help="What is minimised, and in what the value is counted.")
    ] = MetricName.cost,
    out: flags.Out = None,
    gap: Gap = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Settings = None,
    method: flags.Method = flags.MethodName.auto,
    solver: flags.SolverName = "highs",
    jobs: flags.Jobs = None,
    scheduler: flags.Scheduler = None,
    report: flags.Report = True,
    json: flags.Json = False,
) -> None:
    """What each technology saves the whole system."""
    from ies_cli.case.loading.source import check_case
    from ies_cli.inputs.prepare import prepare

    if capacities is not None and points is not None:
        raise InputError(Fault("give either --capacities or --points", (), "--points"))
    sizes = None if capacities is None else flags.number_range(capacities, "--capacities")
    prepared = prepare(check_case(flags.source_of(case, settings)))
    warn(prepared.year.warnings)
    from ies_cli.cli import saving
    from ies_cli.results.summary import as_json
    from ies_cli.studies.planner import Options
    from ies_cli.studies.system_value.study import run_value

    folder = saving.result_folder(out, prepared.checked.name, VALUE_FILES, report)
    options = Options(gap, time_limit, method.value, solver)
    with saving.study(folder, "value", prepared.checked, prepared.year, options, jobs, scheduler) as (
        options,
        progress,
    ):
        result = run_value(
            prepared, options, technology or (), sizes, 8 if points is None else points, metric.value, progress.begin
        )
    text = as_json(result.summary, indent=2) + "\n"
    files = dict(zip(VALUE_FILES, (result.dataset, result.table, text), strict=True))
    with saving.shown_after(folder, files, result.interrupted, report, options.executor):
        if json:
            print_json(text)
        else:
            _show_ranking(result.summary)


def _show_ranking(summary: dict[str, Any]) -> None:
    from ies_cli.cli.display import line, table
    from ies_cli.formatting import number

    def remark(entry: dict[str, Any]) -> str:
        if entry["verdict"] == "left out":
            capex, share = entry["break_even_capex"], entry["break_even_share"]
            if not share > 0:
                return "left out, at any capex" if summary["metric"] == "cost" else "left out"
            return (
                f"left out; breaks even at {f'a capex of {number(capex)}' if capex > 0 else f'{share:.0%} of its cost'}"
            )
        if entry["verdict"] != "pays":
            return "cannot be done without" if entry["verdict"] == "indispensable" else "not solved"
        return (
            "within 3% from {} to {}".format(*map(number, entry["within_3_percent"]))
            if "within_3_percent" in entry
            else ""
        )

    def best(entry: dict[str, Any]) -> str:
        return entry.get("level") or (f"{number(entry['capacity'])} {entry['unit']}" if "capacity" in entry else "")

    unit = (summary["currency"] or "money") if summary["metric"] == "cost" else "t"
    line(f"{summary['name']}: system value in {unit} a year, solved in {summary['solve']['seconds']:.1f} s")
    rows = [
        [e["technology"], e["system_value"], e.get("error", float("nan")), best(e), remark(e)]
        for e in summary["ranking"]
    ]
    table(["Technology", "Value", "Proven error", "At", ""], rows)


def alternatives(
    case: flags.CaseFile = flags.DEFAULT_CASE,
    slack: Annotated[
        float, typer.Option(metavar="SHARE", help="How much more than the optimum a plan may cost.")
    ] = 0.03,
    plans: Annotated[int, typer.Option(metavar="N", help="How many plans that differ most.")] = 4,
    technology: Technologies = None,
    out: flags.Out = None,
    gap: Gap = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Settings = None,
    method: flags.Method = flags.MethodName.auto,
    solver: flags.SolverName = "highs",
    jobs: flags.Jobs = None,
    scheduler: flags.Scheduler = None,
    report: flags.Report = True,
    json: flags.Json = False,
) -> None:
    """Other plans that cost little more than the optimum."""
    from ies_cli.case.loading.source import check_case
    from ies_cli.inputs.prepare import prepare

    prepared = prepare(check_case(flags.source_of(case, settings)))
    warn(prepared.year.warnings)
    from ies_cli.cli import display, saving
    from ies_cli.results.summary import as_json
    from ies_cli.studies.planner import Options
    from ies_cli.studies.system_value.alternatives import run_alternatives

    folder = saving.result_folder(out, prepared.checked.name, ALTERNATIVES_FILES, report)
    options = Options(gap, time_limit, method.value, solver)
    with saving.study(folder, "alternatives", prepared.checked, prepared.year, options, jobs, scheduler) as (
        options,
        progress,
    ):
        result = run_alternatives(prepared, options, slack, plans, technology or (), progress.begin)
    files = dict(zip(ALTERNATIVES_FILES, (result.dataset, result.ranges, result.plans), strict=True))
    with saving.shown_after(folder, files, result.interrupted, report, options.executor):
        if json:
            tables = {"ranges": result.ranges, "plans": result.plans}
            print_json(
                as_json({"slack": slack} | {name: each.to_dict("records") for name, each in tables.items()}, indent=2)
            )
        else:
            display.line(f"{prepared.checked.name}: new capacity among plans within {slack:.1%} of the optimum")
            display.table(
                ["Technology", "Unit", "Least", "Optimum", "Most"],
                result.ranges.replace(float("inf"), "no end").values.tolist(),
            )
            display.show_points(result.plans, ["plan"], result.dataset)
