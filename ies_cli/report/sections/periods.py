"""A pathway over its years: what is built and retired, what stands, what it emits and costs, and what is stranded."""

from collections.abc import Iterator
from math import isfinite
from typing import Any

import numpy as np
import pandas as pd

from ies_cli.inputs.finance import ANNUITIES
from ies_cli.report.blocks import Html, columns, in_pairs, note, section, table
from ies_cli.report.charts import (
    ACCENT,
    ALARM,
    GREY,
    Palette,
    Trace,
    axis,
    bars,
    chart,
    faint,
    from_zero,
    line,
    names_axis,
    nth_colour,
)
from ies_cli.report.result import Result
from ies_cli.report.sections.business import figures_of
from ies_cli.report.words import NOTHING, cost_part, number
from ies_cli.results.pathway.stock import renewals, stock_table
from ies_cli.results.pathway.stranded import STRANDED_BELOW

MOST_BARS = 40


def _years_axis(result: Result) -> dict[str, Any]:
    years = [*result.data.period.values.tolist(), int(result.data.period_end[-1])]
    return axis(
        "Year", tickvals=years, tickformat="d", ticktext=list(map(str, years)), range=[years[0] - 0.5, years[-1] + 0.5]
    )


def _amount(size: float, unit: str) -> str:
    return f"{number(size)} {unit}" if unit else "" if size == 1 else f"in {size:.0f} buildings"


def _lives(result: Result) -> Iterator[tuple[str, str, int, int, bool]]:
    """The name, the words, the first year and the end of each bar, and whether it was there already."""
    data, stock = result.data, stock_table(result.data)
    first, end = int(data.period[0]), int(data.period_end[-1])
    bought = pd.DataFrame({key: data[f"purchase_{key}"].values for key in ("name", "period", "until", "size")})
    units = dict(zip(stock.name, stock.unit, strict=True))
    for name, own in stock.groupby("name"):
        new = bought[bought.name == name]
        sizes = own.groupby("period")["size"].sum()
        old = [
            year
            for year, size in sizes.items()
            if size > new["size"][(new.period <= year) & (year < new.until)].sum() + 1e-6
        ]
        if old and units[name]:
            until = int(data.period_end.sel(period=old[-1]))
            size = sizes[old[0]] - new["size"][(new.period <= old[0]) & (old[0] < new.until)].sum()
            yield str(name), f"{name}, existing: {_amount(size, units[name])}", int(old[0]), until, True
    for (year, name), own in bought.groupby(["period", "name"]):
        amount = _amount(own["size"].sum() if units.get(name) else len(own), units.get(name, ""))
        yield (
            str(name),
            f"{name}, {year}" + f": {amount}" * bool(amount),
            max(int(year), first),
            min(int(own.until.max()), end),
            False,
        )


def timeline(result: Result, palette: Palette) -> Html:
    lives, stock = list(_lives(result))[:MOST_BARS], stock_table(result.data)
    labels = [words for _, words, *_ in lives]
    colours = [faint(palette.of(name), 0.4) if is_old else palette.of(name) for name, *_, is_old in lives]
    lengths, starts = [until - since for *_, since, until, _ in lives], [since for *_, since, _, _ in lives]
    spans = [f"{since} until {until}" for *_, since, until, _ in lives]
    trace = bars("", lengths, labels, colours, base=starts, orientation="h", hovertext=spans, hoverinfo="y+text")
    layout = {"xaxis": _years_axis(result), "yaxis": names_axis(labels, autorange="reversed"), "showlegend": False}
    rows = [
        [
            str(row.period),
            action,
            palette.swatch(row.name),
            row.place or NOTHING,
            _amount(size, row.unit) or NOTHING,
            money,
        ]
        for _, own in stock.groupby("period")
        for action, key in (("retire", "retired"), ("build", "built"))
        for row in own.itertuples()
        if (size := getattr(row, key)) > 1e-6
        for money in [row.investment if key == "built" else None]
    ]
    return section(
        "What to build, and when",
        "A bar runs to the end of the last period that it serves. Pale bars are plant that is there already.",
        chart("", [trace] * bool(lives), max(150, 80 + 26 * len(lives)), **layout),
        table(["Year", "", "What", "Place", "Size", f"Investment, {result.currency}"], rows, rest="pathway.csv"),
        note("" if rows else "Nothing is built, and nothing retires."),
    )


def _by_period(result: Result, name: str, values: Any, colour: str) -> Trace:
    """Bars as wide as their periods."""
    first, years = result.data.period.values, (result.data.period_end - result.data.period).values
    spans = [f"{year} until {year + length}" for year, length in zip(first, years, strict=True)]
    return bars(name, first + years / 2, values, colour, width=years - 0.15, hovertext=spans, hoverinfo="name+y+text")


