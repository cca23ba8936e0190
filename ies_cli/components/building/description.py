"""The keys that describe a building, so that its demand can be worked out from the weather."""

from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from ies_cli.case.base import Name, Positive, Schema, Share
from ies_cli.case.series.forms import Dates
from ies_cli.components.building.elements import AreaRatio, Glazing, GroundFloor, Mass, Roof, Wall
from ies_cli.components.building.services import (
    KEYS,
    OR_OFF,
    AirSystem,
    Appliances,
    Cooling,
    Heating,
    HotWater,
    Load,
    Off,
    People,
    Schedule,
    SetPoints,
    Ventilation,
)

MOST_ZONES, MOST_LOADS = 12, 12
END_USES = ("appliances", "fans", "heating", "cooling", "hot_water")
SHARED: tuple[str, ...] = ("wall", "roof", "floor", "window", "people", "appliances", "hot_water")
SHARED += ("fixed_air", "supply_air", "infiltration", "free_cooling")
"""What zones have shares of, beside the `loads`."""

UseName = Literal["residential", "office", "hotel", "retail", "hospital", "school", "industrial"]
Holidays = Annotated[
    Annotated[bool, Tag("<value>")] | Annotated[Dates, Tag("<dates>")],
    Discriminator(lambda value: "<value>" if isinstance(value, bool) else "<dates>"),
]


class Zone(Schema):
    """A part of a building that is heated and cooled by itself, such as its core or its kitchen."""

    share: Annotated[float, Field(ge=0.001, le=1)]
    """Of the floor area."""
    shares: dict[Name, Share] = Field(default_factory=dict)
    """Of the building's wall, roof, floor, window, people, appliances, hot_water, fixed_air, supply_air, infiltration,
    free_cooling, and each of its `loads`. Zones that name none divide the rest by floor area."""
    adjoins: dict[Name, Annotated[float, Field(ge=0, le=20)]] = Field(default_factory=dict)
    """By another zone, the W/K between the two, per m² of the building's floor. Give each pair once."""
    heating: Annotated[Annotated[SetPoints, KEYS] | Off, OR_OFF] | None = None
    """Its own temperatures, or false for none. Default: the building's."""
    cooling: Annotated[Annotated[SetPoints, KEYS] | Off, OR_OFF] | None = None
    """Likewise."""
    hours_of_use: Schedule | None = None
    """Default: the building's."""
    air_system: Annotated[Annotated[AirSystem, KEYS] | Off, OR_OFF] | None = None
    """Its own, or false for none. Default: the building's."""


class Description(Schema):
    use: UseName | None = None
    """With `floor_area`, it makes ies work out the demand for electricity, heat and cooling from `site.weather`."""
    floor_area: Positive | None = None
    """m² of all storeys of one building."""
    storeys: Annotated[float, Field(ge=1, le=200)] | None = None
    """Default: the floor area over `roof.area` where that is given, or else by use."""
    storey_height: Annotated[float, Field(ge=2, le=40)] | None = None
    """m. Default: by use."""
    aspect_ratio: Annotated[float, Field(ge=0.02, le=50)] = 2
    """The length of the south facade over that of the east facade."""
    rotation: Annotated[float, Field(ge=-360, le=360)] = 0
    """Degrees by which the plan is turned clockwise."""
    mass: Mass = "medium"
    """How much heat the structure holds: a class of ISO 13790, or kJ/K per m² of floor."""
    inner_surfaces: AreaRatio | None = None
    """m² of inner walls, floors, ceilings and furniture per m² of floor. Default: 4.5, less the envelope."""
    wall: Wall = Field(default_factory=Wall)
    """The outer walls."""
    roof: Roof = Field(default_factory=Roof)
    """The roof, taken as flat."""
    floor: GroundFloor = Field(default_factory=GroundFloor)
    """The ground floor."""
    window: Glazing = Field(default_factory=Glazing)
    """The windows."""
    thermal_bridges: Annotated[float, Field(ge=0, le=1)] = 0
    """W/K for each m² of the envelope, beyond the U-values. No upgrade removes them."""
    heating: Annotated[Annotated[Heating, KEYS] | Off, OR_OFF] = Field(default_factory=Heating)
    """Space heating, or false for none."""
    cooling: Annotated[Annotated[Cooling, KEYS] | Off, OR_OFF] = Field(default_factory=Cooling)
    """Space cooling, or false for none."""
    hot_water: Annotated[Annotated[HotWater, KEYS] | Off, OR_OFF] = Field(default_factory=HotWater)
    """Hot water, or false for none."""
    people: People = Field(default_factory=People)
    """Occupancy."""
    appliances: Appliances = Field(default_factory=Appliances)
    """Electricity."""
    loads: Annotated[dict[Name, Load], Field(max_length=MOST_LOADS)] = Field(default_factory=dict)
    """Further end uses, by name."""
    ventilation: Ventilation = Field(default_factory=Ventilation)
    """Outdoor air."""
    air_system: Annotated[Annotated[AirSystem, KEYS] | Off, OR_OFF] = False
    """Default: none, as with radiators."""
    hours_of_use: Schedule | None = None
    """1 while the set points hold, and 0 for the setbacks. Default: while people are in."""
    holidays: Holidays = False
    """Dates that run as Sundays do, as in [12-25, last mon of may]; or true for those of `time.holidays`."""
    vacation: Dates | None = None
    """Dates such as 15 jul - 31 aug, whose weekdays run on the `vacation` of each schedule."""
    zones: Annotated[dict[Name, Zone], Field(max_length=MOST_ZONES)] = Field(default_factory=dict)
    """Default: the building is one zone."""

    @property
    def end_uses(self) -> dict[str, str]:
        """The carrier of each end use that the thermal model works out."""
        if not self.use:
            return {}
        systems = [self.air_system if each.air_system is None else each.air_system for each in self.zones.values()]
        fans = {"fans": "electricity"} if any(systems or [self.air_system]) else {}
        services = self.loads | {"heating": self.heating, "cooling": self.cooling, "hot_water": self.hot_water}
        return {"appliances": "electricity", **fans, **{name: each.carrier for name, each in services.items() if each}}
