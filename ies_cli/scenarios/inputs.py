"""A case and its days as one dataset: all that the model, the audit and the report read.

An array has the dimensions scenario, day and hour only where it varies along them. A section that the case does not
use has no dimension and no arrays.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.case.plant import Converter, Link, Renewable, Sized, Storage
from ies_cli.case.schema import Case
from ies_cli.errors import KeyPath
from ies_cli.profiles.year import Year
from ies_cli.scenarios.days import Days

TIME = ("scenario", "day", "hour")


def annuity(rate: float, lifetime: float | None) -> float:
    if lifetime is None:
        return 0
    return rate / -np.expm1(-lifetime * np.log1p(rate)) if rate else 1 / lifetime


def build_inputs(case: Case, year: Year, days: Days) -> xr.Dataset:
    table = _Table(case, year, days)
    for section in (_time, _demand, _retrofit, _tariffs, _assets, _converters, _renewables, _storage, _links):
        section(table)
    return xr.Dataset(table.variables, table.coords)


class _Table:
    def __init__(self, case: Case, year: Year, days: Days) -> None:
        self.case, self.year, self.days = case, year, days
        self.nodes, self.carriers = case.nodes, case.used_carriers
        self.variables: dict[str, xr.Variable] = {}
        self.coords: dict[str, Any] = {"node": self.nodes, "carrier": self.carriers}
        self.varied = {path for scenario in year.scenarios for path in scenario.origins}
        self.assets: dict[tuple[str, str], int] = {}

    def put(self, name: str, dims: str | tuple[str, ...], values: Any, units: str = "1") -> None:
        units = units.replace("$", self.case.currency or "currency")
        self.variables[name] = xr.Variable(dims, np.asarray(values), {"units": units})

    def values(self, path: KeyPath, default: float = 0) -> np.ndarray:
        """Scenario by day by step, with length 1 where nothing changes."""
        if path not in self.year.base:
            return np.full((1, 1, 1), float(default))
        scenarios = range(len(self.year.scenarios) if path in self.varied else 1)
        pairs = (self.year.profile(path, index) for index in scenarios)
        return np.stack(np.broadcast_arrays(*(self.days.values(profile) * factor for profile, factor in pairs)))

    def put_series(self, name: str, dims: tuple[str, ...], arrays: Sequence[np.ndarray], units: str = "1") -> None:
        values = np.stack(np.broadcast_arrays(*arrays), axis=-1)
        kept = {dim: size for dim, size in zip(TIME, values.shape, strict=False) if size > 1}
        shape = (*kept.values(), *(len(self.coords[dim]) for dim in dims))
        self.put(name, (*kept, *dims), values.reshape(shape), units)

    def section(self, dim: str, parts: dict[str, Any], kind: type = object) -> dict[str, Any]:
        chosen = {name: parts[name] for name in sorted(parts) if isinstance(parts[name], kind)}
        if chosen:
            self.coords[dim] = list(chosen)
        return chosen

    def put_keys(self, dim: str, section: str, parts: dict[str, Any], units: dict[str, str], unset: float = 0) -> None:
        """One array a key, named after the dimension and the key."""
        for key, unit in units.items():
            if any((section, name, key) in self.year.base for name in parts):
                arrays = [self.values((section, name, key), unset) for name in parts]
                self.put_series(f"{dim}_{key}", (dim,), arrays, unit)
            else:
                values = [getattr(part, key) for part in parts.values()]
                values = [unset if value is None else value for value in values]
                self.put(f"{dim}_{key}", dim, values if isinstance(values[0], str) else np.array(values, float), unit)

    def put_technologies(self, dim: str, kind: type, units: dict[str, str], unset: float = 0) -> dict[str, Any]:
        parts = self.section(dim, self.case.technologies, kind)
        if parts:
            self.put_keys(dim, "technologies", parts, units | {"variable_om": "$/kWh"}, unset)
            positions = [[self.assets.get((name, node), -1) for node in self.nodes] for name in parts]
            self.put(f"{dim}_asset", (dim, "node"), positions)
        return parts


def _time(table: _Table) -> None:
    case, calendar, days = table.case, table.year.calendar, table.days
    table.coords |= {
        "scenario": [scenario.name for scenario in table.year.scenarios],
        "day": days.names,
        "hour": ("hour", np.arange(calendar.shape[1]) * float(calendar.step_hours), {"units": "h"}),
        "month": ("month", np.arange(1, 13), {"units": "1"}),
    }
    table.put("probability", "scenario", np.array([scenario.probability for scenario in table.year.scenarios], float))
    table.put("day_weight", "day", days.weights, "d/yr")
    table.put("step_hours", (), float(calendar.step_hours), "h")
    table.put("in_order", (), days.in_order)
    in_month = np.full((len(days.names), 12), days.stands_in is None)
    if days.stands_in is not None:
        in_month[days.stands_in, calendar.dates.month - 1] = True
        table.coords["date"] = list(calendar.dates.strftime("%Y-%m-%d"))
        table.put("stands_in", "date", days.stands_in)
    table.put("in_month", ("day", "month"), in_month)
    table.put("carbon_tax", (), float(case.carbon_tax), "$/t")
    table.put("carbon_cap", (), np.inf if case.carbon_cap is None else float(case.carbon_cap), "t/yr")


def _demand(table: _Table) -> None:
    rules = table.case.carriers
    table.put("vent", "carrier", [name in rules and rules[name].vent for name in table.carriers])
    efficiencies = [table.values(("carriers", name, "distribution_efficiency"), 1) for name in table.carriers]
    table.put_series("distribution_efficiency", ("carrier",), efficiencies)
    if buildings := table.section("building", table.case.buildings):
        table.put("building_node", "building", [building.node for building in buildings.values()])
        demands = [table.values(("buildings", b, "demand", carrier)) for b in buildings for carrier in table.carriers]
        table.put_series("demand", ("building", "carrier"), demands, "kW")


def _retrofit(table: _Table) -> None:
    options = {
        (name, group, choice): option
        for name, building in sorted(table.case.buildings.items())
        for group, choices in sorted(building.retrofit.items())
        for choice, option in sorted(choices.items())
    }
    if not options:
        return
    table.coords["option"] = [" / ".join(key) for key in options]
    for position, name in enumerate(("building", "group", "name")):
        table.put(f"option_{name}", "option", [key[position] for key in options])
    rate = table.case.discount_rate
    costs = []
    for option in options.values():
        again = option.replacement.share / (1 + rate) ** option.replacement.year if option.replacement else 0
        costs.append(option.capex * (1 + again) * annuity(rate, option.lifetime))
    table.put("option_annual_cost", "option", np.array(costs, float), "$/yr")
    savings = [
        table.values(("buildings", name, "demand", carrier))
        * table.values(("buildings", name, "retrofit", group, choice, "saves", carrier))
        for name, group, choice in options
        for carrier in table.carriers
    ]
    table.put_series("option_saving", ("option", "carrier"), savings, "kW")


def _tariffs(table: _Table) -> None:
    tariffs = table.section("tariff", table.case.tariffs)
    if not tariffs:
        return
    units = {"carrier": "1", "price": "$/kWh", "export_price": "$/kWh", "demand_charge": "$/kW"}
    table.put_keys("tariff", "tariffs", tariffs, units | {"emissions": "kg/kWh", "export_credit": "kg/kWh"})
    table.put_keys("tariff", "tariffs", tariffs, {"max_import": "kW", "max_export": "kW"}, unset=np.inf)
    offered = np.array([[node in (tariff.at or [node]) for node in table.nodes] for tariff in tariffs.values()])
    for name, key in (("tariff_imports", "price"), ("tariff_exports", "export_price")):
        priced = np.array([getattr(tariff, key) is not None for tariff in tariffs.values()])
        table.put(name, ("tariff", "node"), offered & priced[:, None])


def _assets(table: _Table) -> None:
    """An asset is one thing to size: a technology at a node, or a link."""
    assets: dict[tuple[str, str], Sized] = {
        (name, node): technology
        for name, technology in sorted(table.case.technologies.items())
        for node in table.nodes
        if node in (technology.at or [node])
    }
    assets |= {(name, ""): link for name, link in sorted(table.case.links.items())}
    if not assets:
        return
    table.assets = {key: position for position, key in enumerate(assets)}
    table.coords["asset"] = [f"{name} at {node}" if node else name for name, node in assets]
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


def _converters(table: _Table) -> None:
    units = {"input": "1", "output": "1", "efficiency": "1", "min_load": "1", "ramp": "1/h"}
    units |= {"max_starts_per_day": "1/d", "start_cost": "$"}
    if converters := table.put_technologies("converter", Converter, units, unset=np.inf):
        shares = [table.values(("technologies", n, "byproducts", c)) for n in converters for c in table.carriers]
        table.put_series("converter_byproducts", ("converter", "carrier"), shares)


def _renewables(table: _Table) -> None:
    table.put_technologies("renewable", Renewable, {"output": "1", "availability": "kW/kW"})


def _storage(table: _Table) -> None:
    units = dict.fromkeys(("carrier", "charge_efficiency", "discharge_efficiency", "min_soc"), "1")
    units |= dict.fromkeys(("loss_per_hour", "charge_rate", "discharge_rate"), "1/h")
    table.put_technologies("storage", Storage, units)


def _links(table: _Table) -> None:
    links: dict[str, Link] = table.section("link", table.case.links)
    if not links:
        return
    table.coords["way"] = ["forward", "backward"]
    table.put_keys("link", "links", links, {"carrier": "1", "loss": "1", "direction": "1", "variable_om": "$/kWh"})
    table.put("link_from", ("link", "way"), [link.between for link in links.values()])
    table.put("link_to", ("link", "way"), [link.between[::-1] for link in links.values()])
    table.put("link_asset", "link", [table.assets[name, ""] for name in links])
