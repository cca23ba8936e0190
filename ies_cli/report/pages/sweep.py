"""The page of plans over a range of carbon taxes or other numbers."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.formatting import basis, count
from ies_cli.report.blocks import Html, caution, columns, figure, headline, in_pairs, join, note, one_of, section, table
from ies_cli.report.charts import (
    ACCENT,
    FAMILIES,
    GREY,
    Axis,
    Palette,
    axis,
    bars,
    chart,
    evenly,
    from_zero,
    line,
    names_axis,
    nth_colour,
)
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import cautions
from ies_cli.report.sections.business import appraisal
from ies_cli.report.words import cost_part, number, percent, status
from ies_cli.results.points import variable_name
from ies_cli.studies.sweep.shares import RENEWABLE

MOST_LINES = 12
MOST_TICKS = 12
PLANS = {"both_sides": "with retrofits", "supply_only": "supply alone"}


@dataclass(frozen=True)
class Cut:
    """The points along one axis, with the others held still."""

    at: dict[str, Any]
    points: xr.Dataset

    @property
    def label(self) -> str:
        return ", ".join(f"{name} = {_setting(value)}" for name, value in self.at.items())


def _setting(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:,.12g}"


def varies(result: Result) -> list[str]:
    """A sweep always has the tax as an axis, even where that is simply the case's."""
    sizes = result.data.status.sizes
    return [str(name) for name, size in sizes.items() if name != "carbon_tax" or size > 1]


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    grid = result.data
    axes = [str(name) for name in grid.status.dims]
    along = "carbon_tax" if grid.sizes["carbon_tax"] > 1 else max(axes, key=grid.sizes.__getitem__)
    others = [name for name in axes if name != along and grid.sizes[name] > 1]
    grid = grid.squeeze([name for name in axes if name not in (along, *others)])
    every = [dict(zip(others, values, strict=True)) for values in product(*(grid[name].values for name in others))]
    cuts = [Cut(every[position], grid.sel(every[position])) for position in evenly(len(every), MOST_LINES)]
    xaxis = _axis_of(result, along)

    yield _headline(result)
    yield from _failures(grid)
    yield from cautions(result)
    if grid.total_cost.notnull().any():
        yield section(
            "Cost and emissions",
            "Each point is a plan of its own, with the plant that costs least there.",
            columns(
                _lines("Total cost", "total_cost", result.money_a_year, cuts, along, xaxis),
                _lines("Emissions", "emissions", "t CO₂ a year", cuts, along, xaxis),
            ),
            note(f"{len(cuts)} of {len(every):,} lines are shown; sweep.csv has all." if every[MOST_LINES:] else ""),
        )
        if appraisal(grid, result):
            yield section(
                "Is it worth it?",
                "Each plan against business as usual at the same point.",
                columns(
                    _lines("Net present value", "npv", result.currency, cuts, along, xaxis),
                    _lines("Payback", "payback_years", "years", cuts, along, xaxis),
                ),
            )
        details = {cut.label: join(_details(result, cut, along, xaxis, palette)) for cut in cuts}
        lead = "Sizes are added up over all places." + " They are the last period’s." * ("pathway" in result.case)
        yield section("How the plan changes", lead, one_of("Where", details))


def _axis_of(result: Result, name: str) -> Axis:
    titles = {"carbon_tax": f"Carbon tax, {result.currency}/t", "carbon_cap": "Carbon cap, t a year"}
    values = result.data[name].values
    if values.dtype.kind not in "iuf":
        return axis(name, **names_axis(values.tolist()))
    even = (np.diff(values) * MOST_TICKS >= np.ptp(values)).all()
    return axis(titles.get(name, f"{name}, in the case’s unit"), **({"tickvals": values} if even else {}))


def _headline(result: Result) -> Html:
    grid = result.data

    def span(label: str, name: str, unit: str) -> Html:
        low, high = float(grid[name].min()), float(grid[name].max())
        scale, size = ("million ", 1e6) if abs(high) >= 1e6 else ("thousand ", 1e3) if abs(high) >= 1e5 else ("", 1)
        return figure(label, f"{number(low / size)} to {number(high / size)}", "", scale + unit)

    planned = int(grid.total_cost.count())
    proof = (
        f"proven within {percent(float(grid.gap.max()), 2)} of the least cost{basis(result.run['time'])}"
        if planned
        else ""
    )
    figures = [
        figure("Plans", number(planned), f"of {count(grid.status.size, 'point')}", proof),
        span("Total cost", "total_cost", result.money_a_year),
        span("Emissions", "emissions", "t CO₂ a year"),
    ]
    if "gain_share" in grid:
        shares = " to ".join(percent(float(share)) for share in (grid.gain_share.min(), grid.gain_share.max()))
        figures.append(figure("Retrofits save", shares, "", "of the cost of supply alone"))
    return headline(*figures)


def _failures(grid: xr.Dataset) -> Iterator[Html]:
    statuses = Counter(grid.status.values.ravel().tolist())
    if unproven := statuses.pop("time_limit", 0) + statuses.pop("unproven", 0):
        where = count(unproven, "point")
        yield caution("Not proven.", f"The search stopped early at {where}, where a better plan may exist.")
    if failed := [f"{amount:,} × {status(key)}" for key, amount in statuses.items() if key != "optimal"]:
        reason = next(filter(None, grid.note.values.ravel().tolist()), "")
        yield caution("Some points have no plan:", f"{', '.join(failed)}. {reason and f'The first: {reason}'}")


