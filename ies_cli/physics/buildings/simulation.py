"""A year of many buildings, each with many fabrics."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import block_diag

from ies_cli.components.building.description import Description
from ies_cli.components.building.zones import zones_of
from ies_cli.physics.buildings.fabric import Fabric
from ies_cli.physics.buildings.heat_balance import balance, during, side_by_side
from ies_cli.physics.buildings.network import response_of, sources
from ies_cli.physics.buildings.operation import Operation
from ies_cli.physics.buildings.outdoors import Outdoors
from ies_cli.physics.buildings.schedules import Shifts

_BY_TEMPERATURE = ("heating", "cooling", "fans")
_MOST_ZONES, _MOST_VARIANTS = 160, 8000
"""In one pass through the year, for the sake of memory."""


@dataclass(frozen=True)
class Variants:
    building: Description
    fabrics: tuple[Fabric, ...]
    """The first is as it is."""
    shifts: Shifts = field(default_factory=lambda: {0: 1})


@dataclass(frozen=True, eq=False)
class Simulated:
    """kW of one building."""

    end_uses: dict[str, np.ndarray]
    """Days by steps, as it is."""
    savings: dict[str, np.ndarray]
    """For each carrier that the fabric bears on: the other fabrics by days by steps."""

    def by_carrier(self, building: Description) -> dict[str, np.ndarray]:
        demands: dict[str, np.ndarray] = {}
        for name, carrier in building.end_uses.items():
            demands[carrier] = demands.get(carrier, 0) + self.end_uses[name]
        return demands


def simulate(batch: Sequence[Variants], outdoors: Outdoors, step_hours: float = 1) -> list[Simulated]:
    results: dict[int, Simulated] = {}
    for places in _passes(batch):
        results |= dict(zip(places, _one_pass([batch[at] for at in places], outdoors, step_hours), strict=True))
    return [results[at] for at in range(len(batch))]


def _passes(batch: Sequence[Variants]) -> Iterator[list[int]]:
    """Buildings with equally many fabrics go together."""
    for count in sorted({len(each.fabrics) for each in batch}):
        places: list[int] = []
        zones = 0
        for at in (at for at, each in enumerate(batch) if len(each.fabrics) == count):
            if zones >= min(_MOST_ZONES, _MOST_VARIANTS / count):
                yield places
                places, zones = [], 0
            places.append(at)
            zones += len(batch[at].building.zones) or 1
        yield places


def _one_pass(batch: list[Variants], outdoors: Outdoors, step_hours: float) -> Iterator[Simulated]:
    operations = [Operation(each.building, outdoors, each.shifts) for each in batch]
    space = _space_loads(batch, operations, outdoors)
    for at, (building, operation) in enumerate((each.building, each) for each in operations):
        to_kw, result = (building.floor_area or 0) / 1000, Simulated({}, {})
        for name, carrier in building.end_uses.items():
            watts = np.ascontiguousarray(space[name][:, at].T) if name in space else operation.end_uses[name][None]
            result.end_uses[name] = _on_steps(watts[:1].astype(float), step_hours)[0] * to_kw
            if len(watts) > 1:
                saved = _on_steps(watts[0] - watts[1:], step_hours) * to_kw
                result.savings[carrier] = result.savings.get(carrier, 0) + saved
        yield result


def _space_loads(batch: list[Variants], operations: list[Operation], outdoors: Outdoors) -> dict[str, np.ndarray]:
    """W per m² of each building's floor: hours by buildings by fabrics."""
    responses, inputs, controls, plants, shares, between = [], [], [], [], [], []
    for at, (variants, operation) in enumerate(zip(batch, operations, strict=True)):
        weather = sources(variants.building, outdoors)
        zones = zones_of(variants.building)
        between.append([[zone.adjoins.get(other, 0) for other in zones] for zone in zones.values()])
        for zone in zones.values():
            radiant, control, plant = operation.of_zone(zone)
            responses.append(response_of(variants.building, zone, variants.fabrics))
            inputs.append(np.vstack([weather, radiant], dtype=np.float32).T)
            controls.append(control)
            plants.append(plant)
            shares.append(zone.share * (np.arange(len(batch)) == at))
    needed = [name for name in _BY_TEMPERATURE if any(name in each.building.end_uses for each in batch)]
    shape = len(outdoors.temperature), len(batch), len(batch[0].fabrics)
    loads = {name: np.zeros(shape, np.float32) for name in needed}
    # Zones with reheat take more work, so they are kept apart.
    kinds = [[at for at, each in enumerate(plants) if each.is_cooled.any() == reheat] for reheat in (False, True)]
    groups = [
        (own, side_by_side([plants[at] for at in own]), np.array(shares, np.float32)[own].T) for own in kinds if own
    ]
    outdoor = outdoors.temperature.astype(np.float32)[:, None, None]
    for span, power, air in balance(responses, np.array(inputs), side_by_side(controls), block_diag(*between)):
        for own, plant, weights in groups:
            for name, watts in during(plant, span).draws(power[:, own], air[:, own], outdoor[span]).items():
                if name in loads:
                    loads[name][span] += weights @ watts
    return loads


def _on_steps(hourly: np.ndarray, step_hours: float) -> np.ndarray:
    shape = len(hourly), hourly.shape[1] // 24, round(24 / step_hours)
    if step_hours <= 1:
        return np.repeat(hourly, round(1 / step_hours), axis=1).reshape(shape)
    return hourly.reshape(*shape, -1).mean(axis=3)
