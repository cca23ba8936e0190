"""The keys of a tariff."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ies_cli.case.base import Name, Names, NonNegative, Schema, Share
from ies_cli.case.series.forms import Operating, Series
from ies_cli.components.tariff.charges import Amount, Charge, DemandCharge, EnergyCharge

Limit = Annotated[Series | None, Operating("power", 0)]
EmissionFactor = Annotated[Series, Operating("emission_factor")]


class Urdb(Schema):
    """A rate from the Utility Rate Database."""

    file: Name
    """Path of its JSON, relative to the case file."""
    label: Name | None = None
    """Which rate, where the file holds several."""
    ignore: Names | None = None
    """Fields of the file to leave out, such as one that is refused."""
    weekend_on_holidays: bool = False
    """The weekend schedules also hold on `time.holidays`."""


def as_urdb(value: Any) -> Any:
    return {"file": value} if isinstance(value, str) else value


class Fuel(Schema):
    """One source in a fuel mix."""

    share: Share
    """Of the energy."""
    emissions: NonNegative
    """kg CO2 per kWh made from it."""


class Tariff(Schema):
    """Terms on which a carrier is bought or sold. Each node has its own meter."""

    carrier: Name
    """The carrier that is traded."""
    price: Annotated[Series | None, Operating("price")] = None
    """Per kWh imported. Only a tariff that is for export alone goes without."""
    emissions: EmissionFactor = 0
    """kg CO2 per kWh imported."""
    fuel_mix: dict[Name, Fuel] = Field(default_factory=dict)
    """What the carrier is made from. It adds to `emissions`; the share that is not listed emits nothing."""
    renewable_contract: Share = 0
    """The share of imports that is bought free of emissions."""
    export_price: Annotated[Series | None, Operating("price")] = None
    """Per kWh exported. There is no export without it."""
    export_share: NonNegative | None = None
    """In place of `export_price`: exports earn this share of the import price."""
    export_credit: EmissionFactor = 0
    """kg CO2 credited per kWh exported."""
    max_import: Limit = None
    """kW, per node."""
    max_export: Limit = None
    """kW, per node."""
    demand_charge: NonNegative = 0
    """Per kW of each calendar month's highest import."""
    demand_charges: dict[Name, DemandCharge] = Field(default_factory=dict)
    """Demand charges with a window, tiers or a ratchet. All add up."""
    energy_charges: dict[Name, EnergyCharge] = Field(default_factory=dict)
    """Charges per kWh with monthly tiers. They add to `price`, which may then be left out."""
    standing_charge: Amount | None = None
    """Paid at every node at which the tariff is offered, used or not."""
    minimum_charge: Amount | None = None
    """The least that a month's or the year's whole bill comes to, after what exports earn."""
    net_metering: Literal["month", "year", "rollover"] | None = None
    """Over this period, exports cancel imports that have the same prices. A surplus earns `export_price`, or 0.
    With `rollover`, a month's surplus kWh are carried into the next, and only December's are paid for."""
    net_metering_limit: NonNegative | None = None
    """kW. A meter is netted only if the plant there that is sized by its carrier is no larger in all.
    A plan may build more; each kWh exported then earns `export_price`, or 0."""
    urdb: Annotated[Urdb | None, BeforeValidator(as_urdb, json_schema_input_type=str | Urdb)] = None
    """A file that gives the other keys. Those written beside it replace the file's."""
    at: Names | None = None
    """The nodes at which it is offered. Default: all."""

    @property
    def exports(self) -> bool:
        return (self.export_price, self.export_share, self.net_metering) != (None, None, None)

    @property
    def charges(self) -> dict[tuple[str, str], Charge]:
        """By key and name."""
        keys = ("demand_charges", "energy_charges")
        return {(key, name): charge for key in keys for name, charge in sorted(getattr(self, key).items())}

    @model_validator(mode="before")
    @classmethod
    def _tiers_may_be_the_whole_price(cls, data: Any) -> Any:
        return {"price": 0} | data if isinstance(data, dict) and data.get("energy_charges") else data

    @model_validator(mode="after")
    def _bills_only_what_it_sells(self) -> Self:
        if self.price is None and (self.net_metering or self.demand_charges):
            raise ValueError("net_metering and demand_charges need a price; add one")
        if self.net_metering_limit is not None and not self.net_metering:
            raise ValueError("net_metering_limit needs net_metering; add it, or limit the plant by its capacity.max")
        if self.net_metering == "year" and self.energy_charges:
            raise ValueError("energy_charges go by the month, so they cannot be netted over a year; net by month")
        return self

    @model_validator(mode="after")
    def _one_export_price(self) -> Self:
        if self.export_share is not None and (self.price is None or self.export_price is not None):
            raise ValueError("export_share needs a price, and stands in place of export_price")
        return self
