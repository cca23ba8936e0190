"""The page of what each technology is worth."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ies_cli.formatting import basis, some_of
from ies_cli.report.blocks import Html, caution, figure, headline, in_pairs, section, table
from ies_cli.report.charts import GREY, INK, Palette, axis, bars, chart, faint, line, names_axis, ranking
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import cautions
from ies_cli.report.words import NOTHING, number, percent

Entry = dict[str, Any]
NEAR_BEST = ("within_1_percent", "within_3_percent")


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    record = result.record("value")
    entries: list[Entry] = record["ranking"]
    unit = result.money_a_year if record["metric"] == "cost" else "t CO₂ a year"
    paying = [entry for entry in entries if entry["verdict"] == "pays"]
    yield headline(*(figure(e["technology"], number(e["system_value"]), unit, f"at {_best(e)}") for e in paying[:4]))
    if unsure := [entry["technology"] for entry in paying if entry["error"] > entry["system_value"]]:
        yield caution("Not proven.", f"The proven error is larger than the value for {some_of(unsure)}.")
    yield from cautions(result)
    yield _ranking(entries, paying, unit, palette)
    points = result.data.drop_dims("scenario").to_dataframe()
    curves = [
        _curve(e, points[(points.technology == e["technology"]) & (points.kind == e["kind"])], unit, palette)
        for e in entries
    ]
    yield section(
        "How the value grows with the size",
        "Each point is the best whole system with exactly that much. "
        f"The true value{basis(result.run['time'])} is proven to lie in the band.",
        *in_pairs([curve for curve in curves if curve]),
    )
    yield section(
        "The value in each scenario",
        "At the best size: the chance that the value is no more than so much.",
        *in_pairs([_distribution(entry, unit, palette) for entry in paying if "distribution" in entry]),
    )


def _best(entry: Entry) -> str:
    return entry.get("level") or (f"{number(entry['capacity'])} {entry['unit']}" if "capacity" in entry else NOTHING)


def _remark(entry: Entry) -> str:
    if entry["verdict"] == "left out":
        if (entry["break_even_capex"] or 0) > 0:
            return f"Left out. Breaks even at {number(entry['break_even_capex'])} per {entry['unit']}"
        share = entry["break_even_share"] or 0
        return f"Left out. Breaks even at {percent(share, 0)} of its cost" if share > 0 else "Left out"
    return {"indispensable": "Cannot be done without", "unknown": "Not solved"}.get(entry["verdict"], "")


def _ranking(entries: list[Entry], paying: list[Entry], unit: str, palette: Palette) -> Html:
    names = [entry["technology"] for entry in paying]
    errors = {"type": "data", "array": [entry["error"] for entry in paying], "color": INK, "thickness": 1}
    values = bars("", [entry["system_value"] for entry in paying], names, list(map(palette.of, names)), error_x=errors)
    rows = [
        [
            palette.swatch(entry["technology"]),
            entry["system_value"],
            entry.get("error"),
            _best(entry),
            *(" to ".join(map(number, entry.get(key, ()))) for key in NEAR_BEST),
            _remark(entry),
        ]
        for entry in entries
    ]
    return section(
        "What each is worth",
        "What the whole system saves with it at its best size, against the best system without it.",
        ranking("", names, [values] if paying else [], unit),
        table(["", f"Value, {unit}", "Proven error", "Best at", "Within 1%", "Within 3%", ""], rows),
    )


def _curve(entry: Entry, points: pd.DataFrame, unit: str, palette: Palette) -> Html:
    points, name = points.dropna(subset="system_value"), entry["technology"]
    if points.empty:
        return Html()
    colour, value = palette.of(name), points.system_value
    if entry["kind"] == "retrofit":
        above, below = points.value_high - value, value - points.value_low
        errors = {"type": "data", "symmetric": False, "array": above, "arrayminus": below, "color": INK, "thickness": 1}
        trace = bars("", points.level, value, GREY, error_y=errors)
        return chart(name, [trace], 280, xaxis=names_axis(points.level.tolist()), yaxis=axis(unit))
    size = points.capacity
    edge: dict[str, Any] = {"mode": "lines", "showlegend": False, "hoverinfo": "skip"}
    traces = [
        line("", size, points.value_low, faint(colour, 0), **edge),
        line("", size, points.value_high, faint(colour, 0), fill="tonexty", fillcolor=faint(colour, 0.2), **edge),
        line("Value", size, value, colour),
        line("Benefit", size, points.benefit, GREY, "dash", mode="lines", visible="legendonly"),
        line("Its cost", size, points.technology_cost, GREY, "dot", mode="lines", visible="legendonly"),
    ]
    if "lower_quartile" in points:
        traces += [
            line("Quartiles", size, points[key], colour, "dot", mode="lines", legendgroup="q", showlegend=first)
            for key, first in (("lower_quartile", True), ("upper_quartile", False))
        ]
    upright = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 0}, "fillcolor": faint(INK, 0.06)}
    zones = [upright | {"x0": entry[key][0], "x1": entry[key][1]} for key in NEAR_BEST if key in entry]
    across = axis(f"New capacity, {entry['unit']}")
    return chart(name, traces, 280, xaxis=across, yaxis=axis(unit), shapes=zones, showlegend=True)


def _distribution(entry: Entry, unit: str, palette: Palette) -> Html:
    steps, name = pd.DataFrame(entry["distribution"]), entry["technology"]
    trace = line("", steps.system_value, 100 * steps.cumulative_probability, palette.of(name), text=steps.scenario)
    trace["line"]["shape"] = "hv"
    return chart(name, [trace], 260, xaxis=axis(unit), yaxis=axis("% chance", range=[0, 102]))
