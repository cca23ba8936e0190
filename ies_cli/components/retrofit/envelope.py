"""The keys of envelope upgrades: levels for wall, roof and window, of which one combination is chosen."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from ies_cli.case.base import Buildable, Name, Names, NonNegative, Positive, Schema, Share
from ies_cli.components.building.elements import UValue
from ies_cli.components.retrofit.schema import Replacement

ELEMENTS = ("wall", "roof", "window")
NONE = "none"
Scheme = tuple[str, ...]
"""A level for each of ELEMENTS."""
AS_IT_IS: Scheme = (NONE,) * len(ELEMENTS)


def _in_metres(thickness: float) -> float:
    if thickness > 1:
        raise ValueError(f"is in metres; for {thickness:g} mm write {thickness / 1000:g}")
    return thickness


Thickness = Annotated[NonNegative, AfterValidator(_in_metres)]


class InsulationLevel(Schema):
    """One level of insulation for a wall or a roof."""

    u_value: UValue | None = None
    """W/m²K afterwards. Default: what `thickness` adds to the element as it is."""
    thickness: Thickness | None = None
    """m of insulation."""
    cost: NonNegative | None = None
    """Per m², in place of the cost that follows from `base_cost` and the thickness."""


class WindowLevel(Schema):
    """One kind of new window."""

    u_value: UValue
    """W/m²K, with frames."""
    shgc: Share | None = None
    """Solar heat gain coefficient, with frames. Default: unchanged."""
    cost: NonNegative
    """Per m²."""


class Upgrade(Buildable):
    lifetime: Positive
    """Years over which the investment is spread."""
    replacement: Replacement | None = None
    """A later replacement."""


class Insulation(Upgrade):
    """The levels for a wall or a roof. Cost per m² = base_cost + insulation_cost x (thickness - base_thickness)."""

    levels: dict[Name, InsulationLevel] = Field(min_length=1)
    """Leaving it as it is, the level none, is always on offer."""
    base_cost: NonNegative | None = None
    """Per m², with `base_thickness` of insulation."""
    base_thickness: Thickness = 0
    """m of insulation that `base_cost` pays for."""
    insulation_cost: NonNegative = 0
    """Per m³ of further insulation."""
    conductivity: Positive = 0.035
    """W/mK of the insulation, for levels without a `u_value`."""

    def cost(self, name: str) -> float:
        level = self.levels[name]
        if level.cost is not None:
            return level.cost
        extra = 0 if level.thickness is None else level.thickness - self.base_thickness
        return (self.base_cost or 0) + self.insulation_cost * extra

    def u_value(self, name: str, before: float) -> float:
        level = self.levels[name]
        if level.u_value is not None:
            return level.u_value
        return before / (1 + before * (level.thickness or 0) / self.conductivity)


class NewWindows(Upgrade):
    """The levels for windows."""

    levels: dict[Name, WindowLevel] = Field(min_length=1)
    """Leaving them as they are, the level none, is always on offer."""

    def cost(self, name: str) -> float:
        return self.levels[name].cost

    def u_value(self, name: str, before: float) -> float:
        return self.levels[name].u_value


class SchemeTable(Schema):
    """Annual demands from another simulation: a row a scheme, with its levels in columns wall, roof and window."""

    file: Name
    """Path of the table, relative to the case file."""
    columns: dict[Name, Name] = Field(min_length=1)
    """The header of each carrier's column. The unit does not matter: savings are shares of the row that is all none."""


class Envelope(Buildable):
    """Upgrades on offer for some buildings. Every combination of levels is a scheme, and at most one is taken."""

    buildings: Names | None = None
    """Default: all."""
    choice: Literal["each", "together"] = "each"
    """Whether each building gets a scheme of its own, or one scheme serves them all."""
    wall: Insulation | None = None
    """Levels for the walls."""
    roof: Insulation | None = None
    """Levels for the roof."""
    window: NewWindows | None = None
    """Levels for the windows."""
    fix: dict[Name, Name] = Field(default_factory=dict)
    """The level to take, or none, by wall, roof and window."""
    results: SchemeTable | None = None
    """Savings from a table, in place of the thermal model or degree days."""
    degree_days: Positive | None = None
    """Heating degree days below 18 °C, for buildings without a `use`. Default: from `site.weather`."""

    @property
    def upgrades(self) -> dict[str, Insulation | NewWindows]:
        return {element: upgrade for element in ELEMENTS if (upgrade := getattr(self, element))}
