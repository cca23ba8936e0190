"""How well the typical days stand for the year."""

import xarray as xr

from ies_cli.report.blocks import Html, in_pairs, note, section
from ies_cli.report.charts import ACCENT, GREY, axis, chart, from_zero, line

MOST_CURVES = 8


def duration_curves(plan: xr.Dataset) -> Html:
    names = sorted(plan.indexes.get("duration_series", ()), key=lambda name: not name.endswith(" demand"))
    return section(
        "How well the typical days stand for the year",
        "Each series is sorted from high to low, before any scenario or retrofit. The closer the lines, the better.",
        *in_pairs([_curves(plan, name) for name in names[:MOST_CURVES]]),
        note(f"{len(names) - MOST_CURVES} more series are in results.nc." if names[MOST_CURVES:] else ""),
    )


def _curves(plan: xr.Dataset, name: str) -> Html:
    curve = plan[["duration_in_year", "duration_in_days", "duration_unit"]].sel(duration_series=name)
    hours, unit = plan.duration.values, curve.duration_unit.item()
    year = line("the year", hours, curve.duration_in_year.values, GREY)
    year["line"]["width"] = 4
    traces = [year, line("typical days", hours, curve.duration_in_days.values, ACCENT)]
    title = name.partition(".")[2].replace(".", " ") if not name.endswith(" demand") else name
    yaxis = from_zero("kW per kW" if unit == "1" else unit)
    return chart(title, traces, 230, hovermode="x", xaxis=axis("Hours a year at or above"), yaxis=yaxis)
