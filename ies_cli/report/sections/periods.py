"""The spans of time that the charts of operation can show, each with its axis in hours."""

from datetime import date
from typing import Any

import xarray as xr

from ies_cli.report.charts import axis, evenly
from ies_cli.report.words import number

MOST_DAYS_IN_FULL = 31
MOST_LABELS = 31


def day_names(plan: xr.Dataset) -> list[str]:
    names = plan.day.values.tolist()
    return [f"{day.day} {day:%b}" for day in map(date.fromisoformat, names)] if "date" in plan.dims else names


def periods(plan: xr.Dataset) -> dict[str, dict[str, Any]]:
    """By label: all days, then each week if the days are in order, then each day."""
    names, in_order = day_names(plan), bool(plan.in_order)
    found = {}
    if len(names) > 1:
        means = len(names) > MOST_DAYS_IN_FULL
        label = ("The whole year" if in_order else "All days") + (", as daily means" if means else "")
        ticks = _months(names) if in_order else _days(names, "Days of 24 h, side by side")
        found[label] = {"first": 0, "days": len(names), "dailyMeans": means, "axis": ticks}
    for first in range(0, len(names), 7) if in_order else ():
        week = names[first : first + 7]
        found[f"Week from {week[0]}"] = {"first": first, "days": len(week), "axis": _days(week, "Days of 24 h")}
    for first, (name, weight) in enumerate(zip(names, plan.day_weight.values, strict=True)):
        label = name if in_order else f"{name}, for {number(weight)} of the year’s days"
        found[label] = {"first": first, "days": 1, "axis": axis("Time of day, h", dtick=3)}
    return found


def _days(names: list[str], title: str) -> dict[str, Any]:
    """Names under the middle of their days, and lines between the days."""
    shown = evenly(len(names), MOST_LABELS)
    between = {"tick0": 0, "dtick": 24, "showgrid": len(names) <= MOST_LABELS, "gridcolor": "#c5cdd5"}
    texts = [names[day] for day in shown]
    font = {"size": 12 if len(shown) <= 16 else 10}
    return axis(title, tickvals=shown * 24 + 12, ticktext=texts, tickfont=font, showgrid=False, minor=between)


def _months(names: list[str]) -> dict[str, Any]:
    firsts = {24 * day: name for day, name in enumerate(names) if name.startswith("1 ")}
    return axis("Date", tickvals=list(firsts), ticktext=list(firsts.values()))
