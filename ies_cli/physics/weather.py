"""The hourly year that every source of weather gives."""

from dataclasses import dataclass

import numpy as np

GAS_CONSTANT_OF_AIR = 287.05
"""J/(kg K)."""


@dataclass(frozen=True)
class Place:
    latitude: float
    longitude: float
    elevation: float
    """m."""
    utc_offset: float
    """Hours by which standard time is ahead of UTC."""


@dataclass(frozen=True, eq=False)
class Sun:
    """The sun in the middle of each hour, or of its lit part where the sun rises or sets."""

    zenith: np.ndarray
    """Degrees, with refraction."""
    azimuth: np.ndarray
    """Degrees east of north."""
    extraterrestrial: np.ndarray
    """W/m² above the atmosphere, normal to the rays."""
    lit_share: np.ndarray
    """The share of the hour for which the sun is up."""

    @property
    def cos_zenith(self) -> np.ndarray:
        """0 at night."""
        return np.maximum(np.cos(np.radians(self.zenith)), 0)


@dataclass(frozen=True, eq=False)
class Weather:
    """8760 or 8784 hours in the place's standard time. The first is 00:00 to 01:00 on 1 January."""

    place: Place
    sun: Sun
    temperature: np.ndarray
    """°C."""
    pressure: np.ndarray
    """Pa."""
    ghi: np.ndarray
    """Global horizontal irradiance, W/m²."""
    dni: np.ndarray
    """Direct normal irradiance, W/m²."""
    dhi: np.ndarray
    """Diffuse horizontal irradiance, W/m²."""
    humidity: np.ndarray | None
    """Relative, 0 to 1."""
    wind_speed: np.ndarray | None
    """m/s."""
    wind_height: float
    """m above the ground at which that speed holds."""
    lacks: dict[str, str]
    """For each quantity that is None, the cause and the fix, for the error of whatever needs it."""
    notes: list[str]
    """Warnings for the user."""
    hashes: dict[str, str]
    """SHA-256 of the file, by its path as written in the case."""
    infrared: np.ndarray | None = None
    """Long-wave irradiance from the sky, W/m², with NaN where the file has none."""
