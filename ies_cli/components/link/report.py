"""The pipes and cables between places that have no positions."""

from collections import defaultdict

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.inputs.arrays import TIME, hours_a_year
from ies_cli.report.blocks import Html, columns, section, swatch, table
from ies_cli.report.charts import INK, Palette, Trace, chart
from ies_cli.report.sections.network import is_mapped
from ies_cli.report.words import energy_unit, number

LAYOUT_ROUNDS = 200
# Links between the same two places lie this far apart, where one link is about 1 long.
SIDE_BY_SIDE = 0.1


def plan_section(plan: xr.Dataset, palette: Palette) -> Html:
    if is_mapped(plan):
        return Html()
    links = _links(plan)
    nodes = plan.node.values.tolist()
    at = dict(zip(nodes, _positions(nodes, links), strict=True))
    x, y = np.transpose(list(at.values()))
    places = {"type": "scatter", "mode": "markers+text", "x": x, "y": y, "text": nodes, "textposition": "top center"}
    places |= {"marker": {"size": 20, "color": "#fff", "line": {"color": INK, "width": 2}}, "cliponaxis": False}
    places |= {"textfont": {"size": 13, "shadow": "auto"}, "hoverinfo": "skip", "showlegend": False}
    axes = {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}
    height = 200 if len(nodes) < 3 else min(640, 240 + 16 * len(nodes))
    built = links[links.kw > 0]
    unit, kwh = energy_unit(links.kwh.max())
    rows = []
    for row in built.itertuples():
        route = f"{row.start} {'⇄' if row.both else '→'} {row.end}"
        rows.append([swatch(row.carrier, palette.of_carrier(row.carrier)), route, row.kw, row.kwh / kwh])
    return section(
        "Network",
        f"Links built: {len(built)} of {len(links)} on offer. Width shows size, an arrow the main direction, "
        "and dots a link that is not built. The drawing is not a map.",
        columns(
            chart("", [*_lines(links, at, palette), places], height, margin={"l": 40, "r": 40}, **axes),
            table(["Carrier", "Route", "Size, kW", f"Sent, {unit} a year"], rows, rest="capacity.csv"),
        ),
    )


def _links(plan: xr.Dataset) -> pd.DataFrame:
    """Each from the end at which most energy enters it."""
    sent = (plan.link_sent * hours_a_year(plan)).sum(TIME).transpose("link", "way").values
    main = (np.arange(len(sent)), sent.argmax(axis=1))
    ends = {"start": plan.link_from.values[main], "end": plan.link_to.values[main], "both": (sent > 0).all(axis=1)}
    sizes = {"kw": plan.link_capacity.values, "kwh": sent.sum(axis=1)}
    return pd.DataFrame({"name": plan.link.values, "carrier": plan.link_carrier.values, **ends, **sizes})


def _positions(nodes: list[str], links: pd.DataFrame) -> np.ndarray:
    """Distances that follow the number of links between places: classical scaling, then stress majorisation."""
    count = len(nodes)
    hops = np.where(np.eye(count), 0, np.inf)
    start, end = (pd.Index(nodes).get_indexer(links[side]) for side in ("start", "end"))
    hops[start, end] = hops[end, start] = 1
    for via in range(count):
        hops = np.minimum(hops, hops[:, [via]] + hops[[via]])
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    centring = np.eye(count) - 1 / count
    values, vectors = np.linalg.eigh(-centring @ hops**2 @ centring / 2)
    points = vectors[:, :-3:-1] * np.sqrt(values[:-3:-1].clip(0))
    # Leaves of one branch start on the same spot, and would never part.
    points += np.random.default_rng(0).normal(0, 1e-3, points.shape)
    for _ in range(LAYOUT_ROUNDS):
        pull = hops / np.linalg.norm(points[:, None] - points, axis=2).clip(1e-9)
        points = (np.diag(pull.sum(axis=1)) - pull) @ points / count
    return points


def _lines(links: pd.DataFrame, at: dict[str, np.ndarray], palette: Palette) -> list[Trace]:
    routes = defaultdict(list)
    for link in links.itertuples():
        routes[min(link.start, link.end), max(link.start, link.end)].append(link)
    traces, in_legend = [], set()
    for (one, other), together in routes.items():
        along = at[other] - at[one]
        across = np.array([-along[1], along[0]]) / np.linalg.norm(along)
        for position, link in enumerate(together):
            shift = across * SIDE_BY_SIDE * (position - (len(together) - 1) / 2)
            x, y = (np.linspace(at[link.start], at[link.end], 3) + shift).T
            colour, width = palette.of_carrier(link.carrier), 1.5 + 6 * link.kw / (links.kw.max() or 1)
            arrow = {"symbol": "arrow", "angleref": "previous", "size": [0, 12 + 1.5 * width if link.kwh else 0, 0]}
            trace = {"type": "scatter", "mode": "lines+markers", "x": x, "y": y, "name": link.carrier}
            trace |= {"line": {"color": colour, "width": width, "dash": "solid" if link.kw else "dot"}}
            trace |= {
                "marker": arrow | {"opacity": 1, "line": {"width": 1, "color": "#fff"}},
                "legendgroup": link.carrier,
            }
            trace |= {"hovertext": f"{link.name}: {number(link.kw)} kW", "hoverinfo": "text"}
            traces.append(trace | {"showlegend": bool(link.kw) and link.carrier not in in_legend})
            in_legend |= {link.carrier} if link.kw else set()
    return traces
