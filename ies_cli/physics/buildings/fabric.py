"""The walls, roof and windows of a building, as they are and after each scheme."""

from typing import NamedTuple

from ies_cli.components.building.description import Description
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.building.uses import given_or
from ies_cli.components.retrofit.envelope import ELEMENTS, NONE, Envelope, Scheme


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
