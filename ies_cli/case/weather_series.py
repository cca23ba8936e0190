"""The keys of the series that are worked out from the weather."""

from ies_cli.case.base import Schema


class Pv(Schema):
    """Output of a PV array, in kW per kW of modules."""


class Wind(Schema):
    """Output of a wind turbine, in kW per kW."""


class HeatPump(Schema):
    """COP of an air-source heat pump or chiller."""


class PvSeries(Schema):
    pv: Pv


class WindSeries(Schema):
    wind: Wind


class HeatPumpSeries(Schema):
    heat_pump: HeatPump
