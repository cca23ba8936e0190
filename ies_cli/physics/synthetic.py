"""A year drawn from monthly normals. Spells of cloud, warmth and wind are random; the monthly means are exact."""

from calendar import month_name
from itertools import accumulate

import numpy as np
from pvlib.atmosphere import alt2pres
from scipy.special import expit, log_ndtr

from ies_cli.case.site import Climate
from ies_cli.errors import InputError
from ies_cli.physics.clock import standard_offset
from ies_cli.physics.sun import split_global, sun_path
from ies_cli.physics.weather import Place, Sun, Weather

_HOURS_IN_MONTH = 24 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_MONTH = np.repeat(np.arange(12), _HOURS_IN_MONTH)
_HOUR = np.arange(8760) + 0.5
_CLEAREST_MONTH = 0.85
"""The greatest share of the sunlight above the atmosphere that a month may receive."""
_TWILIGHT = 0.1
"""kWh/m² a day that normals may show beyond that, near the polar night."""
_NOTE = (
    "the weather is synthetic, drawn from monthly normals, and its extremes are not the site's; "
    "use a weather file before you rely on peak sizes"
)
_NO_WIND = "needs the site's wind; add wind_speed, the mean in m/s at 10 m, to site.weather"


def synthetic_year(climate: Climate, timezone: str | None) -> Weather:
    utc_offset, doubts = standard_offset(None, climate.longitude, timezone)
    place = Place(climate.latitude, climate.longitude, climate.elevation, utc_offset)
    sun = sun_path(place, len(_HOUR))
    # Unlike the newer generators, this one draws the same numbers in every release of numpy.
    random = np.random.RandomState(climate.seed)
    sunny = _daily_spells(random, persistence=0.35)
    ghi = _global_irradiance(climate, sun, 1.5 * sunny + 0.7 * _noise(random, len(_HOUR), persistence=0.7))
    dni, dhi = split_global(ghi, sun)
    cycle = _daily_cycle(_HOUR - utc_offset + climate.longitude / 15)
    swing = cycle * _scaled_to(climate.daily_range, 0.5 + expit(1.5 * sunny))
    temperature = _temperature(climate.temperature, swing, _daily_spells(random, persistence=0.6))
    damp = 0.4 * _daily_spells(random, persistence=0.5) - 0.4 * sunny - 0.18 * swing
    humidity = _shares_with_means(np.array(climate.humidity), damp, np.ones(len(_HOUR)))
    gusty = _noise(random, len(_HOUR), persistence=0.92)
    return Weather(
        place=place,
        sun=sun,
        temperature=temperature,
        pressure=np.full(len(_HOUR), alt2pres(climate.elevation)),
        ghi=ghi,
        dni=dni,
        dhi=dhi,
        humidity=humidity,
        wind_speed=None if climate.wind_speed is None else _wind_speed(climate.wind_speed, gusty, cycle),
        wind_height=10,
        lacks={"wind_speed": _NO_WIND} if climate.wind_speed is None else {},
        notes=[_NOTE, *doubts],
        hashes={},
    )


def _monthly_means(hourly: np.ndarray) -> np.ndarray:
    return np.bincount(_MONTH, hourly) / _HOURS_IN_MONTH


def _scaled_to(means: list[float], shape: np.ndarray) -> np.ndarray:
    return shape * (means / _monthly_means(shape))[_MONTH]


def _noise(random: np.random.RandomState, count: int, persistence: float) -> np.ndarray:
    """Standard normal values, each correlated with the one before by `persistence`."""
    fresh = (1 - persistence**2) ** 0.5
    draws = random.standard_normal(count).tolist()
    return np.array(list(accumulate(draws, lambda last, draw: persistence * last + fresh * draw)))


def _daily_spells(random: np.random.RandomState, persistence: float) -> np.ndarray:
    """An hourly line through one value a day. Each month has mean 0 and deviation 1, so that no seed is a freak."""
    spells = np.repeat(_noise(random, 365, persistence), 24)
    spells -= _monthly_means(spells)[_MONTH]
    spells /= np.sqrt(_monthly_means(spells**2))[_MONTH]
    return np.interp(_HOUR, _HOUR[12::24], spells[::24], period=len(_HOUR))


def _daily_cycle(solar_hour: np.ndarray) -> np.ndarray:
    """From -0.5 at 05:30 to 0.5 at 14:30 solar time, along two half cosines."""
    return -0.5 * np.cos(np.pi * np.interp((solar_hour - 5.5) % 24, [0, 9, 24], [0, 1, 2]))


def _shares_with_means(means: np.ndarray, log_odds: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Shares from 0 to 1, their log-odds shifted by bisection until share x weight has each month's mean."""
    shift = np.zeros(12)
    for step in 20 * 0.5 ** np.arange(45):
        shift += np.where(_monthly_means(expit(log_odds + shift[_MONTH]) * weights) < means, step, -step)
    return expit(log_odds + shift[_MONTH])


def _global_irradiance(climate: Climate, sun: Sun, clear: np.ndarray) -> np.ndarray:
    """W/m²: a cloudless sky, dimmed by the hour."""
    above_air = sun.extraterrestrial * sun.cos_zenith * sun.lit_share
    most = _CLEAREST_MONTH * _monthly_means(above_air) * 24 / 1000
    for month, given in enumerate(climate.irradiation):
        if given > most[month] + _TWILIGHT:
            raise InputError(
                f"irradiation is {given:g} in {month_name[month + 1]}, but the clearest sky at latitude "
                f"{climate.latitude:g} gives {most[month]:.1f}; write kWh/m² a day (MJ / 3.6, or a month's sum / its "
                "days), and a latitude in the south as negative"
            )
    means = np.minimum(climate.irradiation, most) * 1000 / 24
    # A low sun shines through more air.
    cloudless = above_air * (0.55 + 0.26 * np.sqrt(sun.cos_zenith))
    # Deserts and mountains have a clearer sky than that.
    cloudless *= np.maximum(1, 1.08 * means / np.maximum(_monthly_means(cloudless), 1e-9))[_MONTH]
    overcast = cloudless * np.minimum(0.1, 0.5 * means / np.maximum(_monthly_means(cloudless), 1e-9))[_MONTH]
    span = cloudless - overcast
    return overcast + span * _shares_with_means(means - _monthly_means(overcast), clear, span)


def _temperature(means: list[float], swing: np.ndarray, warm: np.ndarray) -> np.ndarray:
    """°C: the daily swing and warm and cold spells, on a seasonal line without steps that restores the means."""
    # Days differ little in the tropics, and most in the winter of a place with strong seasons.
    spread = np.minimum(0.8 + 0.05 * np.ptp(means) + 0.08 * (max(means) - np.array(means)), 5.5)
    middles = np.cumsum(_HOURS_IN_MONTH) - _HOURS_IN_MONTH / 2
    tents = np.array([np.interp(_HOUR, middles, peak, period=len(_HOUR)) for peak in np.eye(12)])
    departure = swing + 3 * np.tanh(warm / 3) * (spread @ tents)
    heights = np.linalg.solve(np.transpose([_monthly_means(tent) for tent in tents]), means - _monthly_means(departure))
    return departure + heights @ tents


def _wind_speed(means: list[float], gusty: np.ndarray, cycle: np.ndarray) -> np.ndarray:
    """m/s: Rayleigh-distributed, and stronger in the afternoon."""
    return _scaled_to(means, np.sqrt(-log_ndtr(-gusty)) * (1 + 0.3 * cycle))
