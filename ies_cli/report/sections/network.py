"""The networks on their map, true to scale."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.report.blocks import Html, note, section, table
from ies_cli.report.charts import GREY, INK, PALE, Palette, Trace, axis, chart, line
from ies_cli.report.words import number, percent
from ies_cli.results.network import network_figures, node_table, stretches_of

MOST_NAMES = 15
THINNEST, THICKEST = 1.5, 8
MARKERS = {
    "connected": {"size": 8, "color": INK},
    "own supply": {"size": 8, "color": "#fff", "line": {"color": GREY, "width": 1.5}},
    "plant": {"size": 14, "color": "#f2c12e", "symbol": "square", "line": {"color": INK, "width": 1.5}},
}


def is_mapped(plan: xr.Dataset) -> bool:
    """Whether it has pipes or links, and a place for both ends of each."""
    return "node_x" in plan and _are_placed(stretches_of(plan))


def _are_placed(stretches: pd.DataFrame) -> bool:
    return not any(np.isnan(path).any() for path in stretches.path)


def pipes_to_build(plan: xr.Dataset, currency: str) -> Html:
    built = (every := stretches_of(plan))[(every.kind != "")].sort_values(["network", "inner_mm"])
    rows = []
    for (network, diameter), own in built[built.length_m > 0].groupby(["network", "diameter"], sort=False):
        rows.append(
            [network, diameter or f"up to {number(own.capacity_kw.max())} kW", own.length_m.sum(), own.investment.sum()]
        )
    for network, own in built[built.kind == "service"].groupby("network"):
        rows.append([network, f"{len(own)} connections", None, own.connection_investment.sum()])
    unused = sorted(set(every.network) - set(built.network))
    headers = ["Network", "Pipes", "Trench, m", f"Investment, {currency}"]
    return Html(table(headers, rows) + note(f"No pipe is laid for {', '.join(unused)}." if unused else ""))


def network_map(plan: xr.Dataset, palette: Palette) -> Html:
    if (every := stretches_of(plan)).empty or not _are_placed(every):
        return Html()
    built = every[every.kind != ""]
    nodes = node_table(plan, built)
    points = np.vstack([nodes[["x", "y"]].values, *built.path])
    corner, (width, height) = points.min(axis=0), np.ptp(points, axis=0) + 1
    margin = 0.06 * max(width, height)
    axes = {
        "xaxis": axis("m east", range=[-margin, width + margin], zeroline=False, showgrid=True),
        "yaxis": axis("m north", range=[-margin, height + margin], zeroline=False, scaleanchor="x"),
    }
    traces = [*_lines(every, corner, palette), *_places(nodes, corner)]
    return section(
        "Network",
        "True to scale, with north at the top. Squares are plants, dots are buildings that connect, and rings those on "
        "their own supply. Wider and darker lines carry more. pipes.csv and network.geojson have each pipe.",
        chart("", traces, int(np.clip(160 + 900 * height / width, 320, 760)), hovermode="closest", **axes),
        table(
            [
                "Network",
                "Connected",
                "Trench, m",
                "Delivered, MWh a year",
                "Linear density, MWh/m",
                "Lost, of what is sent",
            ],
            _figures(plan),
        ),
    )


def _figures(plan: xr.Dataset) -> Iterator[list[object]]:
    for name, own in network_figures(plan).items():
        connected, others = len(own.get("connected", ())), len(own.get("not_connected", ()))
        sent, density = own["delivered_kwh"] + own["loss_kwh"], own["linear_density_kwh_per_m"]
        yield [
            name,
            f"{connected} of {connected + others}" if "connected" in own else None,
            own["length_m"],
            own["delivered_kwh"] / 1000,
            density and density / 1000,
            percent(own["loss_kwh"] / sent if sent else None),
        ]


def _lines(every: pd.DataFrame, corner: np.ndarray, palette: Palette) -> Iterator[Trace]:
    def drawn(name: str, own: pd.DataFrame, colour: str, width: float, **keys: Any) -> Trace:
        x, y = (np.vstack([part for path in own.path for part in (path, [np.nan] * 2)]) - corner).round(1).T
        return line(name, x, y, colour, mode="lines", hoverinfo="skip", **keys) | {
            "line": {"color": colour, "width": width}
        }

    if len(spare := every[every.kind == ""]):
        yield drawn("not built", spare, PALE, 1)
    built = every[(every.kind != "") & (every.length_m > 0)].sort_values("capacity_kw")
    for network, own in built.groupby("network"):
        colour = palette.of_carrier(own.carrier.iloc[0])
        for position, ((diameter, kw), alike) in enumerate(own.groupby(["diameter", "capacity_kw"], sort=False)):
            size = (kw / built.capacity_kw.max()) ** 0.5
            width, shade = THINNEST + (THICKEST - THINNEST) * size, _shaded(colour, size) if diameter else colour
            name = f"{network} {diameter}".strip() if built.network.nunique() > 1 or not diameter else diameter
            yield drawn(name, alike, shade, width, showlegend=bool(diameter) or not position, legendgroup=name)
    if len(built):
        x, y = (np.array([path[(len(path) - 1) // 2 :][:2].mean(axis=0) for path in built.path]) - corner).round(1).T
        texts = [
            f"{row.start} to {row.end}: {row.diameter} {number(row.length_m)} m, peak {number(row.peak_kw)} kW"
            for row in built.itertuples()
        ]
        yield line(
            "", x, y, INK, mode="markers", marker={"opacity": 0}, showlegend=False, hovertext=texts, hoverinfo="text"
        )


def _shaded(colour: str, size: float) -> str:
    """From pale at 0 to dark at 1."""
    channels = [np.interp(size, [-0.3, 0.5, 1.6], [255, each, 0]) for each in bytes.fromhex(colour[1:])]
    return "#" + bytes(round(each) for each in channels).hex()


def _places(nodes: pd.DataFrame, corner: np.ndarray) -> Iterator[Trace]:
    for role, marker in MARKERS.items():
        if len(own := nodes[nodes.role == role]):
            x, y = (own[["x", "y"]].values - corner).round(1).T
            mode = "markers+text" if len(nodes) <= MOST_NAMES or role == "plant" else "markers"
            text = {"text": own.node.tolist(), "textposition": "top center", "textfont": {"shadow": "auto"}}
            yield line(
                role, x, y, INK, mode=mode, marker=marker, hoverinfo="text", showlegend=False, cliponaxis=False, **text
            )
