"""Water in a pipe: how much heat a bore carries, and what it takes to pump it."""

from math import log10, pi, sqrt

import numpy as np

# Liquid water at about 1 bar, by °C: kg/m³, and dynamic viscosity in mPa s.
_CELSIUS = (0, 10, 20, 40, 60, 80, 100, 120, 140, 160)
_DENSITY = (999.8, 999.7, 998.2, 992.2, 983.2, 971.8, 958.4, 943.1, 926.1, 907.4)
_VISCOSITY = (1.792, 1.306, 1.002, 0.653, 0.466, 0.354, 0.282, 0.232, 0.197, 0.170)
HEAT_CAPACITY = 4.19
"""kJ/(kg K)."""
ROUGHNESS = 5e-5
"""m, of a steel pipe."""


def density(celsius: float) -> float:
    return float(np.interp(celsius, _CELSIUS, _DENSITY))


def velocity(diameter: float, pressure_drop: float, celsius: float) -> float:
    """m/s in a bore of so many m, at so many Pa/m: Darcy-Weisbach with Colebrook-White, which is explicit this way."""
    viscosity = float(np.interp(celsius, _CELSIUS, _VISCOSITY)) / 1000 / density(celsius)
    drive = sqrt(2 * diameter * pressure_drop / density(celsius))
    turbulent = -2 * drive * log10(ROUGHNESS / 3.7 / diameter + 2.51 * viscosity / diameter / drive)
    # Hagen-Poiseuille, for the slowest flows.
    laminar = drive**2 * diameter / 64 / viscosity
    return min(turbulent, laminar) if turbulent > 0 else laminar


def heat_per_volume(supply: float, back: float) -> float:
    """kJ in each m³ that goes round."""
    return density((supply + back) / 2) * HEAT_CAPACITY * abs(supply - back)


def carried_kw(diameter: float, pressure_drop: float, max_velocity: float, supply: float, back: float) -> float:
    speed = min(velocity(diameter, pressure_drop, (supply + back) / 2), max_velocity)
    return speed * pi * diameter**2 / 4 * heat_per_volume(supply, back)
