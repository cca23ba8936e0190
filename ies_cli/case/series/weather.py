"""The keys of the series that are worked out from the weather."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ies_cli.case.base import NonNegative, Positive, Schema, Share

CurvePoint = Annotated[list[NonNegative], Field(min_length=2, max_length=2)]
FLUID_BELOW_SUPPLY = 10
"""K between a collector's mean temperature and its carrier's."""


class Pv(Schema):
    """AC output of a fixed PV array, in kW per kW of modules."""

    tilt: float | None = Field(default=None, ge=0, le=90)
    """Degrees from horizontal. Default: the latitude, but at least 10 and at most 35."""
    azimuth: float | None = Field(default=None, ge=0, le=360)
    """The way the modules face, in degrees: 0 north, 90 east, 180 south, 270 west. Default: towards the equator."""
    mounting: Literal["rack", "roof", "integrated"] = "rack"
    """Sets how warm the cells run: on an open rack, close above a roof, or built in with an insulated back."""
    losses: Share = 0.14
    """Share of DC output lost to soiling, shade, mismatch, wiring and downtime."""
    temperature_coefficient: float = Field(default=-0.0037, ge=-0.02, le=0)
    """Change of output, as a share, for each K of cell temperature above 25 °C."""
    inverter_efficiency: float = Field(default=0.96, gt=0, le=1)
    """At the inverter's rated power."""
    dc_ac_ratio: float = Field(default=1.2, ge=1, le=3)
    """kW of modules per kW of inverter. Output is clipped at the inverter's rating."""
    albedo: Share = 0.2
    """Share of sunlight that the ground reflects."""


class SolarThermal(Schema):
    """Heat of a solar collector, in kW per kW; a kW is 1.43 m². The defaults are a certified flat plate's."""

    tilt: float | None = Field(default=None, ge=0, le=90)
    """Degrees from horizontal. Default: the latitude, but at least 10 and at most 45."""
    azimuth: float | None = Field(default=None, ge=0, le=360)
    """The way it faces, in degrees: 0 north, 90 east, 180 south, 270 west. Default: towards the equator."""
    fluid_temperature: float | None = Field(default=None, ge=0, le=200)
    """The mean of what enters and what leaves, °C. Default: 10 K below its carrier's `temperature`, or else 50."""
    optical_efficiency: Share = 0.739
    """η0 of its data sheet, by gross area."""
    a1: float = Field(default=3.51, ge=0, le=30)
    """W/m²K that it loses."""
    a2: float = Field(default=0.017, ge=0, le=1)
    """And W/m²K²."""
    losses: Share = 0.1
    """Share of its heat lost in pipes, to dirt and in warming up."""
    albedo: Share = 0.2
    """Share of sunlight that the ground reflects."""


class Wind(Schema):
    """Output of a wind turbine, in kW per kW of rated power."""

    hub_height: Positive = 30
    """m above the ground."""
    measured_at: Positive | None = None
    """Height of the weather's wind speed, m. Default: 2 for an NSRDB file, otherwise 10."""
    shear: Share = 0.14
    """Speed grows with height to this power: about 0.14 over open land, more among trees and buildings."""
    cut_in: NonNegative = 3
    """Speed at the hub at which output begins, m/s."""
    rated: Positive = 12
    """Speed at which output reaches its full value, m/s."""
    cut_out: Positive = 25
    """Speed above which the turbine stops, m/s."""
    curve: Annotated[list[CurvePoint], Field(min_length=2)] | None = None
    """Pairs of [m/s, output], in place of the three speeds. Output is in any unit; its highest value is rated power."""
    density_correction: bool = False
    """Corrects the curve from 1.225 kg/m³ to each hour's air density."""
    losses: Share = 0
    """Share of output lost to wakes, wiring and downtime."""

    @model_validator(mode="after")
    def _sound_curve(self) -> Self:
        if self.curve is None:
            if not self.cut_in < self.rated <= self.cut_out:
                speeds = f"{self.cut_in:g}, {self.rated:g} and {self.cut_out:g}"
                raise ValueError(f"cut_in, rated and cut_out must rise in that order, but are {speeds} m/s")
            return self
        # By value, since a resolved case spells out the defaults.
        for key in ("cut_in", "rated", "cut_out"):
            if getattr(self, key) != type(self).model_fields[key].default:
                raise ValueError(f"has both a curve and {key}; keep one of them")
        for (before, _), (after, _) in pairwise(self.curve):
            if after <= before:
                raise ValueError(f"the curve's speeds must rise, but {after:g} follows {before:g}; write [m/s, output]")
        if not any(output for _, output in self.curve):
            raise ValueError("the curve's output is 0 at every speed; write pairs of [m/s, output]")
        return self


class HeatPump(Schema):
    """COP of a heat pump or a chiller that works against the air or the ground."""

    mode: Literal["heating", "cooling"] = "heating"
    """Whether the useful output is heat or cold."""
    source: Literal["air", "ground"] = "air"
    """The ground is halfway between the mean air temperature of the year and that of the last 30 days."""
    supply_temperature: float | None = Field(default=None, ge=-50, le=150)
    """Of the water or air delivered, °C. Default: 45 for heating, 7 for cooling."""
    carnot_share: float = Field(default=0.45, gt=0, le=1)
    """The share of the ideal COP that the machine reaches."""
    approach: float = Field(default=5, ge=0, le=30)
    """K by which the refrigerant is colder than the cold side, and warmer than the warm side."""
    min_lift: Positive = 15
    """The least difference between condensing and evaporating temperature, K."""
    max_cop: Positive = 7
    """The COP is never higher than this."""


class DegreeHours(Schema):
    """The shape of a demand for heat or cooling: 1 at the peak. Scale it in a `sum`, or by the columns of a map."""

    base_temperature: float = Field(default=15, ge=-10, le=40)
    """°C outdoors, from which the demand grows in a straight line."""
    mode: Literal["heating", "cooling"] = "heating"
    """Whether it grows below that temperature or above."""
    constant_share: Share = 0.15
    """The share of the year's energy that does not go by the weather, such as hot water."""
    inertia_hours: Annotated[int, Field(ge=1, le=240)] = 6
    """The temperature is the mean of so many hours up to now."""


class PvSeries(Schema):
    pv: Pv


class SolarThermalSeries(Schema):
    solar_thermal: SolarThermal


class WindSeries(Schema):
    wind: Wind


class HeatPumpSeries(Schema):
    heat_pump: HeatPump


class DegreeHoursSeries(Schema):
    degree_hours: DegreeHours
