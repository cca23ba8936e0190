"""A year of many buildings, each with many fabrics."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.components.building.description import Description
from ies_cli.physics.buildings.fabric import Fabric, radiation_on, zones_of
from ies_cli.physics.buildings.operation import operation_of
from ies_cli.physics.buildings.outdoors import Outdoors
from ies_cli.physics.buildings.zone import SURFACE_TO_MASS, Conditions, Controls, loads
from ies_cli.physics.weather import Weather

Variants = tuple[Description, tuple[Fabric, ...]]
"""A building and its fabrics, the first of them as it is."""


@dataclass(frozen=True, eq=False)
class Simulated:
    """kW of one building."""

    end_uses: dict[str, np.ndarray]
    """Days by steps, as it is."""
    savings: dict[str, np.ndarray]
    """For each carrier that the fabric bears on: the other fabrics by days by steps."""


def is_too_exposed(variants: Variants) -> bool:
    """The method puts the inner surface in series with the envelope, which so cannot conduct more than that does."""
    zones = zones_of([variants])
    return bool((zones.opaque >= SURFACE_TO_MASS * zones.mass_area).any())


def simulate(batch: Sequence[Variants], weather: Weather, calendar: Calendar) -> list[Simulated]:
    outdoors = Outdoors(weather, calendar)
    operations = [operation_of(building, outdoors) for building, _ in batch]
    controls = [each.name for each in fields(Controls)]
    conditions = Conditions(
        outdoor=outdoors.temperature[:, None],
        ground=float(outdoors.temperature.mean()),
        radiation=np.stack([radiation_on(building, outdoors) for building, _ in batch], axis=1),
        **{name: np.stack([getattr(each, name) for each in operations], axis=1) for name in controls},
    )
    zones = zones_of(batch)
    space = dict(zip(("heating", "cooling"), loads(zones, conditions), strict=True))
    results = []
    for position, ((building, _), operation) in enumerate(zip(batch, operations, strict=True)):
        first, end = np.searchsorted(zones.building, [position, position + 1])
        to_kw = (building.floor_area or 0) / 1000
        result = Simulated({}, {})
        for name, carrier in building.end_uses.items():
            watts = (
                np.ascontiguousarray(space[name][:, first:end].T) if name in space else getattr(operation, name)[None]
            )
            result.end_uses[name] = _on_steps(watts[:1].astype(float), calendar)[0] * to_kw
            if name in space and len(watts) > 1:
                saved = _on_steps(watts[0] - watts[1:], calendar) * to_kw
                result.savings[carrier] = result.savings.get(carrier, 0) + saved
        results.append(result)
    return results


def _on_steps(hourly: np.ndarray, calendar: Calendar) -> np.ndarray:
    if calendar.step_hours <= 1:
        return np.repeat(hourly, round(1 / calendar.step_hours), axis=1).reshape(-1, *calendar.shape)
    return hourly.reshape(len(hourly), *calendar.shape, -1).mean(axis=3)
