"""How a building is used and controlled in each hour, per m² of floor."""

from dataclasses import dataclass

import numpy as np

from ies_cli.case.series.season import season_dates
from ies_cli.components.building.description import Conditioning, Description, Week
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.building.uses import SETBACK, Days, given_or, set_points, use_of
from ies_cli.physics.buildings.outdoors import Outdoors, moisture
from ies_cli.physics.buildings.zone import Controls

SENSIBLE_HEAT, LATENT_HEAT = 75, 45
"""W a person."""
AIR_HEAT, WATER_HEAT, VAPOUR_HEAT = 1006, 4186, 2.45e6
"""J/kgK, J/kgK and J/kg."""
HOT_WATER_CELSIUS = 55
# A set point that jumps would ask for a peak that no plant is sized for, so each is approached along a ramp.
_RECOVERY_HOURS = 4
_SEASON_RAMP_HOURS, _SEASON_RAMP_KELVIN = 72, 10


@dataclass(frozen=True, eq=False)
class Operation(Controls):
    appliances: np.ndarray
    """W."""
    hot_water: np.ndarray
    """W."""


def operation_of(building: Description, outdoors: Outdoors) -> Operation:
    use, air = use_of(building), building.ventilation
    area_each = building.people.area_each or use.area_each
    people = _hourly(building.people.schedule, use.people, outdoors) / area_each
    power = given_or(building.appliances.power, use.power)
    appliances = power * _hourly(building.appliances.schedule, use.appliances, outdoors)
    one_air_change = outdoors.air_density * geometry_of(building).storey_height / 3600
    leaks = air.infiltration * one_air_change
    fresh = outdoors.air_density * given_or(air.fresh_air, use.fresh_air) / 1000 * people

    heating, cooling = set_points(building)
    lowest = heating - _allowance(building.heating or None, heating, people > 0, outdoors)
    highest = cooling + _allowance(building.cooling or None, cooling, people > 0, outdoors)
    airing = air.free_cooling * one_air_change * AIR_HEAT * np.maximum(cooling - outdoors.temperature, 0) * (people > 0)
    latent = np.zeros_like(people)
    if building.cooling and building.cooling.humidity < 1 and outdoors.moisture is not None:
        excess = outdoors.moisture - moisture(cooling, building.cooling.humidity, outdoors.pressure)
        latent = np.maximum(VAPOUR_HEAT * (leaks + fresh) * excess + LATENT_HEAT * people, 0)
        airing = np.where((excess > 0) & np.isfinite(highest), 0, airing)
    return Operation(
        appliances=appliances,
        hot_water=_hot_water(building, outdoors) / area_each,
        internal=appliances + SENSIBLE_HEAT * people,
        ventilation=AIR_HEAT * (leaks + (1 - air.heat_recovery) * fresh),
        lowest=lowest,
        highest=highest,
        airing_above=np.full_like(people, cooling),
        airing=airing,
        latent=latent,
    )


def _hourly(schedule: float | Week | None, default: Days, outdoors: Outdoors) -> np.ndarray:
    if schedule is None:
        days = [[day[max(start for start in day if start <= hour)] for hour in range(24)] for day in default]
    elif isinstance(schedule, Week):
        days = [schedule.weekday, schedule.weekend or schedule.weekday]
    else:
        days = [[schedule] * 24] * 2
    return np.array(days, float)[outdoors.is_weekend.astype(int)].ravel()


def _hot_water(building: Description, outdoors: Outdoors) -> np.ndarray:
    """W a person."""
    if not building.hot_water:
        return np.zeros_like(outdoors.temperature)
    use = use_of(building)
    drawn = _hourly(building.hot_water.schedule, use.hot_water, outdoors)
    litres = given_or(building.hot_water.litres, use.litres) * drawn / (drawn.reshape(-1, 24).sum(axis=1).max() or 1)
    return litres / 3600 * WATER_HEAT * (HOT_WATER_CELSIUS - outdoors.mains_water())


def _allowance(service: Conditioning | None, set_point: float, occupied: np.ndarray, outdoors: Outdoors) -> np.ndarray:
    """K by which the air may stray from the set point."""
    if service is None:
        return np.full(len(occupied), np.inf)
    setback = SETBACK if service.setback is None else abs(service.setback - set_point)
    allowance = setback * _hours_since(occupied[::-1], _RECOVERY_HOURS)[::-1] / _RECOVERY_HOURS
    if service.season is None:
        return allowance
    season, dates = season_dates(service.season), outdoors.calendar.dates
    off = np.repeat([date not in season for date in zip(dates.month, dates.day, strict=True)], 24)
    starting = 1 - _hours_since(off, _SEASON_RAMP_HOURS) / _SEASON_RAMP_HOURS
    return np.where(off, np.inf, np.maximum(allowance, _SEASON_RAMP_KELVIN * starting))


def _hours_since(holds: np.ndarray, most: int) -> np.ndarray:
    """Hours since the condition last held, up to `most`. The year wraps around."""
    hours = np.arange(-most, len(holds))
    last = np.maximum.accumulate(np.where(holds[hours], hours, -most))
    return np.minimum(hours - last, most)[most:]
