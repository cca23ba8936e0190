"""Charts and their colours, as the plain data that plotly.js draws. Their common look is in assets/report.js."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from colorsys import hls_to_rgb
from html import escape
from math import isfinite
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ies_cli.components.sizing.schema import further_name
from ies_cli.report.blocks import Html, element, embedded, swatch

Trace: TypeAlias = dict[str, Any]
Axis: TypeAlias = dict[str, Any]
DIGITS = 7
INK, GREY, PALE, ACCENT, ALARM = "#1d2733", "#9aa5b1", "#c5cdd5", "#1f6f8b", "#d7191c"
CARRIERS = {"electricity": "#4467a8", "heat": "#c8553d", "cooling": "#3aa6c9", "gas": "#8a7967", "hydrogen": "#2a9d8f"}
# A thing's colour hints at what it does, as long as its family has one left.
FAMILIES = {
    "renewable": ["#f2c12e", "#8fc160", "#c99a06"],
    "storage": ["#3f9b6d", "#a3d1b0", "#22623f"],
    "tariff electricity": ["#5b7fc0", "#2c4577"],
    "tariff": ["#a08c76", "#6b5a48", "#cdbba5"],
    "converter electricity": ["#8e5fa8", "#c3a1d6", "#5b3575"],
    "converter heat": ["#c9503c", "#f0965a", "#8f2d2d", "#e8a9a0"],
    "converter cooling": ["#1d8a99", "#86d0e8", "#125a66"],
}
SERIES = [ACCENT, "#d98cb3", "#7d8f3c", "#b5c46a", "#a34672", "#46535f", "#d9a441", "#b9c3cd", "#7fb8b0"]
GOLDEN_TURN = 0.381966


def for_plotly(data: Any) -> Any:
    """Plotly reads tags and %{fields} in its texts, so every string is made inert unless it is `Html`."""
    if isinstance(data, Html):
        return data
    if isinstance(data, str):
        return escape(data, quote=False).replace("{", "&#123;")
    if isinstance(data, float):
        return float(f"{data:.{DIGITS}g}") if isfinite(data) else None
    if isinstance(data, Mapping):
        return {key: for_plotly(value) for key, value in data.items()}
    if hasattr(data, "tolist"):
        return for_plotly(data.tolist())
    return [for_plotly(item) for item in data] if isinstance(data, list | tuple) else data


def chart(title: str, traces: Iterable[Trace], height: int = 320, **layout: Any) -> Html:
    if not (traces := list(traces)):
        return Html()
    data = embedded(for_plotly({"data": traces, "layout": {"height": height, **layout}}))
    plot = element("div", data, kind="chart", style=f"min-height:{height}px")
    return element("figure", element("figcaption", title) if title else "", plot)


def axis(title: str, **keys: Any) -> Axis:
    """An axis of numbers. Its title names the unit."""
    return {"title": {"text": title}, **keys}


def from_zero(title: str) -> Axis:
    return axis(title, rangemode="tozero")


def names_axis(names: Sequence[str], **keys: Any) -> Axis:
    """An axis of names, in this order, even where they look like numbers or dates."""
    return {"type": "category", "categoryorder": "array", "categoryarray": list(names), "showgrid": False, **keys}


def line(name: str, x: Any, y: Any, colour: str, dash: str = "solid", **keys: Any) -> Trace:
    mode = "lines+markers" if len(x) <= 30 else "lines"
    style = {"color": colour, "width": 2, "dash": dash}
    return {"type": "scatter", "mode": mode, "name": name, "x": x, "y": y, "line": style, **keys}


def bars(name: str, x: Any, y: Any, colour: Any, **keys: Any) -> Trace:
    return {"type": "bar", "name": name, "x": x, "y": y, "marker": {"color": colour}, **keys}


def ranking(title: str, names: Sequence[str], traces: Iterable[Trace], unit: str, **layout: Any) -> Html:
    """Bars that lie on their side, with the first name on top."""
    lying = [trace | {"orientation": "h"} for trace in traces]
    height = max(130, 70 + 26 * len(names))
    axes = {"xaxis": axis(unit), "yaxis": names_axis(names, autorange="reversed")}
    return chart(title, lying, height, **{"showlegend": False, **axes, **layout})


def front_chart(points: pd.DataFrame, by: str, chosen: str, label: str, money: str, height: int) -> Html:
    """Cost against emissions: a line for each value of the column `by`, and a ring where the column `chosen` is set."""
    traces = [
        line(str(name), each.emissions, each.total_cost, nth_colour(position))
        for position, (name, each) in enumerate(points.groupby(by))
    ]
    ringed, ring = points[points[chosen].astype(bool)], {"size": 16, "symbol": "circle-open", "color": INK}
    traces.append(line(label, ringed.emissions, ringed.total_cost, INK, mode="markers", marker=ring))
    return chart("", traces, height, xaxis=axis("t CO₂ a year"), yaxis=axis(money))


def marks(values: Mapping[str, float]) -> dict[str, Any]:
    """The layout for named upright lines."""
    across = {"yref": "paper", "y0": 0, "y1": 1, "type": "line", "line": {"color": INK, "width": 1, "dash": "dot"}}
    above = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
    return {
        "shapes": [across | {"x0": x, "x1": x} for x in values.values()],
        "annotations": [above | {"x": x, "text": name} for name, x in values.items()],
        "margin": {"t": 24},
    }


def evenly(total: int, most: int) -> np.ndarray:
    """At most so many positions, with the first and the last among them."""
    return np.linspace(0, total - 1, min(total, most)).round().astype(int)


def nth_colour(position: int) -> str:
    """For lines and parts that are no technology."""
    return SERIES[position] if position < len(SERIES) else _spare(position)


def _spare(position: int) -> str:
    channels = hls_to_rgb((0.9 + position * GOLDEN_TURN) % 1, (0.55, 0.4, 0.68)[position % 3], 0.5)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def faint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


class Palette:
    """One colour for each technology, tariff and carrier, the same on every page."""

    def __init__(self, cases: Iterable[Mapping[str, Any]]) -> None:
        families: dict[str, str] = {}
        alike: dict[str, str] = {}
        for case in cases:
            for name, tariff in sorted(case["tariffs"].items()):
                families.setdefault(name, "tariff electricity" if tariff["carrier"] == "electricity" else "tariff")
            for name, part in sorted(case["technologies"].items()):
                if (family := re.sub(r" \((\d{4}|existing)\)$", "", name)) != name and family in case["technologies"]:
                    # An older vintage in a pathway.
                    alike[name] = family
                    continue
                alike |= {further_name(name, "power"): name} if part.get("power") else {}
                family = f"converter {part['output']}" if part["type"] == "converter" else part["type"]
                families.setdefault(name, family)
        used: Counter[str] = Counter()
        self._things: dict[str, str] = {}
        for name, family in families.items():
            if used[family] < len(FAMILIES.get(family, ())):
                self._things[name] = FAMILIES[family][used[family]]
            else:
                family = "spare"
                self._things[name] = _spare(used[family])
            used[family] += 1
        self._things |= {name: self._things[other] for name, other in alike.items()}
        self._carriers = dict(CARRIERS)

    def of(self, name: str) -> str:
        """Of a technology or tariff. Buildings and links are grey."""
        return self._things.get(name, GREY)

    def swatch(self, name: str) -> Html:
        return swatch(name, self.of(name))

    def of_carrier(self, name: str) -> str:
        return self._carriers.setdefault(name, _spare(len(self._carriers)))
