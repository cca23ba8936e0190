"""Inputs for the assets. An asset is one thing to size: a technology at a node, or a link."""

from collections.abc import Iterable
from itertools import product

import numpy as np
import xarray as xr

from ies_cli.case.schema import Case
from ies_cli.components.sizing.checks import roof_areas
from ies_cli.components.sizing.schema import Sized, Technology, further_name
from ies_cli.inputs.arrays import Array, Role, optional
from ies_cli.inputs.table import Table, annuity, padded
from ies_cli.names import labels_for

CAPACITY = "asset_capacity"
"""The variable. A model's is read through `capacity_of`, and a plan's through `installed`."""
ADDED = "asset_added"
"""In a pathway, the variable for what is built in the period. The rest of the new capacity is from earlier ones."""
ARRAYS = {
    **dict.fromkeys(("asset_closed_by", "asset_same_units"), Array("asset")),
    **dict.fromkeys(("asset_name", "asset_owner", "asset_node", "asset_unit"), Array("asset")),
    "asset_annuity": Array("asset", "1/yr", Role.DESIGN_COST),
    "asset_counted": Array("asset"),
    **dict.fromkeys(("asset_existing", "asset_min", "asset_max", "asset_unit_size"), Array("asset", "kW or kWh")),
    "asset_min_if_built": Array("asset", "kW or kWh"),
    "asset_annual_capex": Array("asset", "$/yr per kW or kWh", Role.DESIGN_COST),
    "asset_annual_fixed_capex": Array("asset", "$/yr", Role.DESIGN_COST),
    "asset_fixed_om": Array("asset", "$/yr per kW or kWh", Role.PRICE),
    "asset_annual_embodied": Array("asset", "kg/yr per kW or kWh", Role.EMISSION_FACTOR),
    "asset_roof": Array("asset", "m2 per kW or kWh"),
    "roof_area": Array("node", "m2"),
    **dict.fromkeys(("segment_from", "segment_to"), Array("asset segment", "kW or kWh")),
    "segment_base": Array("asset segment", "$/yr", Role.DESIGN_COST),
    "segment_slope": Array("asset segment", "$/yr per kW or kWh", Role.DESIGN_COST),
}


def assets_of(case: Case) -> dict[tuple[str, str], Sized]:
    """By name and node. A link has no node."""
    assets: dict[tuple[str, str], Sized] = {}
    nodes = case.nodes
    for name, part in sorted(case.technologies.items()):
        sizes = {name: part} | {further_name(name, key): each for key, each in part.further_sizes.items()}
        assets |= {(own, at): sizes[own] for own, at in product(sizes, nodes) if at in (part.at or [at])}
    return assets | {(name, ""): link for name, link in sorted(case.links.items())}


def owners(data: xr.Dataset) -> xr.DataArray:
    """For each asset its technology or link, whose name a further size does not share."""
    return optional(data, "asset_owner", data.asset_name)


def add_inputs(table: Table) -> None:
    if not (assets := assets_of(table.case)):
        return
    table.assets = {key: position for position, key in enumerate(assets)}
    table.coords["asset"] = list(labels_for((key if key[1] else key[:1] for key in assets), " at ").values())
    table.put("asset_name", [name for name, _ in assets])
    table.put("asset_node", [node for _, node in assets])
    table.put("asset_unit", [part.size_unit for part in assets.values()])
    technologies = table.case.technologies.items()
    if further := {further_name(name, key): name for name, part in technologies for key in part.further_sizes}:
        table.put("asset_owner", [further.get(name, name) if node else name for name, node in assets])
    if table.period:
        table.put("asset_closed_by", [_closed_by(table, further.get(name, name), node) for name, node in assets])
    factors = np.array([annuity(table.case.discount_rate, part.lifetime) for part in assets.values()], float)
    if table.case.goes_by_investments:
        table.put("asset_annuity", factors)
    rows = [_figures(part, factor) for part, factor in zip(assets.values(), factors, strict=True)]
    for name in rows[0]:
        table.put(name, np.array([row[name] for row in rows], float))
    if any(part.capex_curve for part in assets.values()):
        low, high, base, slope = padded([part.capex_segments for part in assets.values()], 4)
        table.put("segment_from", low)
        table.put("segment_to", high)
        table.put("segment_base", base * factors[:, None])
        table.put("segment_slope", slope * factors[:, None])
    if any(needs := [part.roof_per_capacity if isinstance(part, Technology) else 0 for part in assets.values()]):
        areas = roof_areas(table.case)
        table.put("asset_roof", np.array(needs, float))
        table.put("roof_area", np.array([areas.get(node, np.inf) for node in table.nodes], float))


def _closed_by(table: Table, name: str, node: str) -> str:
    if node:
        return table.closed_by((("technologies", name), table.case.technologies[name]))
    network = next((each for each in table.case.networks if name.startswith(f"{each} ")), None)
    return table.closed_by((("networks", network) if network else ("links", name), table.case.links[name]))


def count_as_built(table: Table, assets: Iterable[int]) -> None:
    """A rule goes by whether anything of these is built, so each needs that yes or no."""
    counted = np.isin(np.arange(len(table.assets)), list(assets))
    if counted.any():
        earlier = table.variables.get("asset_counted")
        table.put("asset_counted", counted if earlier is None else counted | earlier.values)


def _figures(part: Sized, annuity_factor: float) -> dict[str, float]:
    size = part.capacity
    return {
        "asset_existing": size.existing,
        "asset_min": max(size.min, size.existing),
        "asset_max": np.inf if size.max is None else size.max,
        "asset_unit_size": size.unit_size or 0,
        "asset_min_if_built": size.min_if_built,
        "asset_annual_capex": part.capex * annuity_factor,
        "asset_annual_fixed_capex": part.lump_sum * annuity_factor,
        "asset_fixed_om": part.fixed_om,
        "asset_annual_embodied": part.embodied_emissions / (part.lifetime or 1),
    }
