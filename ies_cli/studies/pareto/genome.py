"""Genes turned into the operation of fixed plant, for a whole population at once. No solver takes part.

Arrays are individual by loop by step; a loop is a day, or a whole year that runs in order.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from math import prod
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.components.sizing.model import capacity_of
from ies_cli.inputs.arrays import time_sizes
from ies_cli.model.build import Model
from ies_cli.model.ledger import ABSENT
from ies_cli.solve.problem import Problem

Place = tuple[int, int]
"""A node and a carrier."""
# A gene's stretches: off, rising, at the first output's need, rising, at the last output's need.
KNOTS = (0.15, 0.45, 0.6, 0.9)


@dataclass(frozen=True)
class Unit:
    at: dict[str, int]
    own: xr.Dataset
    size: float


class Genome:
    """Each control has a level and a spread, a gene for each hour of the day, and one for each step."""

    def __init__(self, model: Model, problem: Problem) -> None:
        self.model, self.problem, inputs = model, problem, model.inputs
        self.time = time_sizes(inputs)
        steps, self.hours = prod(self.time.values()), inputs.sizes["hour"]
        loop = self.hours * (inputs.sizes["day"] if inputs.in_order else 1)
        self.shape = (steps // loop, loop)
        self.design = np.where(problem.lower == problem.upper, problem.lower, 0)
        self.carriers = inputs.carrier.values.tolist()
        self.converters = self._consumers_first([_Converter(self, unit) for unit in self._units("converter")])
        self.meters: dict[Place, list[_Meter]] = defaultdict(list)
        for tariff, node in np.ndindex(inputs.sizes.get("tariff", 0), inputs.sizes["node"]):
            meter = _Meter(self, {"tariff": tariff, "node": node})
            self.meters[node, self.carriers.index(inputs.tariff_carrier.values[tariff])].append(meter)
        self.stores = [_Store(self, unit) for unit in self._units("storage")]
        self.suns = []
        for unit in self._units("renewable"):
            available = unit.size * self.on(unit.own.renewable_availability)
            self.suns.append((self.place(unit, "renewable_output"), self.labels("renewable_power", unit.at), available))
        places = list(np.ndindex(inputs.sizes["node"], len(self.carriers)))
        self.vents = {place: self.labels("vented", {"node": place[0], "carrier": place[1]}) for place in places}
        lacking = np.append(problem.row_lower - problem.matrix @ self.design, 0)
        rows = model.rows["balance"]
        self.demand = {place: lacking[self.on(rows.isel(node=place[0], carrier=place[1]))] for place in places}
        rivals = sum(len(each) - 1 for each in self.meters.values())
        self.controls = 2 * len(self.stores) + len(self.converters) + rivals
        self.shared = 2 * self.controls
        self.size = self.shared + self.controls * (self.hours + steps)

    def _units(self, dim: str) -> Iterator[Unit]:
        inputs = self.model.inputs
        for position, node in np.argwhere(inputs[f"{dim}_asset"].values >= 0) if dim in inputs.dims else ():
            column = int(capacity_of(self.model, inputs[f"{dim}_asset"][position, node]))
            if (size := self.design[column]) > 0:
                at = {dim: int(position), "node": int(node)}
                yield Unit(at, inputs.isel(at), size)

    def on(self, array: xr.DataArray) -> np.ndarray:
        return array.variable.set_dims(self.time).values.reshape(self.shape)

    def labels(self, name: str, at: dict[str, int]) -> np.ndarray:
        if name not in self.model.variables:
            return np.full(self.shape, ABSENT)
        return self.on(self.model.variables[name].labels.isel(at))

    def most(self, labels: np.ndarray) -> np.ndarray:
        return np.append(self.problem.upper, 0)[labels]

    def place(self, unit: Unit, carrier: str) -> Place:
        return unit.at["node"], self.carriers.index(unit.own[carrier].item())

    @staticmethod
    def _consumers_first(converters: list["_Converter"]) -> list["_Converter"]:
        converters.sort(key=lambda each: -len(each.outputs))
        before = {maker: [user for user in converters if user.input in maker.outputs] for maker in converters}
        for plain in converters:
            # A boiler makes up what the units with several outputs leave.
            before[plain] += [c for c in converters if len(c.outputs) > len(plain.outputs) and plain.main in c.outputs]
        try:
            return list(TopologicalSorter(before).static_order())
        except CycleError:
            return converters

    def decode(self, genes: np.ndarray) -> np.ndarray:
        """Individual by column of the problem. What cannot be repaired is left as a broken row."""
        count, n = len(genes), self.controls
        level, spread = (genes[:, part, None, None] for part in (slice(n), slice(n, 2 * n)))
        hourly = genes[:, 2 * n : n * (2 + self.hours)].reshape(count, n, 1, self.hours)
        local = genes[:, n * (2 + self.hours) :].reshape(count, n, -1, self.hours)
        values = (level + 2 * spread**2 * (hourly + local - 1)).clip(0, 1).reshape(count, n, *self.shape)
        controls, site = iter(values.swapaxes(0, 1)), _Site(self, count)
        for store in self.stores:
            store.run(site, next(controls), next(controls)[..., 0])
        for converter in self.converters:
            converter.run(site, next(controls))
        for _ in range(2):
            for converter in sorted(self.converters, key=lambda each: len(each.outputs)):
                converter.make_up(site)
        for converter in self.converters:
            converter.write(site)
        for place in self.demand:
            site.settle(place, controls)
        return site.x[:, :-1]


class _Site:
    """A population's operation while it is being decided."""

    def __init__(self, genome: Genome, count: int) -> None:
        self.genome, self.shape = genome, (count, *genome.shape)
        # The last column takes what is written to variables that do not exist.
        self.x = np.tile(np.append(genome.design, 0), (count, 1))
        self.need = {place: np.broadcast_to(demand, self.shape).copy() for place, demand in genome.demand.items()}
        self.made: dict[_Converter, np.ndarray] = {}

    def renewable(self, place: Place) -> np.ndarray | int:
        return sum(available for at, _, available in self.genome.suns if at == place)

    def useful(self, place: Place) -> np.ndarray:
        """What more could be used or sold, after the renewables."""
        sold = sum(meter.most_sold for meter in self.genome.meters[place])
        return (self.need[place] - self.renewable(place) + sold).clip(min=0)

    def room(self, place: Place) -> np.ndarray:
        """What more could be got rid of in any way."""
        sold = sum(meter.most_sold for meter in self.genome.meters[place])
        return (self.need[place] + sold + self.genome.most(self.genome.vents[place])).clip(min=0)

    def short(self, place: Place) -> np.ndarray:
        bought = sum(meter.most_bought for meter in self.genome.meters[place])
        return (self.need[place] - self.renewable(place) - bought).clip(min=0)

    def settle(self, place: Place, controls: Iterator[np.ndarray]) -> None:
        """Buy the shares that the genes choose, and the rest where it is cheapest. Sell, curtail or vent a surplus."""
        left, meters = self.need[place] - self.renewable(place), self.genome.meters[place]
        meters = sorted(meters, key=lambda meter: meter.price)
        chosen = [np.interp(next(controls), KNOTS[::3], (0, 1)) for _ in meters[1:]]
        for meter, share in zip(meters[1:] + meters, chosen + [1] * len(meters), strict=True):
            self.x[:, ABSENT] = 0
            more = np.minimum(share * left.clip(min=0), meter.most_bought - self.x[:, meter.bought])
            self.x[:, meter.bought] += more
            left = left - more
        surplus = (-left).clip(min=0)
        for meter in sorted(meters, key=lambda meter: -meter.pays.mean()):
            self.x[:, meter.sold] = sold = np.minimum(surplus, meter.most_sold)
            surplus = surplus - sold
        for at, labels, available in self.genome.suns:
            if at == place:
                curtailed = np.minimum(surplus, available)
                self.x[:, labels], surplus = available - curtailed, surplus - curtailed
        self.x[:, self.genome.vents[place]] = surplus


