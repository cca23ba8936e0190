"""Dispatch and storage levels step by step. The numbers are packed once, and assets/operation.js draws any view."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.inputs.arrays import TIME, is_outage
from ies_cli.report.blocks import Html, choice, element, embedded, note, section
from ies_cli.report.charts import ALARM, GREY, INK, PALE, Axis, Palette, axis, evenly, faint, for_plotly
from ies_cli.report.words import number, percent
from ies_cli.results.tables import LEVEL, step_columns

# Each value takes 2.7 bytes of the file.
MOST_VALUES = 1_000_000
MOST_SCENARIOS = 100
MOST_DAYS_IN_FULL = 31
MOST_LABELS = 31
LARGEST, BLANK = 32767, -32768
NEGLIGIBLE = 1e-4
SUFFIXES = {"input": " (uses)", "extra_input": " (uses)", "charge": " (charges)", "export": " (sold)"}
LINKS = ("sent", "received")


@dataclass(frozen=True)
class Series:
    name: str
    colour: str
    values: np.ndarray
    """Over the dimensions of TIME."""
    stack: str | None = None
    at_end: bool = False


@dataclass(frozen=True)
class Panel:
    title: str
    unit: str
    series: list[Series]
    height: int = 250


def operation(plan: xr.Dataset, palette: Palette) -> Html:
    nodes = plan.node.values.tolist()
    places = {"All places together": _panels(plan, palette, None)}
    if not (everywhere := _count_series(places)):
        return Html()
    steps, left_out = plan.sizes["day"] * plan.sizes["hour"], []
    if len(nodes) > 1:
        by_node = {f"At {node}": panels for node in nodes if (panels := _panels(plan, palette, node))}
        if (everywhere + _count_series(by_node)) * steps * min(plan.sizes["scenario"], 2) <= MOST_VALUES:
            places |= by_node
        else:
            left_out.append("The places are not shown one by one.")
    views = _scenario_views(plan, min(MOST_SCENARIOS, MOST_VALUES // (_count_series(places) * steps) - 1))
    weights = np.array(list(views.values()))
    if (shown := int((weights.max(axis=1) == 1).sum())) < plan.sizes["scenario"]:
        left_out.append(f"{shown:,} of the {plan.sizes['scenario']:,} scenarios are shown one by one.")
    active = weights @ plan.active.values > 0 if "active" in plan else np.ones((len(views), 1), bool)
    spans = _periods(plan)
    data = {
        "stepHours": float(plan.step_hours),
        "days": plan.sizes["day"],
        "blank": BLANK,
        "periods": for_plotly(list(spans.values())),
        "places": [[_packed(panel, weights, active) for panel in panels] for panels in places.values()],
    }
    lists = {"period": ("Days", [*spans]), "scenario": ("Scenario", [*views]), "place": ("Place", [*places])}
    choices = (choice(label, options, name) for name, (label, options) in lists.items())
    viewer = (embedded(data), element("div", *choices, kind="choices"), element("div", kind="panels"))
    return section(
        "Operation",
        "Supply is stacked above zero, and what plant, stores and exports take is below. The dark line is demand.",
        element("div", *viewer, kind="operation"),
        note(" ".join([*left_out, "The result files hold them all."]) if left_out else ""),
    )


def _count_series(places: dict[str, list[Panel]]) -> int:
    return sum(len(panel.series) for panels in places.values() for panel in panels)


def _scenario_views(plan: xr.Dataset, most: int) -> dict[str, np.ndarray]:
    """By label, a weight for each scenario. Of too many, outages are kept, and others from least demand to most."""
    probability, names = plan.probability.values, plan.scenario.values.tolist()
    in_outage = np.broadcast_to(is_outage(plan).values, len(names))
    outages, normal = np.flatnonzero(in_outage), np.flatnonzero(~in_outage)
    views = {"Mean, by probability": probability} if len(normal) > 1 else {}
    most = max(most, 0 if views else 1)
    outages = outages[: max(most // 2, most - len(normal))]
    drawn = plan.flow.isel(channel=plan.channel_kind.values == "demand").sum(set(plan.flow.dims) - {"scenario"}).values
    normal = normal[np.argsort(-drawn[normal], kind="stable")][evenly(len(normal), most - len(outages))]
    for position in (*sorted(normal), *outages):
        label = f"{names[position]} ({percent(probability[position])})" if len(views) else "Normal operation"
        views[f"Outage: {names[position]}" if in_outage[position] else label] = np.arange(len(names)) == position
    return {label: weights.astype(float) for label, weights in views.items()}


def _panels(plan: xr.Dataset, palette: Palette, node: str | None) -> list[Panel]:
    return [panel for panel in (*_dispatch(plan, palette, node), _levels(plan, palette, node)) if panel.series]


def _dispatch(plan: xr.Dataset, palette: Palette, node: str | None) -> Iterator[Panel]:
    channels: dict[str, dict[tuple[str, str], list[int]]] = defaultdict(lambda: defaultdict(list))
    labels = (plan[f"channel_{key}"].values.tolist() for key in ("node", "carrier", "name", "kind"))
    for position, (at, carrier, name, kind) in enumerate(zip(*labels, strict=True)):
        if node in (None, at):
            kind = "loss" if kind in LINKS and node is None else kind
            channels[carrier][kind, "" if kind in ("demand", "loss", *LINKS) else name].append(position)
    flow = plan.flow.values
    for carrier, groups in sorted(channels.items(), key=lambda pair: (("demand", "") not in pair[1], pair[0])):
        flows = {key: flow[..., positions].sum(axis=-1) for key, positions in groups.items()}
        flows = {key: values for key, values in flows.items() if np.abs(values).max() > NEGLIGIBLE}
        # A fuel that is only bought and burnt says nothing that the plant's output does not.
        if {kind for kind, _ in flows} - {"import", "input", "extra_input"}:
            series = [_flow_series(*key, values, palette) for key, values in flows.items()]
            order = ["supply", "use", None]
            series.sort(key=lambda each: (order.index(each.stack), -(np.abs(each.values) > NEGLIGIBLE).mean()))
            yield Panel(carrier[:1].upper() + carrier[1:], "kW", series)


def _flow_series(kind: str, name: str, values: np.ndarray, palette: Palette) -> Series:
    if kind == "demand":
        return Series("demand", INK, -values)
    nameless = {
        "received": ("from the network", GREY),
        "sent": ("to the network", GREY),
        "loss": ("network losses", GREY),
        "vent": ("vented", PALE),
        "unserved": ("unserved", ALARM),
    }
    label, colour = nameless.get(kind, (name + SUFFIXES.get(kind, ""), palette.of(name)))
    if values.sum() > 0:
        return Series(label, colour, values, "supply")
    return Series(label, faint(colour, 0.6), values, "use")


def _levels(plan: xr.Dataset, palette: Palette, node: str | None) -> Panel:
    series = []
    for name, level in ((key[0], each) for key, each in step_columns(plan).items() if key[1] == LEVEL):
        values = (level.sum("node") if node is None else level.sel(node=node)).transpose(*TIME).values
        if values.max() > NEGLIGIBLE:
            series.append(Series(name, palette.of(name), values, at_end=True))
    return Panel("Storage levels", "kWh", series, 190)


def _packed(panel: Panel, weights: np.ndarray, active: np.ndarray) -> dict[str, Any]:
    packed = []
    for series in panel.series:
        values = np.tensordot(weights, series.values, 1)
        scale = float(np.abs(values).max()) / LARGEST or 1
        whole = np.where(active[:, None, :], (values / scale).round(), BLANK).astype("<i2")
        look = {"name": for_plotly(series.name), "colour": series.colour, "stack": series.stack, "atEnd": series.at_end}
        packed.append(look | {"scale": scale, "values": b64encode(whole.tobytes()).decode()})
    return {"title": panel.title, "unit": for_plotly(panel.unit), "height": panel.height, "series": packed}


def _periods(plan: xr.Dataset) -> dict[str, dict[str, Any]]:
    """The spans of time to show, each with its axis in hours: all days, each week if they are in order, each day."""
    names, in_order = plan.day.values.tolist(), bool(plan.in_order)
    if "date" in plan.dims:
        names = [f"{day.day} {day:%b}" for day in map(date.fromisoformat, names)]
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


def _days(names: list[str], title: str) -> Axis:
    """Names under the middle of their days, and lines between the days."""
    shown = evenly(len(names), MOST_LABELS)
    between = {"tick0": 0, "dtick": 24, "showgrid": len(names) <= MOST_LABELS, "gridcolor": PALE}
    texts = [names[day] for day in shown]
    font = {"size": 12 if len(shown) <= 16 else 10}
    return axis(title, tickvals=shown * 24 + 12, ticktext=texts, tickfont=font, showgrid=False, minor=between)


def _months(names: list[str]) -> Axis:
    firsts = {24 * day: name for day, name in enumerate(names) if name.startswith("1 ")}
    return axis("Date", tickvals=list(firsts), ticktext=list(firsts.values()))
