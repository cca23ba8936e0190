"""The keys of how a building is used, heated, cooled and aired."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Discriminator, Field, Tag

from ies_cli.case.base import Name, NonNegative, Positive, Schema, Share, keys_or_value
from ies_cli.case.series import clock
from ies_cli.case.series.forms import parsed_by
from ies_cli.case.series.season import season_dates


def _one_an_hour(values: list[float]) -> list[float]:
    if len(values) != 24:
        raise ValueError(f"needs 24 values, one for each hour from midnight, but has {len(values)}")
    return values


def _unless_false(value: Any) -> str:
    return "<value>" if value is False else "<keys>"


Celsius = Annotated[float, Field(ge=-10, le=45)]
Season = Annotated[clock.Ranges, parsed_by(season_dates)]
HourlyShares = Annotated[list[Share], AfterValidator(_one_an_hour)]
AirFlow = Annotated[float, Field(ge=0, le=100)]
Off = Annotated[Literal[False], Tag("<value>")]
KEYS, OR_OFF = Tag("<keys>"), Discriminator(_unless_false)


class Week(Schema):
    """Shares of the peak, one for each hour from midnight."""

    weekday: HourlyShares
    """Monday to Friday."""
    weekend: HourlyShares | None = None
    """Saturday, Sunday and the building's `holidays`. Default: as on a weekday."""
    saturday: HourlyShares | None = None
    """Default: as `weekend`."""
    vacation: HourlyShares | None = None
    """Monday to Friday in the building's `vacation`. Default: as `weekend`."""


Schedule = Annotated[Annotated[Share, Tag("<value>")] | Annotated[Week, KEYS], Discriminator(keys_or_value)]


class SetPoints(Schema):
    """The temperatures of one zone."""

    set_point: Celsius | None = None
    """°C of the air in the hours of use. Default: by use, and for a zone the building's."""
    setback: Celsius | None = None
    """°C at other times. Default: 5 K below the set point for heating, and 5 K above it for cooling."""


class Conditioning(SetPoints):
    season: Season | None = None
    """Months, as in 11-3, or dates, as in 15 nov - 15 mar. Default: all year."""
    recovery_hours: Annotated[int, Field(ge=1, le=24)] = 4
    """After a setback, the set point is approached along a ramp of so many hours."""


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
    """Lights, equipment, fans and pumps, as far as no other key has them. Their electricity ends up as heat indoors."""

    power: NonNegative | None = None
    """W per m² of floor at the peak. Default: by use."""
    schedule: Schedule | None = None
    """The share of that which is drawn. Default: by use."""
    radiant: Share = 0.5
    """The share of the heat of these, of `loads` and of people that warms surfaces, and not the air."""


class Load(Schema):
    """A further end use, such as lighting, cooking, a laundry or lifts."""

    power: Annotated[float, Field(ge=0, le=10_000)]
    """W per m² of floor at the peak."""
    schedule: Schedule = 1
    """The share of that which is drawn."""
    carrier: Name = "electricity"
    """The demand that it adds to."""
    indoors: Annotated[float, Field(ge=-5, le=1)] = 1
    """The share that ends up as heat indoors. It is negative for refrigeration that takes heat out."""
    after_dark: bool = False
    """It is on only while the sun is down."""


class HotWater(Schema):
    """Water heated to 55 °C."""

    litres: NonNegative | None = None
    """A person and day, on the busiest kind of day. Default: by use."""
    schedule: Schedule | None = None
    """When it is drawn. Default: by use."""
    losses: Annotated[float, Field(ge=0, le=100)] = 0
    """W per m² of floor that tanks and pipes lose, all year."""
    indoors: Share = 0
    """The share of all its heat, losses included, that ends up indoors."""
    carrier: Name = "heat"
    """The demand that it adds to."""


class Ventilation(Schema):
    """Outdoor air, and the air that fans move."""

    fresh_air: NonNegative | None = None
    """Litres a second for each person who is in. Default: by use."""
    fixed_air: AirFlow = 0
    """Further outdoor air, in l/s per m² of floor, in the hours of use or while the `air_system` runs."""
    supply_air: AirFlow = 0
    """The design flow of the `air_system`, in l/s per m² of floor."""
    heat_recovery: Share = 0
    """The share of the fresh air's sensible load that is recovered."""
    infiltration: Annotated[float, Field(ge=0, le=20)] = 0.3
    """Air changes an hour through leaks."""
    free_cooling: Annotated[float, Field(ge=0, le=50)] = 2
    """The most extra air changes an hour, by windows or an economiser, while outdoor air can cool."""


class AirSystem(Schema):
    """Fans that carry heating and cooling. Their electricity is the end use `fans`."""

    fan_power: Annotated[float, Field(ge=0, le=8)]
    """W per l/s at the design flow."""
    min_flow: Share = 1
    """The share of the design flow that moves whenever it runs: 1 for constant volume, 0 for fans that cycle."""
    supply_temperature: Annotated[float, Field(ge=5, le=20)] | None = None
    """°C to which all air is cooled, for variable volume with reheat. Default: as warm or cold as the zone needs."""
    schedule: Schedule | None = None
    """When it runs. At other times it cycles to hold the setback. Default: in the hours of use."""
    leaks: Share = 1
    """The share of the infiltration that is left while it runs."""
