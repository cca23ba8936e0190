"""Inputs for the technologies and links."""

from typing import Any

import numpy as np

from ies_cli.components.sizing.checks import roof_areas
from ies_cli.components.sizing.schema import Converter, Link, Placed, Renewable, Storage
from ies_cli.inputs.table import Table, annuity
from ies_cli.names import labels_for


def add_assets(table: Table) -> None:
    """An asset is one thing to size: a technology at a node, or a link."""
    assets: dict[tuple[str, str], Placed | Link] = {
        (name, node): technology
        for name, technology in sorted(table.case.technologies.items())
        for node in table.nodes
        if node in (technology.at or [node])
    }
    assets |= {(name, ""): link for name, link in sorted(table.case.links.items())}
    if not assets:
        return
    table.assets = {key: position for position, key in enumerate(assets)}
    table.coords["asset"] = list(labels_for((key if key[1] else key[:1] for key in assets), " at ").values())
    table.put("asset_name", "asset", [name for name, _ in assets])
    table.put("asset_node", "asset", [node for _, node in assets])
    table.put("asset_unit", "asset", ["kWh" if isinstance(part, Storage) else "kW" for part in assets.values()])
    rows = []
    for part in assets.values():
        size, factor = part.capacity, annuity(table.case.discount_rate, part.lifetime)
        rows.append(
            {
                ("existing", "kW or kWh"): size.existing,
                ("min", "kW or kWh"): max(size.min, size.existing),
                ("max", "kW or kWh"): np.inf if size.max is None else size.max,
                ("unit_size", "kW or kWh"): size.unit_size or 0,
                ("min_if_built", "kW or kWh"): size.min_if_built,
                ("annual_capex", "$/yr per kW or kWh"): part.capex * factor,
                ("annual_fixed_capex", "$/yr"): part.lump_sum * factor,
                ("fixed_om", "$/yr per kW or kWh"): part.fixed_om,
                ("annual_embodied", "kg/yr per kW or kWh"): part.embodied_emissions / (part.lifetime or 1),
            }
        )
    for name, units in rows[0]:
        table.put(f"asset_{name}", "asset", np.array([row[name, units] for row in rows], float), units)
    _add_capex_curves(table, list(assets.values()))
    _add_roofs(table, [0 if isinstance(part, Link) else part.roof_per_capacity for part in assets.values()])


def _padded(curves: list[list[Any]], width: int) -> np.ndarray:
    """Curves of different lengths side by side, with NaN where one has ended."""
    values = np.full((len(curves), max(map(len, curves)), width), np.nan)
    for row, curve in zip(values, curves, strict=True):
        row[: len(curve)] = np.reshape(curve, (-1, width))
    return values


def _add_capex_curves(table: Table, parts: list[Placed | Link]) -> None:
    if any(part.capex_curve for part in parts):
        low, high, base, slope = _padded([part.capex_segments for part in parts], 4).transpose(2, 0, 1)
        factor = np.array([[annuity(table.case.discount_rate, part.lifetime)] for part in parts])
        dims = ("asset", "segment")
        table.put("segment_from", dims, low, "kW or kWh")
        table.put("segment_to", dims, high, "kW or kWh")
        table.put("segment_base", dims, base * factor, "$/yr")
        table.put("segment_slope", dims, slope * factor, "$/yr per kW or kWh")


def _add_roofs(table: Table, needs: list[float]) -> None:
    if any(needs):
        areas = roof_areas(table.case)
        table.put("asset_roof", "asset", np.array(needs, float), "m2 per kW or kWh")
        table.put("roof_area", "node", np.array([areas.get(node, np.inf) for node in table.nodes], float), "m2")


def add_converters(table: Table) -> None:
    units = {"input": "1", "output": "1", "efficiency": "1", "min_load": "1", "ramp": "1/h"}
    units |= {"max_starts_per_day": "1/d", "start_cost": "$"}
    if converters := table.put_technologies("converter", Converter, units, unset=np.inf):
        shares = [table.values(("technologies", n, "byproducts", c)) for n in converters for c in table.carriers]
        table.put_series("converter_byproducts", ("converter", "carrier"), shares)
    if any(converter.part_load for converter in converters.values()):
        curves = [_load_curve(converter) for converter in converters.values()]
        load, fuel = _padded(curves, 2).transpose(2, 0, 1)
        table.put("curve_load", ("converter", "point"), load)
        table.put("curve_fuel", ("converter", "point"), fuel)


def _load_curve(converter: Converter) -> list[tuple[float, float]]:
    """Output, and input times the nominal efficiency, per kW of capacity. Below the first pair its factor holds."""
    points = [(load, load / factor) for load, factor in converter.part_load or ()]
    return [(0, 0), *points] if points and points[0][0] > converter.min_load else points


def add_renewables(table: Table) -> None:
    table.put_technologies("renewable", Renewable, {"output": "1", "availability": "kW/kW"})


def add_storage(table: Table) -> None:
    units = dict.fromkeys(("carrier", "charge_efficiency", "discharge_efficiency", "min_soc"), "1")
    units |= dict.fromkeys(("loss_per_hour", "charge_rate", "discharge_rate"), "1/h")
    stores = table.put_technologies("storage", Storage, units).values()
    seasonal, ruled = [store.cycle == "year" for store in stores], [store.charge_from == "surplus" for store in stores]
    if any(ruled):
        table.put("storage_from_surplus", "storage", ruled)
    if any(seasonal) and not table.days.in_order:
        table.put("storage_seasonal", "storage", seasonal)


def add_wear(table: Table) -> None:
    stores: list[Storage] = list(table.section("storage", table.case.technologies, Storage).values())
    if not any(store.wear or store.max_cycles for store in stores):
        return
    cycles = [store.max_cycles / (store.lifetime or 1) if store.max_cycles else np.inf for store in stores]
    table.put("storage_cycles_a_year", "storage", cycles, "1/yr")
    table.put("storage_cycle_life", "storage", [float(s.wear.cycle_life) if s.wear else np.inf for s in stores])
    table.put("storage_wear_exponent", "storage", [float(s.wear.exponent) if s.wear else 1.0 for s in stores])
    table.put("storage_wear_cost", "storage", np.array([_wear_cost(store) for store in stores], float), "$/kWh")


def _wear_cost(store: Storage) -> float:
    """A cycle of depth D stores D kWh for each of capacity, and uses D^exponent / cycle_life of the life."""
    if not (wear := store.wear):
        return 0
    return wear.replacement_cost * (wear.depth or 1 - store.min_soc or 1) ** (wear.exponent - 1) / wear.cycle_life


def add_links(table: Table) -> None:
    links: dict[str, Link] = table.section("link", table.case.links)
    if not links:
        return
    table.coords["way"] = ["forward", "backward"]
    table.put_keys("link", "links", links, {"carrier": "1", "direction": "1", "variable_om": "$/kWh"})
    losses = [
        table.values(("links", name, "loss")) + link.loss_per_km * link.length / 1000 for name, link in links.items()
    ]
    table.put_series("link_loss", ("link",), [loss.clip(max=1) for loss in losses])
    if not all(rules.relay for rules in table.case.carriers.values()):
        rules = table.case.carriers
        table.put(
            "link_relays", "link", [link.carrier not in rules or rules[link.carrier].relay for link in links.values()]
        )
    table.put("link_from", ("link", "way"), [link.between for link in links.values()])
    table.put("link_to", ("link", "way"), [link.between[::-1] for link in links.values()])
    table.put("link_asset", "link", [table.assets[name, ""] for name in links])
