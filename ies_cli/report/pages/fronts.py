"""The page of a front for each simulated year."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ies_cli.report.blocks import Html, section, table
from ies_cli.report.charts import Palette, chart, evenly, for_plotly, line, nth_colour
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import cautions
from ies_cli.report.words import number, percent

MOST_YEARS = 60
MOST_AXES = 5
POINTS = ("Cheapest", "Middle", "Cleanest")


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    data = result.data
    yield from cautions(result)
    labels = {"total_cost": result.money_a_year, "emissions": "t CO₂ a year", "unserved_energy": "unserved kWh"}
    for name in map(str, data.figure.values):
        labels.setdefault(name, " ".join(name.split(".")[1:]))
    yield section(
        "Cost against carbon in simulated years",
        f"One line for each of three points of the front, in {min(data.sizes['sample'], MOST_YEARS)} of "
        f"{data.sizes['sample']:,} years. Each axis runs over the range below its name; flows are in kWh a year.",
        _parallel_coordinates(data.value.isel(sample=evenly(data.sizes["sample"], MOST_YEARS)), labels),
    )
    rows: dict[str, list] = {}
    for each in result.record("front_statistics"):
        cv = "" if each["cv"] is None else percent(each["cv"])
        rows.setdefault(each["figure"], []).extend([*np.array([each["mean"], each["deviation"]], float), cv])
    headers = [text for point in POINTS for text in (f"{point}: mean", "Deviation", "CV")]
    yield section(
        "How much each figure varies",
        "Over all years, at three points of the front.",
        table(["", *headers], [[labels[name], *row] for name, row in rows.items()], rest="fronts-statistics.csv"),
    )


def _parallel_coordinates(values: xr.DataArray, labels: dict[str, str]) -> Html:
    """Drawn with plain lines, since plotly's own needs WebGL and does not print."""
    low, high = (each.to_series() for each in (values.min(["sample", "point"]), values.max(["sample", "point"])))
    moving = (high - low).filter(like="energy.").sort_values()
    # A converter's flows are multiples of each other, so its largest speaks for it.
    by_owner = {name.split(".")[1]: name for name in moving[moving > 1e-6].index}
    shown = [*sorted(by_owner.values(), key=moving.__getitem__)[-MOST_AXES:], "total_cost", "emissions"]
    traces = []
    for position, (name, point) in enumerate(zip(POINTS, (0, values.sizes["point"] // 2, -1), strict=True)):
        scaled = ((values.isel(point=point).to_pandas() - low) / (high - low).clip(lower=1e-9))[shown].values
        # A gap parts one year's line from the next.
        x = np.tile([*range(len(shown)), np.nan], len(scaled))
        y = np.pad(scaled, ((0, 0), (0, 1)), constant_values=np.nan)
        traces.append(line(name, x, y.ravel(), nth_colour(position), mode="lines", opacity=0.4, hoverinfo="skip"))
    tick_lines = ([labels[name], f"{number(low[name])} to", number(high[name])] for name in shown)
    ticks = [Html("<br>".join(for_plotly(lines))) for lines in tick_lines]
    across = {"tickvals": list(range(len(shown))), "ticktext": ticks, "tickangle": 0}
    across["range"] = [-0.5, len(shown) - 0.5]
    return chart("", traces, 420, xaxis=across, yaxis={"visible": False})