class _Meter:
    def __init__(self, genome: Genome, at: dict[str, int]) -> None:
        self.bought, self.sold = genome.labels("imported", at), genome.labels("exported", at)
        self.price = float(genome.model.inputs.tariff_price.isel(tariff=at["tariff"]).mean())
        self.pays = genome.on(genome.model.inputs.tariff_export_price.isel(tariff=at["tariff"]))
        self.most_bought, self.most_sold = genome.most(self.bought), np.where(self.pays >= 0, genome.most(self.sold), 0)


class _Store:
    def __init__(self, genome: Genome, unit: Unit) -> None:
        own, self.size, self.dt = unit.own, unit.size, float(unit.own.step_hours)
        self.place = genome.place(unit, "storage_carrier")
        self.labels = [genome.labels(f"storage_{name}", unit.at) for name in ("charge", "discharge", "level")]
        self.gain, self.drain = float(own.storage_charge_efficiency), 1 / float(own.storage_discharge_efficiency)
        self.kept = (1 - float(own.storage_loss_per_hour)) ** self.dt
        self.lowest = float(own.storage_min_soc) * self.size
        fill = self.size / self.dt
        rate = min(float(own.storage_charge_rate) * self.size, fill / self.gain)
        self.most_in = np.minimum(genome.most(self.labels[0]), rate)
        self.most_out = min(float(own.storage_discharge_rate) * self.size, fill)

    def run(self, site: _Site, control: np.ndarray, start: np.ndarray) -> None:
        """Follow the genes as far as the level can still come round to where it began."""
        up = np.broadcast_to(self.most_in * self.gain * self.dt, site.shape)
        down = np.minimum(self.most_out, site.room(self.place)) * self.drain * self.dt
        push = 2 * control - 1
        push = np.sign(push) * ((np.abs(push) - 0.2) / 0.7).clip(0, 1)
        wanted = push * np.where(push > 0, up, down)
        first = self.lowest + start * (self.size - self.lowest)
        low, high, levels = np.empty(site.shape), np.empty(site.shape), np.empty(site.shape)
        low[..., -1] = high[..., -1] = level = first
        for step in range(site.shape[-1] - 1, 0, -1):
            low[..., step - 1] = np.maximum((low[..., step] - up[..., step]) / self.kept, self.lowest)
            high[..., step - 1] = np.minimum((high[..., step] + down[..., step]) / self.kept, self.size)
        for step in range(site.shape[-1]):
            level = np.minimum(np.maximum(level * self.kept + wanted[..., step], low[..., step]), high[..., step])
            levels[..., step] = level
        change = (levels - self.kept * np.roll(levels, 1, axis=-1)) / self.dt
        charge, discharge = change.clip(min=0) / self.gain, (-change).clip(min=0) / self.drain
        for labels, values in zip(self.labels, (charge, discharge, levels), strict=True):
            site.x[:, labels] = values
        site.need[self.place] += charge - discharge


