"""Where the year's energy comes from, and where it goes."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import xarray as xr

from ies_cli.report.blocks import Html, section
from ies_cli.report.charts import ALARM, GREY, Palette, chart, faint, for_plotly
from ies_cli.report.words import energy_unit, number
from ies_cli.results.tables import energy_table


class Stop(NamedTuple):
    """A tariff and a carrier may share a name, so each has its role."""

    role: str
    name: str


Flows: TypeAlias = dict[tuple[Stop, Stop], float]
LOSSES = Stop("losses", "losses")
# A smaller share of the largest flow is the solver's tolerance.
THINNEST = 1e-6


def sankey(plan: xr.Dataset, palette: Palette) -> Html:
    if not (flows := _without_plain_fuels(_annual_flows(plan))):
        return Html()
    unit, kwh = energy_unit(max(flows.values()))
    stops = list(dict.fromkeys(stop for ends in flows for stop in ends))
    labels, colours = [_label(stop, flows, kwh) for stop in stops], [_colour(stop, palette) for stop in stops]
    column, links = _columns(flows), []
    for stop in column:
        # Its label would run into that of its demand, which names it.
        if (stop, Stop("demand", stop.name)) in flows and column[stop] == max(column.values()) - 1 > 4:
            labels[stops.index(stop)] = Html()
    for (start, end), value in flows.items():
        colour = faint(_colour(end if start.role == "carrier" else start, palette), 0.35)
        # Plotly makes room for nodes only, so a band gets a nameless one in each column that it passes.
        passed = column[end] - column[start] - 1 if column else 0
        path = [stops.index(start), *range(len(labels), len(labels) + passed), stops.index(end)]
        labels += [Html()] * passed
        colours += [colour] * passed
        route = f"{start.name} → {end.name}"
        links += [(*pair, value / kwh, colour, route) for pair in pairwise(path)]
    node = {"label": labels, "color": colours, "line": {"width": 0}, "pad": 24, "thickness": 12, "hoverinfo": "skip"}
    link = dict(zip(("source", "target", "value", "color", "label"), zip(*links, strict=True), strict=True))
    trace = {"type": "sankey", "arrangement": "fixed", "valueformat": ",.4~r", "valuesuffix": f" {unit}", "node": node}
    trace["link"] = link | {"hovertemplate": Html("%{label}")}
    return section(
        "Where the energy goes",
        "Plant may give out less than it takes in; heat pumps and chillers give out more. "
        "The losses shown are those of stores, links and pipes.",
        chart(f"{unit} a year", [trace], min(720, 220 + 16 * len(stops)), margin={"t": 20, "b": 20}),
    )


def _annual_flows(plan: xr.Dataset) -> Flows:
    """kWh a year from one stop to the next. Stores and links give back what they take, so only their losses show."""
    net: Flows = defaultdict(float)
    for row in energy_table(plan).itertuples():
        ends = {
            "import": Stop("bought", row.name),
            "export": Stop("sold", row.name),
            "demand": Stop("demand", row.carrier),
            "vent": Stop("vented", row.carrier),
            "unserved": Stop("unserved", row.carrier),
        } | dict.fromkeys(("charge", "discharge", "sent", "received"), LOSSES)
        net[ends.get(row.kind, Stop("plant", row.name)), Stop("carrier", row.carrier)] += row.kwh_a_year
    least = THINNEST * max(map(abs, net.values()), default=0)
    return {(ends if kwh > 0 else (ends[1], ends[0])): abs(kwh) for ends, kwh in net.items() if abs(kwh) > least}


def _without_plain_fuels(flows: Flows) -> Flows:
    """A carrier that comes from one tariff alone is that tariff over again."""
    feeds = _feeds(flows)
    same = {
        stop: sources[0]
        for stop, sources in feeds.items()
        if stop.role == "carrier" and [source.role for source in sources] == ["bought"]
    }
    return {(same.get(start, start), end): kwh for (start, end), kwh in flows.items() if end not in same}


def _feeds(flows: Flows) -> dict[Stop, list[Stop]]:
    feeds = defaultdict(list)
    for start, end in flows:
        feeds[end].append(start)
    return feeds


def _columns(flows: Flows) -> dict[Stop, int]:
    """As plotly counts them, with every end in the last. Empty if energy goes round in a circle."""
    feeds = _feeds(flows)
    column: dict[Stop, int] = {}
    try:
        for stop in TopologicalSorter(feeds).static_order():
            column[stop] = 1 + max((column[source] for source in feeds.get(stop, ())), default=-1)
    except CycleError:
        return {}
    return column | dict.fromkeys(column.keys() - {start for start, _ in flows}, max(column.values()))


def _label(stop: Stop, flows: Flows, kwh: float) -> Html:
    through = max(sum(value for ends, value in flows.items() if ends[side] == stop) for side in (0, 1))
    name = stop.name if stop.role in ("carrier", "plant", "losses") else f"{stop.name} {stop.role}"
    return Html(f"{for_plotly(name)}<br>{number(through / kwh)}")


def _colour(stop: Stop, palette: Palette) -> str:
    if stop.role in ("carrier", "demand"):
        return palette.of_carrier(stop.name)
    if stop.role in ("plant", "bought", "sold"):
        return palette.of(stop.name)
    return ALARM if stop.role == "unserved" else GREY
