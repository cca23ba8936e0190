"""The keys of a network of pipes."""

import re
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from ies_cli.case.base import Buildable, Name, Names, NonNegative, Positive, Schema, Share

# Steel service pipes by their nominal size: the outer diameter and the wall, in mm.
STEEL = {
    **{20: (26.9, 2.6), 25: (33.7, 2.6), 32: (42.4, 2.6), 40: (48.3, 2.6), 50: (60.3, 2.9), 65: (76.1, 2.9)},
    **{80: (88.9, 3.2), 100: (114.3, 3.6), 125: (139.7, 3.6), 150: (168.3, 4), 200: (219.1, 4.5), 250: (273, 5)},
    **{300: (323.9, 5.6), 350: (355.6, 5.6), 400: (406.4, 6.3), 450: (457, 6.3), 500: (508, 6.3), 600: (610, 7.1)},
}
Water = Annotated[float, Field(ge=0, le=160)]
Street = Annotated[list[Annotated[list[float], Field(min_length=2, max_length=2)]], Field(min_length=2)]


class Diameter(Schema):
    """One size on offer: a flow and a return pipe in one trench."""

    capex_per_metre: NonNegative
    """For a metre of trench, laid."""
    heat_loss: NonNegative | None = None
    """W per metre of trench. Default: the network's."""
    inner: Annotated[float, Field(ge=0.005, le=2)] | None = None
    """The bore in m, or as in 26.2 mm. Default, for a name from DN20 to DN600: that of a steel pipe."""


class Pumping(Schema):
    """The pumps at the plant."""

    carrier: Name = "electricity"
    """What they draw."""
    efficiency: Annotated[float, Field(gt=0, le=1)] = 0.7
    """Of pump and motor together."""
    substation_pressure: NonNegative = 50
    """kPa that are left for a building's substation."""


class Pipes(Buildable):
    """Pipes from plants to buildings, along the `streets`, or else straight from node to node."""

    carrier: Name
    """The demand that it serves, such as heat or cooling."""
    plants: Names
    """The nodes that may feed it, each a tree of its own. Default: the sites of the map."""
    diameters: Annotated[dict[Name, Diameter], Field(min_length=1, max_length=20)]
    """The sizes on offer, by name."""
    lifetime: Positive
    """Years over which pipes and connections are paid for."""
    connect: Literal["choose", "all"] = "choose"
    """Whether each building may keep its own supply instead. A building's own `connect` comes first."""
    connection_capex: NonNegative = 0
    """Investment for each node that connects, such as its substation."""
    connection_capex_per_kw: NonNegative = 0
    """The same, per kW of its peak."""
    maintenance: Share = 0
    """The share of the investment that is spent a year."""
    supply_temperature: Water = 80
    """°C, at the peak."""
    return_temperature: Water = 50
    """°C. For cooling it lies above the supply."""
    pressure_drop: Annotated[float, Field(ge=10, le=5000)] = 200
    """The most Pa per metre of one pipe, at the peak."""
    max_velocity: Positive = 3
    """m/s."""
    heat_loss: NonNegative = 0
    """W per metre of trench, all year."""
    diversity: Annotated[float, Field(gt=0, le=1)] = 1
    """A pipe is sized for the largest peak behind it, and for this share of all the others."""
    pumping: Annotated[
        Annotated[Pumping, Tag("<keys>")] | Annotated[Literal[False], Tag("<value>")],
        Discriminator(lambda value: "<value>" if value is False else "<keys>"),
    ] = Field(default_factory=Pumping)
    """The pumps, or false to leave them out."""
    tolerance: Annotated[float, Field(ge=0, le=1000)] = 5
    """m. The loose end of a street is joined to another within this."""
    max_service_length: Positive = 100
    """m. A building further from a street cannot connect."""
    nearest: Annotated[int, Field(ge=1, le=20)] = 3
    """Without streets: each node gets a candidate to so many neighbours, and as many more as join them all."""
    detour: Annotated[float, Field(ge=1)] = 1
    """The length of a pipe over that on the map."""

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if abs(self.supply_temperature - self.return_temperature) < 1:
            raise ValueError("supply_temperature and return_temperature must differ by at least 1 K")
        if unknown := [name for name in self.diameters if not self.bore(name)]:
            raise ValueError(f"diameters.{unknown[0]} is no standard size, such as DN25; give its inner diameter")
        return self

    def bore(self, name: str) -> float:
        """m."""
        nominal = re.fullmatch(r"(?i)(?:DN ?)?([0-9]{2,3})", name)
        outer, wall = STEEL.get(int(nominal[1]) if nominal else 0, (0, 0))
        return self.diameters[name].inner or (outer - 2 * wall) / 1000

    def loss(self, name: str) -> float:
        """W/m."""
        return self.heat_loss if (own := self.diameters[name].heat_loss) is None else own
