"""The keys of a tariff."""

from typing import Annotated, Self

from pydantic import model_validator

from ies_cli.case.base import Name, Names, NonNegative, Schema
from ies_cli.case.series import Operating, Series

Limit = Annotated[Series | None, Operating("power", 0)]
EmissionFactor = Annotated[Series, Operating("emission_factor")]


class Tariff(Schema):
    """Terms on which a carrier is bought or sold. Each node has its own meter."""

    carrier: Name
    """The carrier that is traded."""
    price: Annotated[Series | None, Operating("price")] = None
    """Per kWh imported. Only a tariff that is for export alone goes without."""
    emissions: EmissionFactor = 0
    """kg CO2 per kWh imported."""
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
    at: Names | None = None
    """The nodes at which it is offered. Default: all."""

    @model_validator(mode="after")
    def _one_export_price(self) -> Self:
        if self.export_share is not None and (self.price is None or self.export_price is not None):
            raise ValueError("export_share needs a price, and stands in place of export_price")
        return self
