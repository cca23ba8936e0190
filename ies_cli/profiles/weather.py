"""A year of weather, from a file or from climate normals, and the series that follow from it."""

from pathlib import Path

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.weather import (
    DegreeHours,
    DegreeHoursSeries,
    HeatPumpSeries,
    PvSeries,
    SolarThermalSeries,
    WindSeries,
)
from ies_cli.case.site import Climate, Site
from ies_cli.errors import InputError
from ies_cli.physics.clock import on_calendar
from ies_cli.physics.heat_pump import heat_pump_cop
from ies_cli.physics.pv import pv_output
from ies_cli.physics.solar_thermal import collector_output
from ies_cli.physics.synthetic import synthetic_year
from ies_cli.physics.weather import Weather
from ies_cli.physics.wind import wind_output
from ies_cli.readers.weather.measured import measured_year


def load_weather(site: Site, folder: Path) -> Weather:
    if site.weather is None:
        raise InputError("is worked out from the weather; add site: {weather: FILE.epw}")
    if isinstance(site.weather, Climate):
        return synthetic_year(site.weather, site.timezone)
    return measured_year(site.weather, folder, site.timezone)


def weather_series(
    spec: PvSeries | SolarThermalSeries | WindSeries | HeatPumpSeries | DegreeHoursSeries,
    weather: Weather,
    calendar: Calendar,
) -> np.ndarray:
    """The series as days by steps of the calendar."""
    if isinstance(spec, PvSeries):
        hourly = pv_output(spec.pv, weather)
    elif isinstance(spec, SolarThermalSeries):
        hourly = collector_output(spec.solar_thermal, weather)
    elif isinstance(spec, WindSeries):
        hourly = wind_output(spec.wind, weather)
    elif isinstance(spec, DegreeHoursSeries):
        hourly = _degree_hours(spec.degree_hours, weather.temperature)
    else:
        hourly = heat_pump_cop(spec.heat_pump, weather.temperature)
    return on_calendar(hourly, weather.place.utc_offset, calendar)


def _degree_hours(spec: DegreeHours, temperature: np.ndarray) -> np.ndarray:
    felt = np.mean([np.roll(temperature, hours) for hours in range(spec.inertia_hours)], axis=0)
    degrees = ((spec.base_temperature - felt) * (1 if spec.mode == "heating" else -1)).clip(min=0)
    if not degrees.any():
        raise InputError(f"the weather never calls for {spec.mode} at a base_temperature of {spec.base_temperature:g}")
    shape = (1 - spec.constant_share) * degrees / degrees.mean() + spec.constant_share
    return shape / shape.max()
