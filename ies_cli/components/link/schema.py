"""The keys of links, and of networks of candidates between nodes on a map."""

from math import asin, cos, hypot, radians, sin, sqrt
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ies_cli.case.base import Name, Names, NonNegative, Positive, Schema, Share
from ies_cli.case.series.forms import Operating, Series
from ies_cli.components.sizing.schema import Sized


class Route(Sized):
    carrier: Name
    """The carrier that it moves."""
    loss: Annotated[Series, Operating("ratio", 0, 1)] = 0
    """The share of what is sent that does not arrive."""
    loss_per_km: Share = 0
    """Times the length, adds to `loss`."""
    direction: Literal["both", "forward", "choose"] = "both"
    """`both` is never both ways in one step; with `choose` the optimiser fixes one way for good."""
    capex_per_metre: NonNegative = 0
    """Times `length`, adds to `fixed_capex`."""


class Link(Route):
    """A pipe or cable between two nodes. Sized in kW sent."""

    between: list[Name] = Field(min_length=2, max_length=2)
    """Its two nodes. Forward is from the first to the second."""
    length: NonNegative = 0
    """Metres. Default: the distance between its nodes, where both have a position."""

    @property
    def lump_sum(self) -> float:
        return self.fixed_capex + self.length * self.capex_per_metre


EARTH_RADIUS = 6_371_000


class Position(Schema):
    """Where a node is: x and y, or latitude and longitude."""

    x: float | None = None
    """m east of any origin."""
    y: float | None = None
    """m north of that origin."""
    latitude: float | None = Field(default=None, ge=-90, le=90)
    """Degrees north."""
    longitude: float | None = Field(default=None, ge=-180, le=180)
    """Degrees east."""

    @model_validator(mode="after")
    def _one_pair(self) -> Self:
        if {key for key, value in self if value is not None} not in ({"x", "y"}, {"latitude", "longitude"}):
            raise ValueError("needs x and y, or latitude and longitude")
        return self

    def distance(self, other: "Position") -> float:
        if self.x is not None:
            return hypot(self.x - (other.x or 0), (self.y or 0) - (other.y or 0))
        north, other_north = radians(self.latitude or 0), radians(other.latitude or 0)
        east = radians((self.longitude or 0) - (other.longitude or 0))
        haversine = sin((north - other_north) / 2) ** 2 + cos(north) * cos(other_north) * sin(east / 2) ** 2
        return 2 * EARTH_RADIUS * asin(sqrt(haversine))


class Network(Route):
    """Candidate links between all nodes that are close enough. Each is named `NETWORK A-B`, and sized by itself."""

    nodes: Names | None = None
    """The nodes that it may join. Default: all that have a position."""
    max_distance: Positive | None = None
    """m. Nodes further apart get no link."""
    nearest: Annotated[int, Field(ge=1)] | None = None
    """A link is offered only where one end is among so many nearest neighbours of the other."""
    detour: Annotated[float, Field(ge=1)] = 1
    """The length of a link over the straight distance."""
    loss: Annotated[float, Field(ge=0, le=1)] = 0
    """The share of what is sent that does not arrive, whatever the length."""
    variable_om: float = 0
    """Cost per kWh sent."""
