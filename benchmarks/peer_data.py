"""The inputs dataset as plain records, for the peer scripts to turn into components.

Time is one flat axis of cycles that each wrap round: a day of a scenario, or its year where the days are in order.
The carbon tax is folded into the prices.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

TIME = ("scenario", "day", "hour")
# Any other array belongs to a feature that the peers would leave out.
KNOWN = {
    "": "probability day_weight step_hours in_order stands_in in_month carbon_tax carbon_cap vent "
    "distribution_efficiency building_node demand",
    "option_": "building group name annual_cost saving",
    "tariff_": "carrier price export_price demand_charge emissions export_credit max_import max_export imports exports",
    "asset_": "name node unit existing min max unit_size min_if_built annual_capex annual_fixed_capex fixed_om "
    "annual_embodied",
    "converter_": "input output efficiency min_load ramp max_starts_per_day start_cost variable_om asset byproducts",
    "renewable_": "output availability variable_om asset",
    "storage_": "carrier charge_efficiency discharge_efficiency min_soc loss_per_hour charge_rate discharge_rate "
    "variable_om asset yearly",
    "link_": "carrier loss direction variable_om from to asset",
}


class NotExpressedError(Exception):
    """The case uses something that the peer scripts cannot model."""


@dataclass(frozen=True)
class Size:
    existing: float
    least: float
    most: float
    unit: float
    min_if_built: float
    cost: float
    """A year, per unit of total size."""
    sunk: float
    """The part of `cost` that existing plant does not pay, in total."""
    lump_sum: float
    embodied: float

    @property
    def fixed(self) -> bool:
        return self.least == self.most

    @property
    def lumpy(self) -> bool:
        return self.most > self.existing and (self.lump_sum > 0 or self.min_if_built > 0)


@dataclass(frozen=True)
class Plant:
    name: str
    size: Size
    variable_om: np.ndarray


@dataclass(frozen=True)
class Converter(Plant):
    source: str
    output: str
    efficiency: np.ndarray
    byproducts: dict[str, np.ndarray]
    min_load: float
    ramp: float
    """A share of the size in one step."""
    max_starts: float
    start_cost: float


@dataclass(frozen=True)
class Renewable(Plant):
    bus: str
    availability: np.ndarray


@dataclass(frozen=True)
class Store(Plant):
    bus: str
    charge_efficiency: np.ndarray
    discharge_efficiency: np.ndarray
    loss: np.ndarray
    min_soc: float
    charge_rate: float
    discharge_rate: float


@dataclass(frozen=True)
class Pipe(Plant):
    source: str
    output: str
    loss: np.ndarray
    two_way: bool


@dataclass(frozen=True)
class Trade:
    """One direction of a tariff at a node, or a vent. Price and emissions are negative where they are earned."""

    name: str
    bus: str
    buys: bool
    limit: np.ndarray
    price: np.ndarray
    emissions: np.ndarray
    demand_charge: np.ndarray


@dataclass(frozen=True)
class Demand:
    name: str
    bus: str
    load: np.ndarray
    savings: dict[int, np.ndarray]
    """By the position of the retrofit option."""


def _label(*parts: Any) -> str:
    """flixopt keeps some punctuation for itself."""
    return re.sub(r"[()|>\\]", "_", " ".join(map(str, parts)))


class Site:
    def __init__(self, data: xr.Dataset) -> None:
        known = {prefix + key for prefix, keys in KNOWN.items() for key in keys.split()}
        if unknown := sorted(set(map(str, data.data_vars)) - known):
            raise NotExpressedError(", ".join(unknown))
        self._data = data
        self._sizes = {dim: data.sizes[dim] for dim in TIME}
        self._nodes, self._carriers = data.node.values.tolist(), data.carrier.values.tolist()
        self.scenarios, days, self.steps_a_day = self._sizes.values()
        self.cycles = self.scenarios * (1 if data.in_order else days)
        self.step_hours, self.carbon_cap = float(data.step_hours), float(data.carbon_cap)
        self._tax = float(data.carbon_tax)
        self.probability = data.probability.values
        self.weight = self._series(data.probability * data.day_weight)
        self.in_month = np.column_stack([self._series(data.in_month.isel(month=month)) for month in range(12)]) > 0

        self.converters = list(self._converters())
        self.renewables = list(self._renewables())
        self.stores = list(self._stores())
        self.pipes: list[Pipe] = []
        self.rival_pipes: list[tuple[Pipe, Pipe]] = []
        self._read_links()
        self.tariffs = list(self._tariffs())
        self.demands = list(self._demands())
        self.option_costs = data.option_annual_cost.values if "option" in data.dims else np.empty(0)
        self.option_groups: dict[tuple[str, str], list[int]] = {}
        for position in range(len(self.option_costs)):
            group = (data.option_building.values[position], data.option_group.values[position])
            self.option_groups.setdefault(group, []).append(position)

        used = {part.bus for part in (*self.renewables, *self.stores, *self.tariffs, *self.demands)}
        used |= {bus for part in (*self.converters, *self.pipes) for bus in (part.source, part.output)}
        self.buses = sorted(used | {bus for part in self.converters for bus in part.byproducts})
        vented = data.carrier.values[data.vent.values]
        self.vented = {_label(carrier, "at", node) for carrier in vented for node in self._nodes} & set(self.buses)
        free = np.zeros_like(self.weight)
        vents = [Trade(f"vent {bus}", bus, False, free + np.inf, free, free, free) for bus in sorted(self.vented)]
        self.trades = self.tariffs + vents

    @property
    def plants(self) -> list[Plant]:
        return [*self.converters, *self.renewables, *self.stores, *self.pipes]

    def _series(self, array: xr.DataArray) -> np.ndarray:
        return array.variable.set_dims(self._sizes).values.astype(float).ravel()

    def _each(self, dim: str) -> Iterator[xr.Dataset]:
        """The arrays of each member of a section, without their prefix."""
        names = {name: name.removeprefix(f"{dim}_") for name in self._data.data_vars if name.startswith(f"{dim}_")}
        for position in range(self._data.sizes.get(dim, 0)):
            yield self._data[list(names)].rename(names).isel({dim: position})

    def _placed(self, dim: str) -> Iterator[tuple[xr.Dataset, str, tuple[str, Size, np.ndarray]]]:
        for part in self._each(dim):
            for node, asset in zip(self._nodes, part.asset.values, strict=True):
                if asset >= 0:
                    name = _label(dim, part[dim].item(), "at", node)
                    yield part, node, (name, self._size(asset), self._series(part.variable_om))

    def _size(self, asset: int) -> Size:
        def value(key: str) -> float:
            return float(self._data[f"asset_{key}"].values[asset])

        embodied = value("annual_embodied") / 1000
        on_new = value("annual_capex") + self._tax * embodied
        return Size(
            *map(value, ("existing", "min", "max", "unit_size", "min_if_built")),
            cost=on_new + value("fixed_om"),
            sunk=on_new * value("existing"),
            lump_sum=value("annual_fixed_capex"),
            embodied=embodied,
        )

    def _converters(self) -> Iterator[Converter]:
        for part, node, plant in self._placed("converter"):
            shares = {_label(c, "at", node): self._series(part.byproducts.sel(carrier=c)) for c in self._carriers}
            converter = Converter(
                *plant,
                source=_label(part.input.item(), "at", node),
                output=_label(part.output.item(), "at", node),
                efficiency=self._series(part.efficiency),
                byproducts={bus: share for bus, share in shares.items() if share.any()},
                min_load=float(part.min_load),
                ramp=float(part.ramp) * self.step_hours,
                max_starts=float(part.max_starts_per_day),
                start_cost=float(part.start_cost),
            )
            if converter.min_load and np.isinf(converter.size.most):
                raise NotExpressedError(f"min_load without capacity.max, in {converter.name}")
            yield converter

    def _renewables(self) -> Iterator[Renewable]:
        for part, node, plant in self._placed("renewable"):
            yield Renewable(*plant, _label(part.output.item(), "at", node), self._series(part.availability))

    def _stores(self) -> Iterator[Store]:
        for part, node, plant in self._placed("storage"):
            yield Store(
                *plant,
                _label(part.carrier.item(), "at", node),
                *(self._series(part[key]) for key in ("charge_efficiency", "discharge_efficiency", "loss_per_hour")),
                *(float(part[key]) for key in ("min_soc", "charge_rate", "discharge_rate")),
            )

    def _read_links(self) -> None:
        for part in self._each("link"):
            name, direction = _label("link", part.link.item()), part.direction.item()
            source, output = (_label(part.carrier.item(), "at", node) for node in part["from"].values)
            size, cost, loss = self._size(int(part.asset)), self._series(part.variable_om), self._series(part.loss)
            self.pipes.append(pipe := Pipe(name, size, cost, source, output, loss, direction == "both"))
            if direction == "choose":
                if size.least > 0:
                    raise NotExpressedError(f"a choice of direction for a link that must exist, in {name}")
                self.pipes.append(replace(pipe, name=f"{name} reversed", source=output, output=source))
                self.rival_pipes.append((pipe, self.pipes[-1]))

    def _tariffs(self) -> Iterator[Trade]:
        for part in self._each("tariff"):
            ways = (
                ("imports", part.max_import, part.price, part.emissions, part.demand_charge),
                ("exports", part.max_export, -part.export_price, -part.export_credit, 0 * part.demand_charge),
            )
            for way, limit, price, factor, charge in ways:
                series = [self._series(each) for each in (limit, price + self._tax * factor / 1000, factor / 1000)]
                for node in part.node.values[part[way].values]:
                    name, bus = _label(part.tariff.item(), way, "at", node), _label(part.carrier.item(), "at", node)
                    yield Trade(name, bus, way == "imports", *series, self._series(charge))

    def _demands(self) -> Iterator[Demand]:
        data = self._data
        if "building" not in data.dims:
            return
        for node in self._nodes:
            here = data.building.values[data.building_node.values == node]
            options = np.flatnonzero(np.isin(data.option_building, here)) if "option" in data.dims else []
            for carrier in self._carriers:
                part = data.sel(carrier=carrier)
                reaches = self._series(part.distribution_efficiency)
                load = self._series(part.demand.sel(building=here).sum("building")) / reaches
                savings = {int(each): self._series(part.option_saving.isel(option=each)) / reaches for each in options}
                if load.any():
                    bus = _label(carrier, "at", node)
                    yield Demand(f"demand {bus}", bus, load, {key: kw for key, kw in savings.items() if kw.any()})