def capacities(result: Result, palette: Palette) -> Html:
    stock, charts = stock_table(result.data), []
    for unit, title in (("kW", "Plant and links"), ("kWh", "Stores"), ("m", "Pipes")):
        own = stock[stock.unit == unit]
        own = own.assign(name=own.name.where(own.place != "", "links") if unit == "kW" else own.name)
        sizes = own.pivot_table("size", "period", "name", "sum").reindex(result.data.period.values).fillna(0)
        traces = [_by_period(result, str(name), each.values, palette.of(str(name))) for name, each in sizes.items()]
        charts.append(chart(title, traces, showlegend=True, xaxis=_years_axis(result), yaxis=axis(unit)))
    return section("What stands", "The capacity in each period, over all places.", *in_pairs([*filter(None, charts)]))


def _steps(result: Result, name: str, values: Any, colour: str, dash: str) -> Trace:
    years = np.column_stack([result.data.period, result.data.period_end]).ravel()
    return line(name, years, np.repeat(np.asarray(values, float), 2), colour, dash, mode="lines")


def emissions(result: Result) -> Html:
    data, usual = result.data, figures_of(result).get("as_usual", {}).get("periods", {})
    years = [*data.period.values, int(data.period_end[-1])]
    yearly = [_by_period(result, "the plan", data.period_emissions.values, ACCENT)]
    lengths, sums = np.diff(years), {"the plan": (data.period_emissions.values, ACCENT)}
    if usual:
        sums["business as usual"] = np.array([each["emissions"] for each in usual.values()]), GREY
        yearly.append(_steps(result, "business as usual", sums["business as usual"][0], GREY, "solid"))
    if np.isfinite(data.carbon_cap).any():
        yearly.append(_steps(result, "the cap", data.carbon_cap.values, ALARM, "dash"))
    so_far = [line(name, years, np.cumsum([0, *(each * lengths)]), colour) for name, (each, colour) in sums.items()]
    if isfinite(budget := float(data.carbon_budget)):
        so_far.append(line("the budget", [years[0], years[-1]], [budget] * 2, ALARM, "dash", mode="lines"))
    layout: dict[str, Any] = {"showlegend": True}
    return section(
        "Emissions against the target",
        "Expected emissions, with those that are embodied in plant.",
        columns(
            chart("Each year", yearly, xaxis=_years_axis(result), yaxis=from_zero("t CO₂ a year"), **layout),
            chart("So far", so_far, xaxis=_years_axis(result), yaxis=from_zero("t CO₂"), **layout),
        ),
    )


def spending(result: Result) -> Html:
    data, money = result.data, result.currency
    lengths, parts = (data.period_end - data.period).values, data.period_cost_by_part.fillna(0).to_pandas()
    years = np.arange(int(data.period[0]), int(data.period_end[-1]))
    running = parts.drop(columns=[*ANNUITIES, "risk"], errors="ignore").loc[:, lambda each: each.any()]
    traces = [
        bars(cost_part(str(part)), years + 0.5, np.repeat(each.values, lengths), nth_colour(position + 1))
        for position, (part, each) in enumerate(running.items())
    ]
    invested = data.period_investment.to_series().reindex(years, fill_value=0).values
    traces.append(bars("Investment", years + 0.5, invested, ACCENT))
    if (renewed := renewals(data).reindex(years, fill_value=0)).any():
        traces.append(bars("Renewals", years + 0.5, renewed.values, faint(ACCENT, 0.5)))
    traces = [trace | {"hovertext": years, "hoverinfo": "name+y+text"} for trace in traces]
    names = ("period_investment", "period_cost", "period_emissions", "carbon_tax")
    rows = (
        [f"{int(own.period)} to {int(own.period_end) - 1}", *(float(own[name]) for name in names)]
        for own in (data[[*names, "period_end"]].sel(period=year) for year in data.period)
    )
    headers = ["Period", f"Investment, {money}", f"Total cost, {money} a year", "t CO₂ a year", f"Tax, {money}/t"]
    return section(
        "Spending by year",
        "Investments fall at the start of a period. The total cost has annuities in their place. Income is negative.",
        chart("", traces, 340, showlegend=True, xaxis=_years_axis(result), yaxis=axis(money)),
        table(headers, rows),
    )


def stranded(result: Result, palette: Palette) -> Html:
    rows = (
        [
            *(palette.swatch(each["name"]), each["place"] or NOTHING, str(each["period"])),
            *(_amount(each["size"], each["unit"]), each["kwh_a_year"], each["unpaid"]),
        ]
        for each in result.record("pathway")["stranded"]
    )
    headers = ["Plant", "Place", "From", "Size", "Still gives, kWh a year", f"Not yet paid off, {result.currency}"]
    return section(
        "Stranded plant",
        f"Plant that still stands, and for its size gives less than {STRANDED_BELOW:.0%} of what it once did. "
        "It may still serve the peaks.",
        table(headers, rows, rest="pathway.csv") or note("There is none."),
    )
