"""Each vehicle's charge, and the days on which a promise is not kept."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.formatting import count, some_of
from ies_cli.inputs.arrays import DAYS, days_a_year
from ies_cli.report.blocks import Html, one_of, section, table
from ies_cli.report.charts import Palette, axis, chart, evenly, line, nth_colour
from ies_cli.report.words import number, percent
from ies_cli.results.promises import NEGLIGIBLE

MOST_VIEWS = 12
MOST_VEHICLES = 30


def describe(plan: xr.Dataset, name: str, part: Mapping[str, Any]) -> tuple[str, str]:
    return f"charges {count(part['vehicles'], 'vehicle')}, {part['mode']}", f"{number(part['charge_efficiency'])} in"


def plan_section(plan: xr.Dataset, palette: Palette) -> Html:
    short = plan.vehicle_shortfall.sum("hour").transpose(*DAYS, "vehicle").values
    weights = days_a_year(plan).values
    days = sorted(map(tuple, np.argwhere(weights > 0)), key=lambda at: -short[at].sum())
    failing = [at for at in days if short[at].max() > NEGLIGIBLE]
    others = days[len(failing) :]
    shown = failing[: MOST_VIEWS // 2] + [others[index] for index in evenly(len(others), MOST_VIEWS // 2)]

    def name(at: tuple[int, int]) -> str:
        labels = (str(plan[dim].values[i]) for dim, i in zip(DAYS, at, strict=True) if plan.sizes[dim] > 1)
        return ", ".join(labels) or "Every day"

    rows = []
    for at in failing:
        vehicles = some_of(plan.vehicle.values[short[at] > NEGLIGIBLE].tolist())
        rows.append([name(at), percent(weights[at] / weights.sum()), vehicles, short[at].sum()])
    views = {
        name(at) + " (falls short)" * (at in failing): _charge(plan.isel(dict(zip(DAYS, at, strict=True))))
        for at in shown
    }
    return section(
        "Vehicles",
        "The charge of each vehicle after each step of its stay, and the days on which any leaves below its target.",
        one_of("Day", views),
        table(["Falls short", "Share of the days", "Vehicles", "kWh short"], rows),
    )


def _charge(day: xr.Dataset) -> Html:
    share = (100 * day.vehicle_level / day.vehicle_battery).where(day.vehicle_plugged > 0).transpose("vehicle", "hour")
    hours = day.hour.values + float(day.step_hours)
    traces = [
        line(str(name), hours, values, nth_colour(position), marker={"size": 4})
        for position, (name, values) in enumerate(zip(day.vehicle.values[:MOST_VEHICLES], share.values, strict=False))
    ]
    axes = {
        "xaxis": axis("Hour of the day", range=[0, 24.2], dtick=3),
        "yaxis": axis("% of the battery", range=[0, 103]),
    }
    return chart("", traces, 340, showlegend=True, **axes)