def _lines(title: str, name: str, unit: str, cuts: list[Cut], along: str, xaxis: Axis) -> Html:
    traces = [
        line(cut.label, cut.points[along].values, cut.points[name].values, nth_colour(position))
        for position, cut in enumerate(cuts)
    ]
    return chart(title, traces, 280, xaxis=xaxis, yaxis=from_zero(unit))


def _details(result: Result, cut: Cut, along: str, xaxis: Axis, palette: Palette) -> Iterator[Html]:
    points, x = cut.points, cut.points[along].values
    parts = [
        bars(cost_part(part), x, cost.values, nth_colour(position))
        for position, (part, cost) in enumerate(points.cost.to_pandas().items())
        if cost.any()
    ]
    charts = [*_sizes(result, points, x, xaxis, palette)]
    charts.insert(1, chart("Cost by part", parts, 280, showlegend=True, xaxis=xaxis, yaxis=axis(result.money_a_year)))
    yield from in_pairs(charts)
    if "gain" in points:
        yield _against_supply_only(points, x, xaxis, result.money_a_year)
        if len(shares := result.tables.get("shares.csv", ())):
            yield _sources(_annual_shares(shares, cut.at, along), xaxis, palette)
    yield _table(points, x, xaxis["title"]["text"], result)


def _sizes(result: Result, points: xr.Dataset, x: np.ndarray, xaxis: Axis, palette: Palette) -> Iterator[Html]:
    sizes = points.capacity.sum("node", skipna=False).to_pandas() if "capacity" in points else {}
    groups: dict[tuple[str, str], list] = {
        ("Plant", "kW of output"): [],
        ("Storage", "kWh"): [],
        ("Network", "kW, over all links"): [],
    }
    plant, storage, network = groups.values()
    for name, size in sizes.items():
        if size.any():
            is_store = result.case["technologies"].get(name, {}).get("type") == "storage"
            (storage if is_store else plant).append(line(name, x, size.values, palette.of(name)))
    if "link_capacity" in points:
        carriers = [result.case["links"][name]["carrier"] for name in points.link.values]
        for carrier, size in points.link_capacity.to_pandas().T.groupby(carriers).sum(min_count=1).iterrows():
            network += [line(carrier, x, size.values, palette.of_carrier(carrier))] if size.any() else []
    for (title, unit), traces in groups.items():
        if traces:
            yield chart(title, traces, 280, showlegend=True, xaxis=xaxis, yaxis=from_zero(unit))


def _against_supply_only(points: xr.Dataset, x: np.ndarray, xaxis: Axis, money: str) -> Html:
    """The plans against those without retrofits."""
    gain = line("gain", x, points.gain.values, ACCENT, error_y={"array": points.gain_error.values, "color": GREY})
    emissions = [
        line(PLANS["both_sides"], x, points.emissions.values, ACCENT),
        line(PLANS["supply_only"], x, points.supply_only_emissions.values, GREY, "dash"),
    ]
    return columns(
        chart("Saved by retrofits, with the solver’s margin", [gain], xaxis=xaxis, yaxis=from_zero(money)),
        chart("Emissions with and without retrofits", emissions, xaxis=xaxis, yaxis=from_zero("t CO₂ a year")),
    )


def _annual_shares(shares: pd.DataFrame, at: dict[str, Any], along: str) -> pd.DataFrame:
    """By plan and point, each source's share of the year's energy. `at` fixes the sweep's other axes."""
    shares = shares.rename(columns=lambda name: name if name.startswith("share.") else variable_name(name))
    for name, value in at.items():
        shares = shares[shares[name] == value if isinstance(value, str) else np.isclose(shares[name], value)]
    kwh = shares.filter(regex=r"^share\.").mul(shares.days_a_year * shares.kwh_a_day, axis=0)
    annual = kwh.groupby([shares.plan, shares[along]]).sum().rename(columns=lambda name: name.removeprefix("share."))
    return annual.div(annual.sum(axis=1), axis=0)


def _sources(annual: pd.DataFrame, xaxis: Axis, palette: Palette) -> Html:
    charts = []
    for plan in annual.index.unique("plan"):
        traces = [
            bars(name, share.index, 100 * share, FAMILIES[RENEWABLE][0] if name == RENEWABLE else palette.of(name))
            for name, share in annual.loc[plan].items()
        ]
        yaxis = axis("% of energy bought or harvested")
        charts.append(chart(f"Sources, {PLANS[plan]}", traces, 280, showlegend=True, xaxis=xaxis, yaxis=yaxis))
    return columns(*charts)


def _table(points: xr.Dataset, x: np.ndarray, title: str, result: Result) -> Html:
    cells = {
        title: map(_setting, x),
        f"Total cost, {result.money_a_year}": points.total_cost.values,
        "Emissions, t a year": points.emissions.values,
        **appraisal(points, result),
        "Gap": [percent(gap, 2) for gap in points.gap.values],
        "Status": map(status, points.status.values.tolist()),
    }
    if "retrofit" in points:
        measures = points.measure.values.tolist()
        cells["Retrofits"] = [
            "; ".join(f"{measure}: {option}" for measure, option in zip(measures, options, strict=True) if option)
            for options in points.retrofit.values.tolist()
        ]
    return table(list(cells), zip(*cells.values(), strict=True), rest="sweep.csv")
