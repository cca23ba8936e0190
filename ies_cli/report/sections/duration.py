"""How well the typical days stand for the year."""

import xarray as xr

from ies_cli.report.blocks import Html, columns, note, section
from ies_cli.report.charts import axis, chart, line
from ies_cli.report.palette import ACCENT, GREY

MOST_CURVES = 8


def duration_curves(plan: xr.Dataset) -> Html:
    names = sorted(plan.indexes.get("duration_series", ()), key=lambda name: not name.endswith(" demand"))
    charts = []
    for name in names[:MOST_CURVES]:
        curve, hours = (
            plan[["duration_in_year", "duration_in_days", "duration_unit"]].sel(duration_series=name),
            plan.duration.values,
        )
        year = line("the year", hours, curve.duration_in_year.values, GREY)
        year["line"]["width"] = 4
        traces = [year, line("typical days", hours, curve.duration_in_days.values, ACCENT)]
        unit = curve.duration_unit.item()
        title = name.partition(".")[2].replace(".", " ") if not name.endswith(" demand") else name
        axes = {
            "xaxis": axis("Hours a year at or above"),
            "yaxis": axis("kW per kW" if unit == "1" else unit, rangemode="tozero"),
        }
        charts.append(chart(title, traces, 230, hovermode="x", **axes))
    return section(
        "How well the typical days stand for the year",
        "Each series is sorted from high to low, before any scenario or retrofit. The closer the lines, the better.",
        *(columns(*charts[first : first + 2]) for first in range(0, len(charts), 2)),
        note(f"{len(names) - MOST_CURVES} more series are in results.nc." if names[MOST_CURVES:] else ""),
    )
