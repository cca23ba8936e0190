"""`ies run`."""

from math import isfinite
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ies_cli.cli.commands.verify import show_year
from ies_cli.cli.display import MOST_ROWS, line, show_reliability, table, time_line
from ies_cli.cli.pathway import show_pathway
from ies_cli.cli.request import ONE_SOLVE, Request, with_flags
from ies_cli.formatting import basis, number, percent, some_of
from ies_cli.studies.result import StudyResult

if TYPE_CHECKING:
    import xarray as xr


Extras = Annotated[
    bool, Option("--extras/--no-extras", help="Add the business case, levelised costs and marginal prices.")
]
Prices = Annotated[
    bool | None,
    Option(
        "--prices/--no-prices",
        help="Work out marginal prices.  [default: unless the model is large]",
        show_default=False,
    ),
]


@with_flags(*ONE_SOLVE)
def run(
    request: Request,
    verify: Annotated[bool, Option("--verify", help="Then run the design through every day of the year.")] = False,
    refine: Annotated[
        bool, Option("--refine", help="Verify, and plan again on finer days until the year agrees.")
    ] = False,
    stochastic_value: Annotated[
        bool, Option("--stochastic-value", help="Add the value of the stochastic solution and of perfect information.")
    ] = False,
    extras: Extras = True,
    prices: Prices = None,
) -> None:
    """Find the cheapest plant and its operation."""
    prepared = request.prepared()
    from ies_cli.studies.run.study import run_study

    request.perform(run_study, prepared, verify, refine, stochastic_value, extras, prices, show=_show)


def _show(result: StudyResult) -> None:
    summary = result.summary
    _show_plan(result.dataset, summary)
    show_reliability(summary)
    _show_economics(summary)
    _show_stochastic_value(summary.get("stochastic_value"))
    if "verify" in summary:
        line()
        show_year(result.files["verify.nc"], summary["verify"])


def _show_plan(plan: "xr.Dataset", summary: dict[str, Any]) -> None:
    from ies_cli.results.tables import capacity_table

    money = f"{summary['currency'] or ''} a year".strip()
    verdict = {"optimal": "optimal", "unproven": "not proven"}.get(summary["status"], "stopped early")
    proof = f"proven gap {percent(summary['gap'])}" if isfinite(summary["gap"]) else "no bound proven yet"
    line(
        f"{summary['name']}: {verdict}, {proof}{basis(summary['time'])}, solved in {summary['solve']['seconds']:.1f} s"
    )
    if "periods" in summary:
        show_pathway(plan, summary)
        return
    line(f"Total cost {number(summary['total_cost'])} {money}; emissions {number(summary['emissions'])} t a year")
    line(time_line(summary["time"]))
    sizes = capacity_table(plan)
    built = sizes[sizes.capacity > 0]
    shown = built[["technology", "node", "capacity", "new", "unit"]]
    if len(shown) > MOST_ROWS:
        # Each row would be one of many alike.
        totals = {"node": lambda nodes: nodes.iloc[0] if len(nodes) == 1 else f"{len(nodes)} nodes"}
        shown = shown.groupby("technology", as_index=False).agg(
            totals | {"capacity": "sum", "new": "sum", "unit": "first"}
        )
    table(["Technology", "Node", "Size", "New", ""], shown.values.tolist())
    if unused := sorted(set(sizes.technology) - set(built.technology)):
        line(f"\nNot built: {some_of(unused, 12)}")
    for name, network in summary.get("networks", {}).items():
        line(f"\n{name}: {_network(network)}")
    retrofits = [(name, *choice) for name, groups in summary["retrofit"].items() for choice in groups.items()]
    table(["Building", "Retrofit", "Option"], retrofits)
    if "option" in plan.dims and not retrofits:
        line("\nNo retrofit is taken")
    costs = [(part.replace("_om", " O&M").replace("_", " "), cost) for part, cost in summary["costs"].items() if cost]
    table(["Cost", money], costs)
    if "income_tax" in plan:
        line("The total is the equal yearly payment for the life-cycle cost, so the least total is the highest NPV")


