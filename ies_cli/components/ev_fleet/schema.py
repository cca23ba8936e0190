"""The keys of a fleet of electric vehicles."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from ies_cli.case.base import Name, NonNegative, Positive, Schema, Share
from ies_cli.case.series.forms import Weekdays
from ies_cli.case.uncertainty import Chance, Distribution
from ies_cli.components.sizing.schema import Capacity, Ports, Technology

Spread = Annotated[Distribution, Tag("<spread>")]
FixedOrSpread = Discriminator(lambda value: "<spread>" if isinstance(value, dict | Distribution) else "<number>")
ClockTime = Annotated[Annotated[float, Field(ge=0, le=24), Tag("<number>")] | Spread, FixedOrSpread]
Fraction = Annotated[float, Field(gt=0, le=1)]


class ChargingLog(Schema):
    """A table with a row for each charging event."""

    file: Name
    """Path of the table, relative to the case file."""
    arrival: Name
    """The header of the time stamp at which a vehicle was plugged in."""
    departure: Name
    """The header of the time stamp at which it left."""
    energy: Name
    """The header of the kWh that it took."""


class Vehicles(Schema):
    vehicles: Annotated[int, Field(ge=1, le=2000)]
    """How many. Each has one stay a day."""
    carrier: Name = "electricity"
    """The carrier that they take."""
    mode: Literal["uncontrolled", "smart", "v2g"] = "smart"
    """Charge at once, charge when it suits, or also discharge."""
    battery: Positive
    """kWh in each vehicle."""
    charger_power: Positive
    """The most kW that one vehicle takes from the node."""
    discharge_power: Positive | None = None
    """The most kW that one vehicle gives to the node. Default: `charger_power`."""
    charge_efficiency: Fraction = 1
    """kWh stored per kWh taken from the node."""
    discharge_efficiency: Fraction = 1
    """kWh given to the node per kWh drawn from the battery."""
    min_soc: Share = 0.1
    """The lowest charge, as a share of the battery."""
    max_soc: Share = 1
    """The highest charge."""
    target_soc: Share = 0.9
    """The charge with which a vehicle is to leave."""
    arrival: ClockTime | None = None
    """The hour of the day, or its distribution."""
    departure: ClockTime | None = None
    """The hour of the day, or its distribution. If it is typically before the arrival, it is on the next day."""
    arrival_soc: Annotated[Annotated[Share, Tag("<number>")] | Spread, FixedOrSpread] | None = None
    """The charge on arrival, or its distribution."""
    log: ChargingLog | None = None
    """In place of those three: stays are drawn from real events."""
    weekdays: Weekdays | None = None
    """The days on which they come. Default: all."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The same seed draws the same stays."""
    shortfall_penalty: NonNegative | None = None
    """Per kWh below the target on leaving. Without this or `chance`, the target is always met."""
    chance: Chance | None = None
    """The share of days on which vehicles may leave below the target."""

    @model_validator(mode="after")
    def _sound(self) -> Self:
        given = [self.arrival, self.departure, self.arrival_soc]
        if given.count(None) != (3 if self.log else 0):
            raise ValueError("needs either arrival, departure and arrival_soc, or a log")
        if not self.min_soc <= self.target_soc <= self.max_soc:
            raise ValueError("target_soc must lie between min_soc and max_soc")
        if isinstance(self.arrival_soc, float | int) and not self.min_soc <= self.arrival_soc <= self.max_soc:
            raise ValueError("arrival_soc must lie between min_soc and max_soc")
        return self


class EvFleet(Technology, Vehicles):
    """Electric vehicles that park at one node. Sized in kW of chargers; `variable_om` is per kWh discharged."""

    type: Literal["ev_fleet"]

    @property
    def takes(self) -> Ports:
        return {("carrier",): self.carrier}

    @property
    def is_random(self) -> bool:
        drawn = (self.arrival, self.departure, self.arrival_soc)
        return bool(self.log) or any(isinstance(each, Distribution) for each in drawn)

    def in_baseline(self) -> Self:
        """The vehicles come anyway, and charge at once."""
        chargers = Capacity(existing=self.capacity.existing, unit_size=self.capacity.unit_size)
        return self.model_copy(update={"mode": "uncontrolled", "chance": None, "capacity": chargers})


TYPES = {"ev_fleet": EvFleet}
