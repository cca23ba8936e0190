"""The plan against business as usual."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.inputs.arrays import optional
from ies_cli.report.blocks import Html, columns, element, figure, headline, join, note, one_of, section, table
from ies_cli.report.charts import ACCENT, GREY, INK, axis, bars, chart, line
from ies_cli.report.result import Result
from ies_cli.report.words import NOTHING, as_usual, is_as_usual, number, percent, price_rises
from ies_cli.results.economics.business_case import cash_flow_table
from ies_cli.results.economics.cash_flow import risk_premium

COLUMNS = {
    "residual_value": "Value left",
    "tariffs": "Energy bills",
    "operation": "Upkeep",
    "carbon": "Carbon tax",
    "depreciation": "Tax saved by depreciation",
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
    terms += ", after tax" * bool(result.case["business_case"].get("income_tax"))
    yield figure("Net present value", number(figures["npv"]), money, terms)
    why = f"none, as {figures['why_no_irr']}" if figures["irr"] is None else "on the extra investment"
    if (nominal := figures.get("nominal", {}).get("irr")) is not None:
        why += f"; {percent(nominal)} with inflation"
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
        f"Life-cycle cost, {result.currency}": (
            usual.get("life_cycle_cost", 0),
            float(optional(plan, "life_cycle_cost", 0)),
        ),
        f"Present value, {result.currency}": (usual.get("present_value", 0), float(optional(plan, "present_value", 0))),
        "Emissions, t CO₂ a year": (usual["emissions"], float(plan.emissions)),
    }
    rows = ([name, theirs, ours, ours - theirs] for name, (theirs, ours) in pairs.items() if theirs or ours)
    remarks = note("; ".join([as_usual(usual), *figures["notes"]]) + ".")
    return section(
        "Is it worth it?",
        "The plan against business as usual. Money in the plan’s favour is above zero.",
        columns(_cash_chart(result), element("div", table(["", "As usual", "Plan", "Change"], rows), remarks)),
    )


def _in_calendar_years(flow: pd.DataFrame) -> pd.DataFrame:
    """For a pathway. The costs of one year fall with the investments of the next, at its start."""
    return flow.assign(year=flow.start_of).drop(columns="start_of") if "start_of" in flow else flow


def _cash_chart(result: Result) -> Html:
    flow = _in_calendar_years(cash_flow_table(result.data))
    traces = [
        bars("in the year", flow.year, flow.net, GREY),
        line("so far", flow.year, flow.cumulative, ACCENT, mode="lines"),
        line("so far, discounted", flow.year, flow.cumulative_discounted, INK, "dot", mode="lines"),
    ]
    return chart(
        "",
        traces,
        290,
        hovermode="x",
        xaxis=axis("Year", tickformat="d", separatethousands=False),
        yaxis=axis(result.currency),
    )


def cash_flow(result: Result) -> Html:
    if not (figures := figures_of(result)):
        return Html()
    views = {"in today’s money": False} | ({"in the money of each year": True} if "nominal" in figures else {})
    flows = {
        name: _in_calendar_years(cash_flow_table(result.data, nominal)).set_index("year")
        for name, nominal in views.items()
    }
    rest = dict(zip(views, ("cash_flow.csv", "cash_flow_nominal.csv"), strict=False))
    of_project = {
        name: _by_year(flow.loc[:, :"cumulative_discounted"].drop(columns="discounted"), rest[name])
        for name, flow in flows.items()
    }
    lead = f"The plan less business as usual, in {result.currency}. " + _rises(result)
    sections = [section("Cash flow", lead, one_of("Amounts", of_project))]
    if (loan := figures.get("loan")) and loan["amount"]:
        last = None if result.periods else result.case["business_case"]["loan"]["years"]
        of_owner = {
            name: _by_year(flow[["net"]].join(flow.loc[:, "loan":]).loc[:last], rest[name])
            for name, flow in flows.items()
        }
        nominal = figures.get("nominal", {}).get("equity_irr")
        remark = "in today’s money" + ("" if nominal is None else f"; {percent(nominal)} with inflation")
        paid = "up to " * bool(result.periods) + number(loan["payment"])
        summed = headline(
            figure("Loan", number(loan["amount"]), result.currency, f"{paid} a year to the bank"),
            figure(
                "Equity",
                number(loan["equity"]),
                result.currency,
                "over all periods" if result.periods else "paid at the start",
            ),
            figure(
                "Return on equity",
                percent(loan["equity_irr"]),
                "",
                f"none, as {loan['why_no_irr']}" if loan["why_no_irr"] else remark,
            ),
            figure(
                "Least debt cover", f"{loan['least_debt_cover']:.2f}", "", f"{loan['mean_debt_cover']:.2f} on average"
            ),
        )
        lead = "Debt cover is a year’s savings and incentives, before tax, over its interest and repayment."
        sections.append(section("With the loan", lead, summed, one_of("Amounts", of_owner)))
    return join(sections)


def _by_year(flow: pd.DataFrame, rest: str) -> Html:
    flow = flow.loc[:, flow.any()]
    headers = ["Year", *(COLUMNS.get(name, name.replace("_", " ").capitalize()) for name in flow)]
    rows = ([str(year), *(amount or None for amount in row)] for year, row in flow.iterrows())
    return table(headers, rows, rest=rest) if len(headers) > 1 else Html()


def _rises(result: Result) -> str:
    rises = price_rises(result.case["business_case"])
    if result.periods:
        text = "Each row is the start of a year: its investments, and the running costs of the year before."
        return text + f" Beyond the pathway, prices change each year: {rises}." * bool(rises)
    return f"Prices change each year: {rises}." if rises else "Prices stay as they are."


def appraisal(points: xr.Dataset, result: Result) -> dict[str, np.ndarray]:
    """The columns that set the points of a study against business as usual, if it has them."""
    if "npv" not in points or points.npv.isnull().all():
        return {}
    return {
        f"Saving, {result.money_a_year}": points.annual_saving.values,
        f"NPV, {result.currency}": points.npv.values,
        "Payback, years": points.payback_years.values.round(1),
    }
