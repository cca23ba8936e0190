"""The keys of a tariff."""

from typing import Annotated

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
