"""The weather as a building meets it, hour by hour on the site's wall clock."""

from dataclasses import replace

import numpy as np
from pvlib import iam

from ies_cli.case.calendar import Calendar
from ies_cli.physics.clock import on_calendar
from ies_cli.physics.sun import plane_irradiance
from ies_cli.physics.weather import GAS_CONSTANT_OF_AIR, Weather

_ALBEDO = 0.2
_GLAZING_LOSS = 0.16
"""The coefficient of `pvlib.iam.ashrae` at which 84% passes at 60°, as through two panes."""
_ROOM_KELVIN = 293.15


def moisture(celsius: np.ndarray | float, relative: np.ndarray | float, pressure: np.ndarray) -> np.ndarray:
    """kg of water in a kg of dry air, with Magnus's formula for the pressure of saturation."""
    vapour = relative * 611.2 * np.exp(17.62 * celsius / (243.12 + celsius))
    return 0.622 * vapour / (pressure - vapour)


class Outdoors:
    def __init__(self, weather: Weather, calendar: Calendar) -> None:
        self.weather, self.calendar = weather, replace(calendar, step_hours=1)
        self.temperature = self._hourly(weather.temperature)
        self.pressure = self._hourly(weather.pressure)
        self.air_density = float(self.pressure.mean()) / (GAS_CONSTANT_OF_AIR * _ROOM_KELVIN)
        self.moisture = None
        if weather.humidity is not None:
            self.moisture = moisture(self.temperature, self._hourly(weather.humidity), self.pressure)
        self.is_weekend = np.asarray(calendar.dates.dayofweek >= 5)
        self.on_roof = self._hourly(weather.ghi)
        self._facades: dict[float, tuple[np.ndarray, np.ndarray]] = {}

    def facade(self, azimuth: float) -> tuple[np.ndarray, np.ndarray]:
        """W/m² on a wall, and the same less what glazing reflects of oblique light."""
        if azimuth not in self._facades:
            light = plane_irradiance(self.weather, 90, azimuth, _ALBEDO)
            glazed = light.direct * iam.ashrae(light.incidence, _GLAZING_LOSS) + light.diffuse / (1 + _GLAZING_LOSS)
            self._facades[azimuth] = self._hourly(light.direct + light.diffuse), self._hourly(glazed)
        return self._facades[azimuth]

    def mains_water(self) -> np.ndarray:
        """°C, halfway between the year's mean and that of the last 30 days."""
        hours = 30 * 24
        running = np.cumsum(np.concatenate([self.temperature[-hours:], self.temperature]))
        return np.maximum((self.temperature.mean() + (running[hours:] - running[:-hours]) / hours) / 2, 2)

    def _hourly(self, values: np.ndarray) -> np.ndarray:
        return on_calendar(values, self.weather.place.utc_offset, self.calendar).ravel()
