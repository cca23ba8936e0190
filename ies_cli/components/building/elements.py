"""The keys of a building's walls, roof, floor and windows, as they are."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Discriminator, Field, Tag, TypeAdapter, ValidationError, model_validator

from ies_cli.case.base import NonNegative, Schema, Share, keys_or_value

MOST_LAYERS = 12
OUTER_FILM = 0.04
"""m²K/W between an outer surface and the air, as ISO 6946 rates a U-value."""

UValue = Annotated[float, Field(ge=0, le=8)]
AreaRatio = Annotated[float, Field(ge=0, le=20)]
GlazedShare = Annotated[float, Field(ge=0, lt=1)]
Mass = Annotated[
    Annotated[Literal["very_light", "light", "medium", "heavy", "very_heavy"], Tag("<word>")]
    | Annotated[float, Field(ge=30, le=2000), Tag("<value>")],
    Discriminator(lambda value: "<word>" if isinstance(value, str) else "<value>"),
]


class Material(Schema):
    """One layer of a wall, roof or floor."""

    thickness: Annotated[float, Field(ge=1e-4, le=1.5)]
    """m."""
    conductivity: Annotated[float, Field(ge=0.003, le=400)]
    """W/mK."""
    density: Annotated[float, Field(ge=0, le=12000)] = 0
    """kg/m³. A layer without one holds no heat."""
    specific_heat: Annotated[float, Field(ge=100, le=5000)] = 1000
    """J/kgK."""

    @property
    def resistance(self) -> float:
        return self.thickness / self.conductivity


Layers = Annotated[list[Material], Field(min_length=1, max_length=MOST_LAYERS)]


class Layered(Schema):
    films: ClassVar[float]
    """m²K/W of the air on its sides, as ISO 6946 rates a U-value."""

    layers: Layers | None = None
    """From the outside in. They give the heat that it holds, in place of its part of `mass`."""

    @model_validator(mode="before")
    @classmethod
    def _rated(cls, data: Any) -> Any:
        if not isinstance(data, dict) or "layers" not in data or "u_value" in data:
            return data
        try:
            layers = TypeAdapter(Layers).validate_python(data["layers"])
        except ValidationError:
            # They are reported with the other keys.
            return data
        return data | {"u_value": 1 / (cls.films + sum(each.resistance for each in layers))}


class Opaque(Layered):
    area: NonNegative | None = None
    """m², without windows. Default: from `per_floor_area`, or from the floor area and the storeys."""
    per_floor_area: AreaRatio | None = None
    """m² for each m² of floor, in place of the box. For the walls, with their windows."""
    u_value: UValue = 1
    """W/m²K. With `layers`, the default is theirs."""
    absorptance: Share = 0.6
    """The share of sunlight that the outside absorbs."""


class Wall(Opaque):
    """The outer walls as they are."""

    films = 0.13 + OUTER_FILM


class Roof(Opaque):
    """The roof as it is."""

    films = 0.1 + OUTER_FILM


class GroundFloor(Layered):
    """The floor on the ground."""

    films = 0.17

    area: NonNegative | None = None
    """m². Default: from `per_floor_area`, or that of the roof."""
    per_floor_area: AreaRatio | None = None
    """m² for each m² of floor."""
    u_value: UValue = 0.4
    """W/m²K, with the soil. With `layers`, the default is theirs, so make the soil one of them."""


class Facades(Schema):
    """The glazed share of each facade."""

    north: GlazedShare = 0
    """Of the north facade."""
    east: GlazedShare = 0
    """Of the east facade."""
    south: GlazedShare = 0
    """Of the south facade."""
    west: GlazedShare = 0
    """Of the west facade."""


WindowShare = Annotated[
    Annotated[GlazedShare, Tag("<value>")] | Annotated[Facades, Tag("<keys>")], Discriminator(keys_or_value)
]


class Glazing(Schema):
    """The windows as they are."""

    area: NonNegative | None = None
    """m², with frames. Default: from `share`."""
    share: WindowShare | None = None
    """The glazed share of all facades, or of each. Default: by use."""
    u_value: UValue = 3
    """W/m²K, with frames."""
    shgc: Share = 0.6
    """Solar heat gain coefficient, with frames."""
    shading: Share = 0.3
    """The share of sunlight kept off by blinds, reveals and neighbours."""
