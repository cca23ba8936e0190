"""`ies value`."""

from enum import StrEnum
from typing import Annotated, Any

from typer import Option

from ies_cli.cli import options as flags
from ies_cli.cli.display import line, table
from ies_cli.cli.request import CLOSE_GAP, MANY_SOLVES, Request, with_flags
from ies_cli.errors import Fault, InputError
from ies_cli.formatting import basis, number
from ies_cli.studies.result import StudyResult


class MetricName(StrEnum):
    cost = "cost"
    emissions = "emissions"


@with_flags(*MANY_SOLVES, gap=CLOSE_GAP)
def value(
    request: Request,
    technology: flags.Technologies = None,
    capacities: Annotated[str | None, Option(metavar="RANGE", help="Total new capacities, as in 0:400:100.")] = None,
    points: Annotated[
        int | None, Option(metavar="N", help="Or so many, up to and past the optimum.  [default: 8]")
    ] = None,
    metric: Annotated[
        MetricName, Option(help="What is minimised, and in what the value is counted.")
    ] = MetricName.cost,
) -> None:
    """What each technology saves the whole system."""
    if capacities is not None and points is not None:
        raise InputError(Fault("give either --capacities or --points", (), "--points"))
    sizes = None if capacities is None else flags.number_range(capacities, "--capacities")
    prepared = request.prepared()
    from ies_cli.studies.system_value.study import value_study

    points = 8 if points is None else points
    request.perform(value_study, prepared, technology or (), sizes, points, metric.value, show=_show)


def _show(result: StudyResult) -> None:
    summary = result.summary

    def remark(entry: dict[str, Any]) -> str:
        if entry["verdict"] == "left out":
            capex, share = entry["break_even_capex"], entry["break_even_share"]
            if not share > 0:
                return "left out, at any capex" if summary["metric"] == "cost" else "left out"
            at = f"a capex of {number(capex)}" if capex > 0 else f"{share:.0%} of its cost"
            return f"left out; breaks even at {at}"
        if entry["verdict"] != "pays":
            return "cannot be done without" if entry["verdict"] == "indispensable" else "not solved"
        ends = entry.get("within_3_percent")
        return "within 3% from {} to {}".format(*map(number, ends)) if ends else ""

    def best(entry: dict[str, Any]) -> str:
        return entry.get("level") or (f"{number(entry['capacity'])} {entry['unit']}" if "capacity" in entry else "")

    unit = (summary["currency"] or "money") if summary["metric"] == "cost" else "t"
    solved = f"solved in {summary['solve']['seconds']:.1f} s"
    line(f"{summary['name']}: system value in {unit} a year{basis(summary['time'])}, {solved}")
    rows = [
        [e["technology"], e["system_value"], e.get("error", float("nan")), best(e), remark(e)]
        for e in summary["ranking"]
    ]
    table(["Technology", "Value", "Proven error", "At", ""], rows)
