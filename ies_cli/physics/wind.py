"""The output of a wind turbine."""

import numpy as np

from ies_cli.case.series.weather import Wind
from ies_cli.errors import InputError
from ies_cli.physics.weather import GAS_CONSTANT_OF_AIR, Weather

_STANDARD_DENSITY = 1.225
"""kg/m³, for which power curves are published."""


def wind_output(turbine: Wind, weather: Weather) -> np.ndarray:
    """kW per kW of rated power, hour by hour."""
    if weather.wind_speed is None:
        raise InputError(weather.lacks["wind_speed"])
    measured_at = turbine.measured_at or weather.wind_height
    speed = speed_at_height(weather.wind_speed, turbine.hub_height / measured_at, turbine.shear)
    driving = speed
    if turbine.density_correction:
        driving = speed_in_standard_air(speed, weather.temperature, weather.pressure)
    if turbine.curve is None:
        output, cut_out = cubic_curve(driving, turbine.cut_in, turbine.rated), turbine.cut_out
    else:
        speeds, outputs = np.transpose(turbine.curve)
        output, cut_out = np.interp(driving, speeds, outputs / outputs.max(), left=0), speeds[-1]
    return np.where(speed > cut_out, 0, output) * (1 - turbine.losses)


def speed_at_height(speed: np.ndarray, height_ratio: float, shear: float) -> np.ndarray:
    """Hellmann's power law, v = v0 (h / h0)^shear."""
    return speed * height_ratio**shear


def speed_in_standard_air(speed: np.ndarray, temperature: np.ndarray, pressure: np.ndarray) -> np.ndarray:
    """The speed that carries the same power, ρ v³, at standard density. m/s, °C and Pa; dry air as an ideal gas."""
    density = pressure / (GAS_CONSTANT_OF_AIR * (temperature + 273.15))
    return speed * np.cbrt(density / _STANDARD_DENSITY)


def cubic_curve(speed: np.ndarray, cut_in: float, rated: float) -> np.ndarray:
    """Share of rated power, (v³ - cut_in³) / (rated³ - cut_in³), between 0 and 1."""
    return np.clip((speed**3 - cut_in**3) / (rated**3 - cut_in**3), 0, 1)
