"""The areas of a building, taken as a box wherever they are not given."""

from dataclasses import dataclass
from math import sqrt

from ies_cli.components.building.description import Description
from ies_cli.components.building.elements import Facades
from ies_cli.components.building.uses import given_or, use_of


@dataclass(frozen=True)
class Geometry:
    """m² of one building. Facades run north, east, south, west."""

    walls: tuple[float, ...]
    windows: tuple[float, ...]
    roof: float
    floor: float
    storey_height: float

    def area(self, element: str) -> float:
        return {"wall": sum(self.walls), "roof": self.roof, "window": sum(self.windows), "floor": self.floor}[element]


def geometry_of(building: Description) -> Geometry:
    use, floor_area = use_of(building), building.floor_area or 0
    footprint = floor_area / (building.storeys or use.storeys)
    if building.roof.area and not building.storeys:
        footprint = min(building.roof.area, floor_area)
    storey_height = building.storey_height or use.storey_height
    perimeter = 2 * (building.aspect_ratio + 1) * sqrt(footprint / building.aspect_ratio)
    facade = perimeter * storey_height * floor_area / footprint if footprint else 0

    def by_ratio(per_floor_area: float | None, default: float) -> float:
        return default if per_floor_area is None else per_floor_area * floor_area

    facade = by_ratio(building.wall.per_floor_area, facade)
    sides = _in_proportion(1, (building.aspect_ratio, 1) * 2)
    share = use.window_share if building.window.share is None else building.window.share
    shares = (share.north, share.east, share.south, share.west) if isinstance(share, Facades) else (share,) * 4
    glazed = tuple(side * share for side, share in zip(sides, shares, strict=True))
    opaque = tuple(side - part for side, part in zip(sides, glazed, strict=True))
    if building.wall.area is not None:
        facade = building.wall.area / sum(opaque)
    window = given_or(building.window.area, facade * sum(glazed))
    wall = given_or(building.wall.area, facade - window)
    roof = given_or(building.roof.area, by_ratio(building.roof.per_floor_area, footprint))
    return Geometry(
        _in_proportion(wall, opaque),
        _in_proportion(window, glazed if any(glazed) else sides),
        roof,
        given_or(building.floor.area, by_ratio(building.floor.per_floor_area, roof)),
        storey_height,
    )


def _in_proportion(total: float, weights: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(total * weight / sum(weights) for weight in weights)
