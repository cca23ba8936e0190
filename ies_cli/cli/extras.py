"""The files and the lines of a run's extras."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

if TYPE_CHECKING:
    import xarray as xr

FILES = ("cash_flow.csv", "prices.csv", "technologies.csv")

Extras = Annotated[
    bool, Option("--extras/--no-extras", help="Add the business case, levelised costs and marginal prices.")
]
Prices = Annotated[
    bool | None,
    Option("--prices/--no-prices", help="Work out marginal prices.  [default: for a small model]", show_default=False),
]


def files_of(plan: "xr.Dataset", summary: dict[str, Any]) -> dict[str, Any]:
    """None for those that this run does not have, so that an earlier run's are taken away."""
    from ies_cli.results.economics.business_case import cash_flow_table
    from ies_cli.results.economics.levelised import technology_table
    from ies_cli.results.economics.shadow_prices import price_table

    files: dict[str, Any] = dict.fromkeys(FILES)
    if "cash_flow" in plan:
        files["cash_flow.csv"] = cash_flow_table(plan, summary["business_case"]["discount_rate"])
    if "marginal_price" in plan:
        files["prices.csv"] = price_table(plan)
    if "asset_levelised_cost" in plan:
        files["technologies.csv"] = technology_table(plan)
    return files


def show(summary: dict[str, Any]) -> None:
    from ies_cli.cli.display import line
    from ies_cli.formatting import number

    if figures := summary.get("business_case"):
        line()
        line(_business_case(figures) if figures["available"] else f"No business case: {figures['reason']}")
    if (prices := summary.get("prices")) and not prices["available"]:
        line(f"No marginal prices: {prices['reason']}")
    elif prices and prices["carbon_cap"]:
        line(f"A carbon cap one tonne lower would cost {number(prices['carbon_cap'])} more a year")


def _business_case(figures: dict[str, Any]) -> str:
    from ies_cli.formatting import number
    from ies_cli.report.words import as_usual, is_as_usual

    def against(value: float, unit: str = "") -> str:
        return f"{number(abs(value))}{unit} {'more' if value < 0 else 'less'}"

    lines = [as_usual(figures["as_usual"], number) + "".join(f"; {note}" for note in figures["notes"])]
    if is_as_usual(figures):
        return "\n".join([*lines, "The plan costs the same, so there is no saving and nothing to pay back"])
    years, irr, per_tonne = (figures[key] for key in ("payback_years", "irr", "cost_per_tonne_avoided"))
    returns = [
        f"NPV {number(figures['npv'])} over {figures['years']} years",
        f"no IRR, as {figures['why_no_irr']}" if irr is None else f"IRR {irr:.1%}",
        "no payback in that time"
        if years is None
        else f"payback in {years:.1f} years"
        if years
        else "nothing to pay back",
    ]
    if per_tonne is not None:
        returns.append(f"each tonne avoided {'saves' if per_tonne < 0 else 'costs'} {number(abs(per_tonne))}")
    cost = "expected cost" if "risk_premium_saved" in figures else "total cost"
    lines += [
        f"Against business as usual: {against(-figures['extra_investment'])} to invest, "
        f"{against(figures['annual_saving'])} {cost} a year, {against(figures['emissions_avoided'], ' t')} CO2",
        "; ".join(returns),
    ]
    if premium := figures.get("risk_premium_saved"):
        lines.append(f"The premium for risk is {against(premium)} a year; nobody pays it, so it is in none of these")
    return "\n".join(lines)
