"""Where the sun stands, and what it casts on a plane."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pvlib import irradiance, solarposition

from ies_cli.physics.weather import Place, Sun, Weather

_YEAR_OF_LENGTH = {8760: 2022, 8784: 2020}
"""A typical year mixes months of many years. The sun's path differs too little between years to matter."""


def sun_path(place: Place, hours: int) -> Sun:
    start = pd.Timestamp(f"{_YEAR_OF_LENGTH[hours]}-01-01", tz="UTC")

    def position(local_hours: np.ndarray) -> pd.DataFrame:
        times = start + pd.to_timedelta(np.rint((local_hours - place.utc_offset) * 3600).astype(int), unit="s")
        return solarposition.ephemeris(times, place.latitude, place.longitude)

    elevation = position(np.arange(hours + 1))["apparent_elevation"].to_numpy()
    before, after = elevation[:-1], elevation[1:]
    lit_share = (np.maximum(before, 0) + np.maximum(after, 0)) / (abs(before) + abs(after))
    middle = np.where(after > before, 1 - lit_share / 2, lit_share / 2)
    sun = position(np.arange(hours) + np.where(lit_share > 0, middle, 0.5))
    extraterrestrial = irradiance.get_extra_radiation(days_of_year(hours))
    return Sun(sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy(), extraterrestrial, lit_share)


def days_of_year(hours: int) -> np.ndarray:
    return np.arange(hours) // 24 + 1


def split_global(ghi: np.ndarray, sun: Sun) -> tuple[np.ndarray, np.ndarray]:
    """Direct normal and diffuse horizontal irradiance from global, all in W/m², by `pvlib.irradiance.erbs`."""
    parts = irradiance.erbs(ghi, sun.zenith, days_of_year(len(ghi)))
    return parts["dni"], parts["dhi"]


@dataclass(frozen=True, eq=False)
class PlaneIrradiance:
    direct: np.ndarray
    """W/m²."""
    diffuse: np.ndarray
    """From the sky and the ground, W/m²."""
    incidence: np.ndarray
    """Degrees between the rays and the plane's normal."""


def facing(weather: Weather, tilt: float | None, azimuth: float | None, steepest: float) -> tuple[float, float]:
    """Tilt and azimuth. By default a panel leans towards the equator by the latitude."""
    latitude = weather.place.latitude
    return (
        min(max(abs(latitude), 10), steepest) if tilt is None else tilt,
        (180 if latitude >= 0 else 0) if azimuth is None else azimuth,
    )


def plane_irradiance(weather: Weather, tilt: float, azimuth: float, albedo: float) -> PlaneIrradiance:
    """Sunlight on a plane, with the sky of `pvlib.irradiance.perez_driesse`. Angles are in degrees."""
    sun = weather.sun
    incidence = irradiance.aoi(tilt, azimuth, sun.zenith, sun.azimuth)
    sun_is_up = sun.zenith < 90
    direct = np.where(sun_is_up, weather.dni * np.maximum(np.cos(np.radians(incidence)), 0), 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        sky = irradiance.perez_driesse(
            tilt, azimuth, weather.dhi, weather.dni, sun.extraterrestrial, sun.zenith, sun.azimuth
        )
    # That model needs a sun, so twilight comes evenly from the whole sky.
    sky = np.where(sun_is_up & (weather.dhi > 0), sky, irradiance.isotropic(tilt, weather.dhi))
    return PlaneIrradiance(direct, sky + irradiance.get_ground_diffuse(tilt, weather.ghi, albedo), incidence)