class _Converter:
    def __init__(self, genome: Genome, unit: Unit) -> None:
        own, self.size = unit.own, unit.size
        self.input, self.main = genome.place(unit, "converter_input"), genome.place(unit, "converter_output")
        self.fuel = 1 / genome.on(own.converter_efficiency)
        shares = (genome.on(own.converter_byproducts.isel(carrier=carrier)) for carrier in range(len(genome.carriers)))
        self.byproducts = {(self.main[0], c): share * self.fuel for c, share in enumerate(shares) if share.any()}
        self.outputs = {place: rate.clip(min=1e-12) for place, rate in self.byproducts.items()}
        self.outputs[self.main] = np.ones(genome.shape)
        self.least = float(own.converter_min_load) * self.size
        self.labels = {
            name: genome.labels(name, unit.at) for name in ("converter_power", "converter_on", "online", "drawn")
        }
        points: Any = np.flatnonzero(own.curve_load.notnull().values) if "curve_load" in own else []
        self.curve = (own.curve_load.values[points], own.curve_fuel.values[points]) if len(points) else None
        self.weights = [genome.labels("curve_weight", unit.at | {"point": int(point)}) for point in points]

    def _drawn(self, output: np.ndarray) -> np.ndarray:
        """The output that its input would give at the nominal efficiency."""
        if self.curve is None:
            return output
        return self.size * np.interp(output / self.size, *self.curve) * self._runs(output)

    def _runs(self, output: np.ndarray) -> np.ndarray:
        return (output > 0) | (self.least == 0)

    def _set(self, site: _Site, output: np.ndarray) -> None:
        before = site.made.get(self)
        drawn = self._drawn(output) - (0 if before is None else self._drawn(before))
        site.need[self.main] -= output - (0 if before is None else before)
        site.need[self.input] += drawn * self.fuel
        for place, rate in self.byproducts.items():
            site.need[place] -= drawn * rate
        site.made[self] = output

    def _allowing(self, place: Place, flow: np.ndarray) -> np.ndarray:
        """The output at which it gives so much to a place."""
        nominal = np.minimum(flow / self.outputs[place], 2 * self.size)
        if self.curve is None or place == self.main:
            return nominal
        return self.size * np.interp(nominal / self.size, self.curve[1], self.curve[0], left=0)

    def run(self, site: _Site, control: np.ndarray) -> None:
        most = np.min([self._allowing(place, site.room(place)) for place in self.outputs], axis=0).clip(max=self.size)
        useful = np.minimum([self._allowing(place, site.useful(place)) for place in self.outputs], most)
        low, high = useful.min(axis=0), useful.max(axis=0)
        output = low * np.interp(control, KNOTS[:2], (0, 1)) + (high - low) * np.interp(control, KNOTS[2:], (0, 1))
        self._set(site, np.where((output >= self.least / 2) & (most >= self.least), output.clip(min=self.least), 0))

    def make_up(self, site: _Site) -> None:
        """Give more where a carrier would fall short."""
        for place, rate in self.outputs.items():
            if (short := site.short(place)).max() > 1e-9:
                made = site.made[self]
                given = (made if place == self.main else self._drawn(made)) * rate
                wanted = self._allowing(place, given + short).clip(self.least, self.size)
                self._set(site, np.where(short > 1e-9, np.maximum(wanted, made), made))

    def write(self, site: _Site) -> None:
        output = site.made[self]
        runs = self._runs(output)
        for labels, values in zip(
            self.labels.values(), (output, runs, runs * self.size, self._drawn(output)), strict=True
        ):
            site.x[:, labels] = values
        for labels, hat in zip(self.weights, np.eye(len(self.weights)), strict=True):
            assert self.curve is not None
            site.x[:, labels] = runs * self.size * np.interp(output / self.size, self.curve[0], hat)
