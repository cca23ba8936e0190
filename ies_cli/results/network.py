"""The pipes and links of a plan that lie on a map: as a table, as GeoJSON, and in a few figures for each network."""

import json
from dataclasses import dataclass, fields
from math import nan
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.components import registry
from ies_cli.inputs.arrays import optional
from ies_cli.physics.geodesy import to_degrees


@dataclass(frozen=True, eq=False)
class Stretch:
    """A pipe or link on offer. One that is not built has no kind."""

    network: str
    carrier: str
    start: str
    end: str
    path: np.ndarray
    length_m: float
    kind: str = ""
    diameter: str = ""
    inner_mm: float = nan
    capacity_kw: float = 0
    peak_kw: float = 0
    consumers: float = nan
    delivered_kwh: float = 0
    loss_kw: float = 0
    loss_kwh: float = 0
    investment: float = 0
    annual_cost: float = 0
    connection_investment: float = 0


def stretches_of(plan: xr.Dataset) -> pd.DataFrame:
    found = [vars(each) for own in registry.hooks("results.stretches", plan) for each in own(plan)]
    return pd.DataFrame(found, columns=[each.name for each in fields(Stretch)])


def built_stretches(plan: xr.Dataset) -> pd.DataFrame:
    built = (every := stretches_of(plan))[every.kind != ""]
    return built.assign(linear_density_kwh_per_m=built.delivered_kwh / built.length_m.where(built.length_m > 0))


def pipe_table(plan: xr.Dataset) -> pd.DataFrame:
    return built_stretches(plan).drop(columns="path").astype({"consumers": "Int64"})


def network_figures(plan: xr.Dataset) -> dict[str, dict[str, Any]]:
    """By network. Its linear density is the kWh a year that it delivers, over its metres of trench."""
    figures = {
        name: own for hook in registry.hooks("results.network_figures", plan) for name, own in hook(plan).items()
    }
    if not figures:
        return figures
    built = built_stretches(plan)
    for name, own in figures.items():
        laid = built[built.network == name]
        length = float(laid.length_m.sum())
        own |= {
            "length_m": length,
            "length_m_by_diameter": laid[laid.diameter != ""]
            .sort_values("inner_mm")
            .groupby("diameter", sort=False)
            .length_m.sum()
            .to_dict(),
            "loss_kwh": float(laid.loss_kwh.sum()),
            "investment": float(laid.investment.sum() + laid.connection_investment.sum()),
            "linear_density_kwh_per_m": own["delivered_kwh"] / length if length else None,
        }
    return figures


def as_geojson(plan: xr.Dataset) -> str:
    """In longitude and latitude; or in the case's own metres, where it has no place on the globe."""
    origin = np.array([plan.origin_longitude, plan.origin_latitude], float)

    def feature(kind: str, points: np.ndarray, properties: dict[str, Any]) -> dict[str, Any]:
        points = points.round(3) if np.isnan(origin).any() else to_degrees(points, origin).round(8)
        geometry = {"type": kind, "coordinates": (points[0] if kind == "Point" else points).tolist()}
        known = {key: round(v, 6) if isinstance(v, float) else v for key, v in properties.items() if not pd.isna(v)}
        return {"type": "Feature", "geometry": geometry, "properties": known}

    built = built_stretches(plan)
    rows = [row for row in built.to_dict("records") if np.ptp(row["path"], axis=0).any()]
    features = [feature("LineString", row.pop("path"), row) for row in rows]
    for node, role, *point in node_table(plan, built).values.tolist():
        features.append(feature("Point", np.array([point]), {"node": node, "role": role}))
    lines = ",\n".join(json.dumps(each, ensure_ascii=False) for each in features)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'


def node_table(plan: xr.Dataset, built: pd.DataFrame) -> pd.DataFrame:
    """Those with a position. A node without demand is a plant; any other is connected, or on its own supply."""
    joined = {*built.end[built.kind != "main"], *built.start[built.kind == "link"]}
    plants = {*optional(plan, "feed_node", xr.DataArray([])).values.tolist()}
    inhabited = set(plan.building_node.values.tolist()) if "building_node" in plan else set()
    nodes = plan.node.values.tolist()
    roles = [
        "plant" if n in plants or n not in inhabited else "connected" if n in joined else "own supply" for n in nodes
    ]
    return pd.DataFrame({"node": nodes, "role": roles, "x": plan.node_x.values, "y": plan.node_y.values}).dropna()
