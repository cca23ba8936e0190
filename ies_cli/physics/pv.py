"""The output of a PV array, by pvlib's PVWatts and Sandia models."""

import numpy as np
from pvlib import iam, inverter, pvsystem, temperature

from ies_cli.case.series.weather import Pv, Wind
from ies_cli.physics.sun import facing, plane_irradiance
from ies_cli.physics.weather import Weather
from ies_cli.physics.wind import speed_at_height

_THERMAL_MODELS = {
    "rack": "open_rack_glass_polymer",
    "roof": "close_mount_glass_glass",
    "integrated": "insulated_back_glass_polymer",
}
_LIGHT_BREEZE = 2.0
"""m/s. It cools the cells where the weather has no wind."""


def pv_output(array: Pv, weather: Weather) -> np.ndarray:
    """kW of AC per kW of modules, hour by hour."""
    light = plane_irradiance(weather, *facing(weather, array.tilt, array.azimuth, steepest=35), array.albedo)
    cell_temperature = temperature.sapm_cell(
        light.direct + light.diffuse,
        weather.temperature,
        _wind_at_ten_metres(weather),
        **temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"][_THERMAL_MODELS[array.mounting]],
    )
    through_glass = light.direct * iam.physical(light.incidence) + light.diffuse
    dc = pvsystem.pvwatts_dc(through_glass, cell_temperature, 1, array.temperature_coefficient) * (1 - array.losses)
    ac_rating = 1 / array.dc_ac_ratio
    ac = inverter.pvwatts(dc, ac_rating / array.inverter_efficiency, array.inverter_efficiency)
    return np.clip(ac, 0, ac_rating)


def _wind_at_ten_metres(weather: Weather) -> np.ndarray | float:
    if weather.wind_speed is None:
        return _LIGHT_BREEZE
    return speed_at_height(weather.wind_speed, 10 / weather.wind_height, Wind().shear)
