"""The keys that describe a building, so that its demand can be worked out from the weather."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Discriminator, Field, Tag

from ies_cli.case.base import Name, NonNegative, Positive, Schema, Share
from ies_cli.case.series import clock
from ies_cli.case.series.forms import parsed_by
from ies_cli.case.series.season import season_dates


def _one_an_hour(values: list[float]) -> list[float]:
    if len(values) != 24:
        raise ValueError(f"needs 24 values, one for each hour from midnight, but has {len(values)}")
    return values


def _form(value: Any) -> str:
    return "<keys>" if isinstance(value, dict | Schema) else "<value>"


def _unless_false(value: Any) -> str:
    return "<value>" if value is False else "<keys>"


UseName = Literal["residential", "office", "hotel", "retail", "hospital", "school", "industrial"]
UValue = Annotated[float, Field(ge=0, le=8)]
Celsius = Annotated[float, Field(ge=-10, le=45)]
GlazedShare = Annotated[float, Field(ge=0, lt=1)]
Season = Annotated[clock.Ranges, parsed_by(season_dates)]
HourlyShares = Annotated[list[Share], AfterValidator(_one_an_hour)]
Mass = Annotated[
    Annotated[Literal["very_light", "light", "medium", "heavy", "very_heavy"], Tag("<word>")]
    | Annotated[float, Field(ge=30, le=2000), Tag("<value>")],
    Discriminator(lambda value: "<word>" if isinstance(value, str) else "<value>"),
]
Off = Annotated[Literal[False], Tag("<value>")]


class Week(Schema):
    """Shares of the peak, one for each hour from midnight."""

    weekday: HourlyShares
    """Monday to Friday."""
    weekend: HourlyShares | None = None
    """Saturday and Sunday. Default: as on a weekday."""


Schedule = Annotated[Annotated[Share, Tag("<value>")] | Annotated[Week, Tag("<keys>")], Discriminator(_form)]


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
    Annotated[GlazedShare, Tag("<value>")] | Annotated[Facades, Tag("<keys>")], Discriminator(_form)
]


class Opaque(Schema):
    """The walls or the roof as they are."""

    area: NonNegative | None = None
    """m², without windows. Default: from the floor area and the storeys."""
    u_value: UValue = 1
    """W/m²K."""
    absorptance: Share = 0.6
    """The share of sunlight that the outside absorbs."""


class GroundFloor(Schema):
    """The floor on the ground."""

    area: NonNegative | None = None
    """m². Default: that of the roof."""
    u_value: UValue = 0.4
    """W/m²K, with the soil."""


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


class Conditioning(Schema):
    set_point: Celsius | None = None
    """°C of the air while people are in. Default: by use."""
    setback: Celsius | None = None
    """°C while nobody is. Default: 5 K below the set point for heating, and 5 K above it for cooling."""
    season: Season | None = None
    """Months, as in 11-3, or dates, as in 15 nov - 15 mar. Default: all year."""


class Heating(Conditioning):
    """Space heating."""

    carrier: Name = "heat"
    """The demand that it adds to."""


class Cooling(Conditioning):
    """Space cooling and dehumidification."""

    carrier: Name = "cooling"
    """The demand that it adds to."""
    humidity: Annotated[float, Field(gt=0, le=1)] = 0.6
    """The relative humidity at the set point to which the air is dried. 1 turns dehumidification off."""


class People(Schema):
    """Who is in the building, and when."""

    area_each: Positive | None = None
    """m² of floor a person at the peak. Default: by use."""
    schedule: Schedule | None = None
    """The share of them who are in. Default: by use."""


class Appliances(Schema):
    """Lights, equipment, fans and pumps. All their electricity ends up as heat indoors."""

    power: NonNegative | None = None
    """W per m² of floor at the peak. Default: by use."""
    schedule: Schedule | None = None
    """The share of that which is drawn. Default: by use."""


class HotWater(Schema):
    """Water heated to 55 °C."""

    litres: NonNegative | None = None
    """A person and day, on the busier kind of day. Default: by use."""
    schedule: Schedule | None = None
    """When it is drawn. Default: by use."""
    carrier: Name = "heat"
    """The demand that it adds to."""


class Ventilation(Schema):
    """Outdoor air."""

    fresh_air: NonNegative | None = None
    """Litres a second for each person who is in. Default: by use."""
    heat_recovery: Share = 0
    """The share of the fresh air's sensible load that is recovered."""
    infiltration: Annotated[float, Field(ge=0, le=20)] = 0.3
    """Air changes an hour through leaks."""
    free_cooling: Annotated[float, Field(ge=0, le=50)] = 2
    """The most extra air changes an hour, by windows or an economiser, while outdoor air can cool."""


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
    wall: Opaque = Field(default_factory=Opaque)
    """The outer walls."""
    roof: Opaque = Field(default_factory=Opaque)
    """The roof, taken as flat."""
    floor: GroundFloor = Field(default_factory=GroundFloor)
    """The ground floor."""
    window: Glazing = Field(default_factory=Glazing)
    """The windows."""
    heating: Annotated[Annotated[Heating, Tag("<keys>")] | Off, Discriminator(_unless_false)] = Field(
        default_factory=Heating
    )
    """Space heating, or false for none."""
    cooling: Annotated[Annotated[Cooling, Tag("<keys>")] | Off, Discriminator(_unless_false)] = Field(
        default_factory=Cooling
    )
    """Space cooling, or false for none."""
    hot_water: Annotated[Annotated[HotWater, Tag("<keys>")] | Off, Discriminator(_unless_false)] = Field(
        default_factory=HotWater
    )
    """Hot water, or false for none."""
    people: People = Field(default_factory=People)
    """Occupancy."""
    appliances: Appliances = Field(default_factory=Appliances)
    """Electricity."""
    ventilation: Ventilation = Field(default_factory=Ventilation)
    """Outdoor air."""

    @property
    def end_uses(self) -> dict[str, str]:
        """The carrier of each end use that the thermal model works out."""
        services = {"heating": self.heating, "cooling": self.cooling, "hot_water": self.hot_water}
        carriers = {name: service.carrier for name, service in services.items() if service}
        return {"appliances": "electricity", **carriers} if self.use else {}
