"""The weather as a building meets it, hour by hour on the site's wall clock."""

from dataclasses import replace

import numpy as np
import pandas as pd
from pvlib import atmosphere, clearsky
from scipy.constants import Stefan_Boltzmann, zero_Celsius

from ies_cli.case.calendar import Calendar
from ies_cli.physics.buildings.glazing import PANES, passing, passing_diffuse
from ies_cli.physics.climate import ground_temperature
from ies_cli.physics.clock import on_calendar
from ies_cli.physics.sun import plane_irradiance
from ies_cli.physics.weather import GAS_CONSTANT_OF_AIR, Weather

_ALBEDO = 0.2
_ROOM_KELVIN = 293.15


def moisture(celsius: np.ndarray | float, relative: np.ndarray | float, pressure: np.ndarray) -> np.ndarray:
    """kg of water in a kg of dry air, with Magnus's formula for the pressure of saturation."""
    vapour = relative * 611.2 * np.exp(17.62 * celsius / (243.12 + celsius))
    return 0.622 * vapour / (pressure - vapour)


def sky_emissivity(weather: Weather) -> np.ndarray:
    """Clark and Allen's, from the dew point and the cloud that dims each day's sun as much (Kasten and Czeplak)."""
    if weather.humidity is None:
        dew_point = np.repeat(weather.temperature.reshape(-1, 24).min(axis=1), 24)
    else:
        dew_point = atmosphere.tdew_from_rh(weather.temperature, np.maximum(100 * weather.humidity, 1))
    cloudless = clearsky.haurwitz(pd.Series(weather.sun.zenith))["ghi"].to_numpy() * weather.sun.lit_share
    seen, most = (each.reshape(-1, 24).sum(axis=1) for each in (weather.ghi, cloudless))
    # The polar night counts as a dull day.
    dimming = 1 - np.divide(seen, most, out=np.full_like(most, 0.7), where=most > 10)
    tenths = np.repeat(10 * np.clip(dimming / 0.75, 0, 1) ** (1 / 3.4), 24)
    clear = 0.787 + 0.764 * np.log((dew_point + zero_Celsius) / 273)
    return np.minimum(clear * np.polyval([0.00028, -0.0035, 0.0224, 1], tenths), 1)


class Outdoors:
    def __init__(self, weather: Weather, calendar: Calendar) -> None:
        self.weather, self.calendar = weather, replace(calendar, step_hours=1)
        self.temperature = self._hourly(weather.temperature)
        self.pressure = self._hourly(weather.pressure)
        self.air_density = float(self.pressure.mean()) / (GAS_CONSTANT_OF_AIR * _ROOM_KELVIN)
        self.moisture = None
        if weather.humidity is not None:
            self.moisture = moisture(self.temperature, self._hourly(weather.humidity), self.pressure)
        self.weekday = calendar.dates.dayofweek.to_numpy()
        self.dates = list(zip(calendar.dates.month, calendar.dates.day, strict=True))
        self.mains_water = np.maximum(ground_temperature(self.temperature), 2)
        self.darkness = 1 - self._hourly(weather.sun.lit_share)
        self.on_roof = self._hourly(weather.ghi)
        self.loss_to_sky = self._hourly(_loss_to_sky(weather))
        self._facades: dict[float, np.ndarray] = {}

    def facade(self, azimuth: float) -> np.ndarray:
        """Rows of W/m²: on a wall; then the same, less what one, two and three panes turn away of oblique light."""
        if azimuth not in self._facades:
            light = plane_irradiance(self.weather, 90, azimuth, _ALBEDO)
            glazed = (light.direct * passing(light.incidence, n) + light.diffuse * passing_diffuse(n) for n in PANES)
            self._facades[azimuth] = np.array([self._hourly(each) for each in (light.direct + light.diffuse, *glazed)])
        return self._facades[azimuth]

    def on_dates(self, dates: set[tuple[int, int]]) -> np.ndarray:
        """For each day, whether its month and day are among these."""
        return np.array([date in dates for date in self.dates])

    def _hourly(self, values: np.ndarray) -> np.ndarray:
        return on_calendar(values, self.weather.place.utc_offset, self.calendar).ravel()


def _loss_to_sky(weather: Weather) -> np.ndarray:
    """W/m² from a level black surface that is as warm as the air."""
    emitted = Stefan_Boltzmann * (weather.temperature + zero_Celsius) ** 4
    received = np.full_like(emitted, np.nan) if weather.infrared is None else weather.infrared
    if np.isnan(received).any():
        received = np.where(np.isnan(received), sky_emissivity(weather) * emitted, received)
    return emitted - received
