"""Where the year's energy comes from, and where it goes."""

from collections import defaultdict
from typing import TypeAlias

import xarray as xr

from ies_cli.report.blocks import Html, section
from ies_cli.report.charts import chart
from ies_cli.report.palette import ALARM, GREY, Palette, faint
from ies_cli.report.words import energy_unit, number
from ies_cli.results.tables import energy_table

Stop: TypeAlias = tuple[str, str]
"""A role and a label, since a tariff and a carrier may share a name."""
LOSSES: Stop = ("losses", "storage and network losses")
# A smaller share of the largest flow would be thinner than a hair.
THINNEST = 5e-4


def annual_flows(plan: xr.Dataset) -> dict[tuple[Stop, Stop], float]:
    """kWh a year from one stop to the next. Stores and links give back what they take, so only their losses show."""
    net: dict[tuple[Stop, Stop], float] = defaultdict(float)
    for row in energy_table(plan).itertuples():
        ends = {
            "import": ("bought", row.name),
            "export": ("sold", row.name),
            "demand": ("demand", row.carrier),
            "vent": ("vented", row.carrier),
            "unserved": ("unserved", row.carrier),
        } | dict.fromkeys(("charge", "discharge", "sent", "received"), LOSSES)
        net[ends.get(row.kind, ("plant", row.name)), ("carrier", row.carrier)] += row.kwh_a_year
    least = THINNEST * max(map(abs, net.values()), default=0)
    return {(ends if kwh > 0 else (ends[1], ends[0])): abs(kwh) for ends, kwh in net.items() if abs(kwh) > least}


def sankey(plan: xr.Dataset, palette: Palette) -> Html:
    if not (flows := annual_flows(plan)):
        return Html()
    unit, kwh = energy_unit(max(flows.values()))
    stops = list(dict.fromkeys(stop for ends in flows for stop in ends))
    colours = {stop: _colour(stop, palette) for stop in stops}

    def label(stop: Stop) -> str:
        role, name = stop
        through = max(sum(value for ends, value in flows.items() if ends[side] == stop) for side in (0, 1))
        return f"{name if role in ('carrier', 'plant', 'losses') else f'{name} {role}'}: {number(through / kwh)}"

    trace = {
        "type": "sankey",
        "valueformat": ",.4~r",
        "valuesuffix": f" {unit}",
        "node": {
            "label": list(map(label, stops)),
            "color": list(colours.values()),
            "line": {"width": 0},
            "pad": 22,
            "thickness": 14,
            "align": "justify",
        },
        "link": {
            "source": [stops.index(start) for start, _ in flows],
            "target": [stops.index(end) for _, end in flows],
            "value": [value / kwh for value in flows.values()],
            "color": [faint(colours[end if start[0] == "carrier" else start], 0.35) for start, end in flows],
        },
    }
    return section(
        "Where the energy goes",
        "Plant that gives out less than it takes in loses the rest; heat pumps and chillers give out more.",
        chart(f"{unit} a year", [trace], min(700, 220 + 14 * len(stops)), margin={"t": 16, "b": 16}),
    )


def _colour(stop: Stop, palette: Palette) -> str:
    role, name = stop
    if role in ("carrier", "demand"):
        return palette.of_carrier(name)
    return palette.of(name) if role in ("plant", "bought", "sold") else ALARM if role == "unserved" else GREY
