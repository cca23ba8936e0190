"""The keys of `site`: the weather and the clock."""

from typing import Annotated, Any
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator

from ies_cli.case.base import Name, Schema, one_or_twelve, twelve
from ies_cli.errors import did_you_mean

_Twelve = BeforeValidator(twelve)
_OneOrTwelve = BeforeValidator(one_or_twelve, json_schema_input_type=float | list[float])


class Climate(Schema):
    """Monthly climate normals, January to December, from which a synthetic year is drawn."""

    latitude: float = Field(ge=-90, le=90)
    """Degrees north; south is negative."""
    longitude: float = Field(ge=-180, le=180)
    """Degrees east; west is negative."""
    temperature: Annotated[list[Annotated[float, Field(ge=-70, le=45)]], _Twelve]
    """Mean air temperature of each month, °C."""
    irradiation: Annotated[list[Annotated[float, Field(ge=0)]], _Twelve]
    """Mean global horizontal irradiation of each month, kWh/m² a day."""
    daily_range: Annotated[list[Annotated[float, Field(ge=0, le=30)]], _OneOrTwelve] = [8.0] * 12
    """Mean rise from the night's lowest temperature to the day's highest, K. One value, or one a month."""
    humidity: Annotated[list[Annotated[float, Field(gt=0, le=1)]], _OneOrTwelve] = [0.7] * 12
    """Mean relative humidity, as a share. One value, or one a month."""
    wind_speed: Annotated[list[Annotated[float, Field(ge=0, le=25)]], _OneOrTwelve] | None = None
    """Mean wind speed at 10 m, m/s. One value, or one a month. A wind series needs it."""
    elevation: float = Field(default=0, ge=-500, le=6000)
    """Height above sea level, m. It sets the air pressure."""
    seed: int = Field(default=0, ge=0, lt=2**32)
    """The same seed always draws the same year."""


def _source(value: Any) -> str:
    return "<climate>" if isinstance(value, dict | Climate) else "<file>"


WeatherSource = Annotated[Annotated[Name, Tag("<file>")] | Annotated[Climate, Tag("<climate>")], Discriminator(_source)]


class Site(Schema):
    """Where the system stands."""

    weather: WeatherSource | None = None
    """A weather file, such as an EPW, relative to the case file; or monthly normals for a synthetic year."""
    timezone: Name | None = None
    """The site's clock, daylight saving included, such as Europe/Berlin. Without it, standard time all year."""

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        if name is None:
            return None
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError(f"unknown time zone {name!r}; {_zone_hint(name)}") from None
        return name


def _zone_hint(name: str) -> str:
    # The nearest spelling of UTC+8 is a zone with another offset, or the opposite sign.
    if not any(character.isdigit() for character in name):
        zones = sorted(available_timezones())
        city = name.rpartition("/")[2].replace(" ", "_").casefold()
        same_city = [zone for zone in zones if zone.casefold().endswith(f"/{city}")]
        hint = f"did you mean {same_city[0]}?" if same_city else did_you_mean(name, zones)
        if hint.endswith("?"):
            return hint
    return "write a region and a city, such as Europe/Berlin or Asia/Shanghai"
