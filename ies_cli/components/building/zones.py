"""The zones of a building, each with all that it takes from the building filled in."""

from dataclasses import dataclass
from typing import Literal, TypeVar

from ies_cli.components.building.description import SHARED, Description, Zone
from ies_cli.components.building.services import Conditioning, SetPoints
from ies_cli.components.building.uses import given_or

Service = TypeVar("Service", bound=Conditioning)


@dataclass(frozen=True)
class ThermalZone:
    share: float
    """Of the floor area."""
    density: dict[str, float]
    """For each thing that zones share: how much of it this one has per m², over the building's mean."""
    adjoins: dict[str, float]
    """By each other zone, the W/K between them, per m² of this one."""
    keys: Description
    """The building with this zone's set points, hours and air system."""


def zones_of(building: Description) -> dict[str, ThermalZone]:
    zones = building.zones or {"": Zone(share=1)}
    total = sum(zone.share for zone in zones.values())
    shares = {thing: shares_of(thing, zones) for thing in (*SHARED, *building.loads)}
    return {
        name: ThermalZone(
            zone.share / total,
            {thing: own[name] / (sum(own.values()) or 1) * total / zone.share for thing, own in shares.items()},
            {
                other: (zone.adjoins.get(other, 0) + theirs.adjoins.get(name, 0)) * total / zone.share
                for other, theirs in zones.items()
                if other != name
            },
            _keys_of(zone, building),
        )
        for name, zone in sorted(zones.items())
    }


def shares_of(thing: str, zones: dict[str, Zone]) -> dict[str, float]:
    """They need not add up to 1."""
    rest = max(1 - sum(zone.shares.get(thing, 0) for zone in zones.values()), 0)
    silent = sum(zone.share for zone in zones.values() if thing not in zone.shares) or 1
    return {name: zone.shares.get(thing, rest * zone.share / silent) for name, zone in zones.items()}


def _keys_of(zone: Zone, building: Description) -> Description:
    return building.model_copy(
        update={
            "heating": _service(building.heating, zone.heating),
            "cooling": _service(building.cooling, zone.cooling),
            "hours_of_use": given_or(zone.hours_of_use, building.hours_of_use),
            "air_system": given_or(zone.air_system, building.air_system),
        }
    )


def _service(whole: Service | Literal[False], own: SetPoints | Literal[False] | None) -> Service | Literal[False]:
    if whole is False or own is False:
        return False
    if own is None:
        return whole
    # The building's setback says nothing of another set point.
    return whole.model_copy(update={"set_point": given_or(own.set_point, whole.set_point), "setback": own.setback})
