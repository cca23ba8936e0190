"""The simple hourly method of ISO 13790: air, surface and mass joined by five conductances, with one capacity.

Every quantity is per m² of floor. All zones advance together, an hour at a time.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

INNER_AREA = 4.5
"""m² of all inner surfaces."""
AIR_TO_SURFACE = 3.45 * INNER_AREA
"""W/K."""
SURFACE_TO_MASS = 9.1
"""W/K for each m² of mass."""
_MASSES = {
    "very_light": (2.5, 80e3),
    "light": (2.5, 110e3),
    "medium": (2.5, 165e3),
    "heavy": (3.0, 260e3),
    "very_heavy": (3.5, 370e3),
}
"""m² of mass, and J/K."""
_WARM_UP_DAYS = 30
_DAYS_AT_ONCE = 2
"""Few enough for the arrays of a large district to stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Zones:
    """One entry for each variant of each building."""

    building: np.ndarray
    """The column of `Conditions` that applies."""
    opaque: np.ndarray
    """W/K through walls, roof and floor."""
    floor: np.ndarray
    """W/K; the part of `opaque` that leads to the ground."""
    window: np.ndarray
    """W/K."""
    mass_area: np.ndarray
    capacity: np.ndarray
    apertures: np.ndarray
    """Sources by zones: the W that enter for each unit of each of `Conditions.radiation`."""


@dataclass(frozen=True, eq=False)
class Controls:
    """What the use of a building sets in each hour."""

    internal: np.ndarray
    """W of sensible heat."""
    ventilation: np.ndarray
    """W/K."""
    lowest: np.ndarray
    """The air is heated to this; -inf for no heating."""
    highest: np.ndarray
    """The air is cooled to this; inf for no cooling."""
    airing_above: np.ndarray
    """Above this, outdoor air cools free."""
    airing: np.ndarray
    """The most W that it can remove."""
    latent: np.ndarray
    """W that it takes to dry the air."""


@dataclass(frozen=True, eq=False)
class Conditions(Controls):
    """Hours by buildings. Temperatures are in °C."""

    outdoor: np.ndarray
    """Hours by 1."""
    ground: float
    radiation: np.ndarray
    """Hours by buildings by sources."""


def thermal_mass(mass: str | float) -> tuple[float, float]:
    """m² and J/K of a class. A number is kJ/K, and takes its area from the classes on either side."""
    if isinstance(mass, str):
        return _MASSES[mass]
    areas, capacities = zip(*_MASSES.values(), strict=True)
    return float(np.interp(1000 * mass, capacities, areas)), 1000 * mass


def loads(zones: Zones, conditions: Conditions) -> tuple[np.ndarray, np.ndarray]:
    """W of heating and of cooling, hours by zones. The year's last month warms the mass up for its first."""
    hours = len(conditions.outdoor)
    heating, cooling = np.empty((2, hours, len(zones.building)), np.float32)
    mass = np.full(len(zones.building), 20.0)
    for span in (*_spans(max(hours - 24 * _WARM_UP_DAYS, 0), hours), *_spans(0, hours)):
        power, mass = _advance(zones, conditions, span, mass)
        sensible = np.maximum(-power, 0)
        heating[span] = np.maximum(power, 0)
        # A coil dries only while it cools, and takes out no more latent heat than sensible.
        cooling[span] = sensible + np.minimum(sensible, conditions.latent[span][:, zones.building])
    return heating, cooling


def _spans(start: int, end: int) -> Iterator[slice]:
    length = 24 * _DAYS_AT_ONCE
    return (slice(first, min(first + length, end)) for first in range(start, end, length))


def _advance(zones: Zones, conditions: Conditions, span: slice, mass: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The power into the air in each hour, and the temperature of the mass at the end.

    With m the hour's mean of the mass (Crank-Nicolson), s the surface, a the air and e outdoors:

        inertia (m - m_before) = H_em (e - m) + H_ms (s - m) + to_mass
        0 = H_w (e - s) + H_ms (m - s) + H_as (a - s) + to_surface
        0 = H_ve (e - a) + H_as (s - a) + to_air + power

    The first two give s as a linear function of a, so that power = stiffness x (a - the a without any power).
    """

    def hourly(values: np.ndarray) -> np.ndarray:
        return values[span].take(zones.building, axis=1)

    inertia = 2 * zones.capacity / 3600
    h_ms = SURFACE_TO_MASS * zones.mass_area
    h_em = zones.opaque * h_ms / (h_ms - zones.opaque)
    mass_sum = inertia + h_em + h_ms
    mass_by_surface, mass_by_before = h_ms / mass_sum, inertia / mass_sum
    surface_sum = AIR_TO_SURFACE + zones.window + h_ms * (1 - mass_by_surface)
    surface_by_air, surface_by_mass = AIR_TO_SURFACE / surface_sum, h_ms / surface_sum

    outdoor, ventilation = conditions.outdoor[span], hourly(conditions.ventilation)
    to_air = hourly(conditions.internal) / 2
    radiant = to_air + _solar_gains(zones, conditions.radiation[span])
    mass_share = zones.mass_area / INNER_AREA
    surface_share = 1 - mass_share - zones.window / (SURFACE_TO_MASS * INNER_AREA)
    through_floor = zones.floor * h_ms / (h_ms - zones.opaque)
    mass_drive = (
        mass_share * radiant + (h_em - through_floor) * outdoor + through_floor * conditions.ground
    ) / mass_sum
    surface_drive = (surface_share * radiant + zones.window * outdoor) / surface_sum
    stiffness = ventilation + AIR_TO_SURFACE * (1 - surface_by_air)
    air_drive, air_by_surface = (to_air + ventilation * outdoor) / stiffness, AIR_TO_SURFACE / stiffness
    airing, airing_above = hourly(conditions.airing) / stiffness, hourly(conditions.airing_above)
    lowest, highest = hourly(conditions.lowest), hourly(conditions.highest)

    lift = np.empty_like(stiffness)
    for hour in range(len(lift)):
        mass_part = mass_by_before * mass + mass_drive[hour]
        surface_part = surface_by_mass * mass_part + surface_drive[hour]
        floating = air_by_surface[hour] * surface_part + air_drive[hour]
        aired = np.maximum(floating - airing[hour], np.minimum(floating, airing_above[hour]))
        air = np.minimum(np.maximum(aired, lowest[hour]), highest[hour])
        lift[hour] = air - aired
        mass = 2 * (mass_part + mass_by_surface * (surface_part + surface_by_air * air)) - mass
    return lift * stiffness, mass


def _solar_gains(zones: Zones, radiation: np.ndarray) -> np.ndarray:
    return sum(
        radiation[..., source].take(zones.building, axis=1) * each for source, each in enumerate(zones.apertures)
    )
