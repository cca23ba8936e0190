"""The walls, roof and windows of a building, as they are and after each scheme."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ies_cli.components.building.description import Description
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.building.uses import given_or
from ies_cli.components.retrofit.envelope import ELEMENTS, NONE, Envelope, Scheme
from ies_cli.physics.buildings.outdoors import Outdoors
from ies_cli.physics.buildings.zone import Zones, thermal_mass

_OUTER_RESISTANCE = 0.04
"""m²K/W between an outer surface and the air."""
_LOSS_TO_SKY = 4.5 * 11
"""W/m² from a level surface: 4.5 W/m²K to a sky that is 11 K colder than the air. A facade sees half of it."""


class Fabric(NamedTuple):
    """U-values in W/m²K, and the windows' solar heat gain coefficient."""

    wall: float
    roof: float
    window: float
    shgc: float


def fabric_of(building: Description) -> Fabric:
    return Fabric(building.wall.u_value, building.roof.u_value, building.window.u_value, building.window.shgc)


def upgraded(before: Fabric, envelope: Envelope, scheme: Scheme) -> Fabric:
    levels = {element: level for element, level in zip(ELEMENTS, scheme, strict=True) if level != NONE}
    changes = {key: envelope.upgrades[key].u_value(level, getattr(before, key)) for key, level in levels.items()}
    if envelope.window and "window" in levels:
        changes["shgc"] = given_or(envelope.window.levels[levels["window"]].shgc, before.shgc)
    return before._replace(**changes)


def transmission(building: Description, fabric: Fabric) -> float:
    """W/K through walls, roof and windows."""
    geometry = geometry_of(building)
    return sum(geometry.area(element) * getattr(fabric, element) for element in ELEMENTS)


def radiation_on(building: Description, outdoors: Outdoors) -> np.ndarray:
    """Hours by the four entries of a fabric: the W per m² of floor that enter for each unit of that entry."""
    geometry = geometry_of(building)
    facades = (outdoors.facade((building.rotation + 90 * side) % 360) for side in range(4))
    on_walls, through_glazing = (np.array(each) for each in zip(*facades, strict=True))
    walls = np.array(geometry.walls) @ (building.wall.absorptance * on_walls - _LOSS_TO_SKY / 2)
    roof = geometry.roof * (building.roof.absorptance * outdoors.on_roof - _LOSS_TO_SKY)
    windows = np.full_like(roof, -geometry.area("window") * _LOSS_TO_SKY / 2)
    sunlight = (1 - building.window.shading) * np.array(geometry.windows) @ through_glazing
    conducted = (_OUTER_RESISTANCE * each for each in (walls, roof, windows))
    return np.stack([*conducted, sunlight], axis=1) / building.floor_area


def zones_of(variants: Iterable[tuple[Description, tuple[Fabric, ...]]]) -> Zones:
    rows, apertures = [], []
    for position, (building, fabrics) in enumerate(variants):
        geometry = geometry_of(building)
        areas = np.array([*map(geometry.area, ELEMENTS), geometry.floor]) / building.floor_area
        mass = thermal_mass(building.mass)
        for fabric in fabrics:
            wall, roof, window, floor = areas * (fabric.wall, fabric.roof, fabric.window, building.floor.u_value)
            rows.append((position, wall + roof + floor, floor, window, *mass))
            apertures.append(fabric)
    positions, opaque, floors, windows, mass_area, capacity = np.array(rows).T.copy()
    return Zones(positions.astype(int), opaque, floors, windows, mass_area, capacity, np.array(apertures).T.copy())
