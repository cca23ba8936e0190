"""The plan against business as usual."""

from collections.abc import Iterator, Mapping
from typing import Any

from ies_cli.report.blocks import Html, columns, element, figure, note, section, table
from ies_cli.report.charts import ACCENT, GREY, INK, axis, bars, chart, line
from ies_cli.report.result import Result
from ies_cli.report.words import NOTHING, as_usual, is_as_usual, number, percent
from ies_cli.results.economics.business_case import cash_flow_table
from ies_cli.results.economics.cash_flow import risk_premium

COLUMNS = {
    "residual_value": "Value left",
    "tariffs": "Energy bills",
    "operation": "Upkeep",
    "carbon": "Carbon tax",
    "cumulative": "Net so far",
    "cumulative_discounted": "Discounted, so far",
}


def figures_of(result: Result) -> Mapping[str, Any]:
    """Empty where there is no business case."""
    figures = result.record("business_case")
    return figures if figures and figures["available"] else {}


def headline_figures(result: Result) -> Iterator[Html]:
    if not (figures := figures_of(result)):
        return
    money, years = result.currency, figures["years"]
    saving, extra = figures["annual_saving"], figures["extra_investment"]
    after_grants = ", after grants" * bool(figures["grants"] or figures["as_usual"]["grants"])
    against = f"{number(abs(extra))} {'less' if extra < 0 else 'more'} than as usual{after_grants}"
    yield figure("Investment", number(figures["investment"]), money, against)
    label = "Saving" if saving >= 0 else "Extra cost"
    cost = "expected cost" if "risk_premium_saved" in figures else "total cost"
    yield figure(label, number(abs(saving)), result.money_a_year, f"in {cost}, against business as usual")
    terms = f"over {years} years at {percent(figures['discount_rate'])}"
    yield figure("Net present value", number(figures["npv"]), money, terms)
    why = f"none, as {figures['why_no_irr']}" if figures["irr"] is None else "on the extra investment"
    yield figure("Internal rate of return", percent(figures["irr"]), "", why)
    simple, discounted = figures["payback_years"], figures["discounted_payback_years"]
    if simple == 0 or is_as_usual(figures):
        yield figure("Payback", NOTHING, "", "there is nothing to pay back")
    elif simple is None:
        yield figure("Payback", NOTHING, "", f"not within {years} years")
    else:
        later = f"over {years}" if discounted is None else f"{discounted:.1f}"
        yield figure("Payback", f"{simple:.1f}", "years", f"{later} years with discounting")
    if (per_tonne := figures["cost_per_tonne_avoided"]) is None:
        yield figure("Each tonne avoided", NOTHING, "", "the plan avoids no CO₂")
    else:
        label = f"Each tonne avoided {'saves' if per_tonne < 0 else 'costs'}"
        yield figure(label, number(abs(per_tonne)), money, "before any carbon tax")


def business_case(result: Result) -> Html:
    if not (figures := figures_of(result)):
        record = result.record("business_case")
        return note(f"There is no business case: {record['reason']}." if record else "")
    plan, usual = result.data, figures["as_usual"]
    pairs = {
        f"Investment, {result.currency}": (usual["investment"], figures["investment"]),
        f"Grants, {result.currency}": (usual["grants"], figures["grants"]),
        f"Total cost, {result.money_a_year}": (usual["total_cost"], float(plan.total_cost)),
        "Of that, the premium for risk, which is no cash": (usual["costs"].get("risk", 0), risk_premium(plan)),
        "Emissions, t CO₂ a year": (usual["emissions"], float(plan.emissions)),
    }
    rows = ([name, theirs, ours, ours - theirs] for name, (theirs, ours) in pairs.items() if theirs or ours)
    remarks = note("; ".join([as_usual(usual), *figures["notes"]]) + ".")
    return section(
        "Is it worth it?",
        "The plan against business as usual. Money in the plan’s favour is above zero.",
        columns(_cash_chart(result), element("div", table(["", "As usual", "Plan", "Change"], rows), remarks)),
    )


def _cash_chart(result: Result) -> Html:
    flow = cash_flow_table(result.data)
    traces = [
        bars("in the year", flow.year, flow.net, GREY),
        line("so far", flow.year, flow.cumulative, ACCENT, mode="lines"),
        line("so far, discounted", flow.year, flow.cumulative_discounted, INK, "dot", mode="lines"),
    ]
    return chart("", traces, 290, hovermode="x", xaxis=axis("Year"), yaxis=axis(result.currency))


def cash_flow(result: Result) -> Html:
    if not figures_of(result):
        return Html()
    flow = cash_flow_table(result.data).drop(columns="discounted").set_index("year")
    flow = flow.loc[:, flow.any()]
    headers = ["Year", *(COLUMNS.get(name, name.capitalize()) for name in flow)]
    rows = ([str(year), *(amount or None for amount in row)] for year, row in flow.iterrows())
    terms = result.case["business_case"]["escalation"]
    rises = ", ".join(f"{name} by {percent(share)}" for name, share in terms.items())
    return section(
        "Cash flow",
        f"The plan less business as usual, in {result.currency}. "
        + (f"Prices change each year: {rises}." if rises else "Prices stay as they are."),
        table(headers, rows, rest="cash_flow.csv") if len(headers) > 1 else Html(),
    )
