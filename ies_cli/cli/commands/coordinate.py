"""`ies coordinate`."""

from typing import Annotated, Any

from typer import Option

from ies_cli.cli import options as flags
from ies_cli.cli.display import line, table
from ies_cli.cli.request import MANY_SOLVES, Request, with_flags
from ies_cli.formatting import basis, count, number, percent
from ies_cli.studies.result import StudyResult


@with_flags(*MANY_SOLVES)
def coordinate(
    request: Request,
    points: Annotated[int, Option(metavar="N", help="How many carbon caps on each area's own front.")] = 6,
    compromise: flags.Compromise = "topsis",
    tolerance: Annotated[
        float | None,
        Option(metavar="T", help="Of ADMM's residuals.  [default: 0.002; 0.0005 without on/off decisions]"),
    ] = None,
    max_iterations: Annotated[int, Option(metavar="N", help="For one run of ADMM.")] = 500,
    shapley: Annotated[bool, Option(help="Solve every coalition of areas, for Shapley shares.")] = True,
) -> None:
    """Several owners operate together and agree a price."""
    prepared = request.prepared()
    from ies_cli.studies.coordination.operation import Convergence
    from ies_cli.studies.coordination.study import coordination_study

    convergence = Convergence(tolerance, max_iterations)
    request.perform(coordination_study, prepared, points, compromise, convergence, shapley, show=_show)


def _show(result: StudyResult) -> None:
    if result.failure:
        return
    summary, money = result.summary, f"{result.summary['currency'] or ''} a year".strip()
    verdict, runs = summary["status"].replace("_", " "), summary["runs"]
    line(f"{summary['name']}: {verdict}, {count(len(runs), 'ADMM run')}, solved in {summary['solve']['seconds']:.1f} s")
    line(
        f"Total cost {number(summary['total_cost'])} {money}, {percent(summary['distance'])} above the central plan "
        f"and at most {percent(summary['gap'])} above the optimum{basis(summary['time'])}"
    )
    line(f"Emissions {number(summary['emissions'])} t a year, of a budget of {number(summary['carbon_budget'])}")

    def rows(name: str, *columns: str) -> list[list[Any]]:
        shown = result.files[f"coordination-{name}.csv"].reindex(columns=list(columns))
        return shown.assign(**{c: shown[c].map(percent) for c in columns if c.endswith("share")}).values.tolist()

    table(
        ["Area", "Carbon share", "Limit, t", "Emitted, t", "Shapley share"],
        rows("areas", "area", "carbon_share", "carbon_cap", "emissions", "shapley_share"),
    )
    if summary["agreement"]:
        prices = []
        for carrier, each in summary["prices"].items():
            off = f"{each['rebate']:g} off a kWh" if "rebate" in each else f"{each['discount']:.0%} off"
            prices.append([carrier, each["own_cost"], each["agreed"], off])
        table(["Mean price a kWh", "On their own", "Agreed", ""], prices)
    else:
        line("\nNo price is agreed. The figures are those at the users' own cost")
    table(["Party", "Profit", "Without agreement"], rows("profits", "party", "profit", "fallback"))
    table(
        ["Scenario", "Users' bill", "Saving", "Supply cost", "Tonnes"],
        rows("scenarios", "scenario", "users_bill", "saving_share", "supply_cost", "emissions"),
    )