def _network(figures: dict[str, Any]) -> str:
    if not (figures["length_m"] or figures.get("connected")):
        return "no pipe is laid"
    sizes, lost = list(figures["length_m_by_diameter"]), figures["loss_kwh"]
    parts = [
        f"{number(figures['length_m'])} m" + f" in {' to '.join(dict.fromkeys(sizes[:1] + sizes[-1:]))}" * bool(sizes)
    ]
    if "connected" in figures:
        count = len(figures["connected"])
        parts.insert(0, f"{count} of {count + len(figures['not_connected'])} connect")
    parts.append(f"linear density {number(figures['linear_density_kwh_per_m'])} kWh/m a year")
    return "; ".join([*parts, f"{percent(lost / (lost + figures['delivered_kwh'] or 1), 1)} is lost"])


def _show_economics(summary: dict[str, Any]) -> None:
    if figures := summary.get("business_case"):
        line()
        line(_business_case(figures) if figures["available"] else f"No business case: {figures['reason']}")
    if share := summary.get("gap_share_of_saving"):
        line(f"The proven gap is {percent(share, 1 if share > 0.01 else 2)} of that saving")
    if "life_cycle_cost" in summary:
        usual = (figures or {}).get("as_usual", {}).get("life_cycle_cost")
        against = "" if usual is None else f", against {number(usual)} in business as usual"
        line(f"Life-cycle cost {number(summary['life_cycle_cost'])}{against}")
    if (prices := summary.get("prices")) and not prices["available"]:
        line(f"No marginal prices: {prices['reason']}")
    elif prices and prices["carbon_cap"]:
        line(f"A carbon cap one tonne lower would cost {number(prices['carbon_cap'])} more a year")


def _business_case(figures: dict[str, Any]) -> str:
    from ies_cli.report.words import as_usual, is_as_usual

    def against(value: float, unit: str = "") -> str:
        return f"{number(abs(value))}{unit} {'more' if value < 0 else 'less'}"

    lines = [as_usual(figures["as_usual"], number) + "".join(f"; {note}" for note in figures["notes"])]
    if is_as_usual(figures):
        return "\n".join([*lines, "The plan costs the same, so there is no saving and nothing to pay back"])
    years, irr, per_tonne = (figures[key] for key in ("payback_years", "irr", "cost_per_tonne_avoided"))
    payback = f"payback in {years:.1f} years" if years else "nothing to pay back"
    returns = [
        f"NPV {number(figures['npv'])} over {figures['years']} years",
        f"no IRR, as {figures['why_no_irr']}" if irr is None else f"IRR {irr:.1%}",
        "no payback in that time" if years is None else payback,
    ]
    if per_tonne is not None:
        returns.append(f"each tonne avoided {'saves' if per_tonne < 0 else 'costs'} {number(abs(per_tonne))}")
    cost = "expected cost" if "risk_premium_saved" in figures else "total cost"
    lines += [
        f"Against business as usual: {against(-figures['extra_investment'])} to invest, "
        f"{against(figures['annual_saving'])} {cost} a year, {against(figures['emissions_avoided'], ' t')} CO2",
        "; ".join(returns),
    ]
    if nominal := figures.get("nominal"):
        earned = "" if nominal["irr"] is None else f", the IRR is {nominal['irr']:.1%}"
        later = "" if not nominal["payback_years"] else f", and payback takes {nominal['payback_years']:.1f} years"
        lines.append(
            f"Those are in today's money. With inflation, the discount rate is {nominal['discount_rate']:.1%}"
            f"{earned}{later}"
        )
    if (loan := figures.get("loan")) and loan["amount"]:
        earned = (
            f"no equity IRR, as {loan['why_no_irr']}"
            if loan["equity_irr"] is None
            else f"equity IRR {loan['equity_irr']:.1%}"
        )
        cover = f"debt cover at least {loan['least_debt_cover']:.2f}"
        paid = "up to " * ("first_year" in figures) + number(loan["payment"])
        lines.append(f"With a loan of {number(loan['amount'])}, paid back at {paid} a year: {earned}; {cover}")
    if premium := figures.get("risk_premium_saved"):
        lines.append(f"The premium for risk is {against(premium)} a year; nobody pays it, so it is in none of these")
    return "\n".join(lines)


def _show_stochastic_value(figures: dict[str, Any] | None) -> None:
    if not figures:
        return
    line()
    for name in ("value_of_stochastic_solution", "value_of_perfect_information"):
        label = name.replace("_", " ").replace("of s", "of the s").capitalize()
        if figures[name] is None:
            line(f"{label}: without limit, as the design for the mean scenario cannot meet every scenario")
        else:
            line(f"{label}: {number(figures[name])} a year, to within {number(figures[f'{name}_error'])}")
