"""The heat of a solar collector, by the steady equation of ISO 9806."""

import numpy as np
from pvlib import iam

from ies_cli.case.series.weather import SolarThermal
from ies_cli.physics.sun import facing, plane_irradiance
from ies_cli.physics.weather import Weather

RATED = 700
"""W per m² of collector, by the trade's convention."""
_DEFAULT_FLUID = 50
_GLAZING_LOSS = 0.1
"""The coefficient of `pvlib.iam.ashrae` at which 90% passes at 60°."""


def collector_output(collector: SolarThermal, weather: Weather) -> np.ndarray:
    """kW per rated kW, hour by hour."""
    light = plane_irradiance(
        weather, *facing(weather, collector.tilt, collector.azimuth, steepest=45), collector.albedo
    )
    absorbed = light.direct * iam.ashrae(light.incidence, _GLAZING_LOSS) + light.diffuse / (1 + _GLAZING_LOSS)
    fluid = _DEFAULT_FLUID if collector.fluid_temperature is None else collector.fluid_temperature
    above_air = np.maximum(fluid - weather.temperature, 0)
    watts = collector.optical_efficiency * absorbed - collector.a1 * above_air - collector.a2 * above_air**2
    return np.maximum(watts, 0) * (1 - collector.losses) / RATED
