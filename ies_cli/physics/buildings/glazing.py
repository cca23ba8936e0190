"""How much of the sun passes panes of clear glass at an angle (Duffie and Beckman, chapter 5)."""

import numpy as np

PANES = (1, 2, 3)
_REFRACTIVE_INDEX = 1.526
_EXTINCTION = 0.1
"""Of one pane of 3 mm, straight through."""
_LEAST_U_VALUES = (4.5, 1.0)
"""W/m²K of windows with one pane, and with two."""


def panes_of(u_value: np.ndarray) -> np.ndarray:
    return 1 + (u_value[:, None] < _LEAST_U_VALUES).sum(axis=1)


def passing(incidence: np.ndarray, panes: int) -> np.ndarray:
    """As a share of what passes head on. The angle is in degrees."""
    return _transmittance(np.radians(np.clip(incidence, 0, 90)), panes) / _transmittance(np.zeros(1), panes)


def passing_diffuse(panes: int) -> float:
    """The same for light that comes evenly from all sides."""
    angles = np.arange(90) + 0.5
    return float(np.average(passing(angles, panes), weights=np.sin(np.radians(2 * angles))))


def _transmittance(angle: np.ndarray, panes: int) -> np.ndarray:
    outside, inside = np.cos(angle), np.sqrt(1 - (np.sin(angle) / _REFRACTIVE_INDEX) ** 2)
    # Fresnel's reflectance of one surface, for each polarisation.
    reflected = [
        ((first - _REFRACTIVE_INDEX * second) / (first + _REFRACTIVE_INDEX * second)) ** 2
        for first, second in ((outside, inside), (inside, outside))
    ]
    through_surfaces = np.mean([(1 - each) / (1 + (2 * panes - 1) * each) for each in reflected], axis=0)
    return through_surfaces * np.exp(-panes * _EXTINCTION / inside)
