"""Longitude and latitude as metres east and north of a point close by, on the ellipsoid of WGS 84."""

import numpy as np

_EQUATOR, _ECCENTRICITY_SQUARED = 6_378_137, 0.00669437999014


def _metres_per_degree(latitude: float | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    stretch = 1 - _ECCENTRICITY_SQUARED * np.sin(np.radians(latitude)) ** 2
    east = _EQUATOR / stretch**0.5 * np.cos(np.radians(latitude))
    return np.radians(east), np.radians(_EQUATOR * (1 - _ECCENTRICITY_SQUARED) / stretch**1.5)


def to_metres(degrees: np.ndarray, origin: np.ndarray) -> np.ndarray:
    """Rows of longitude and latitude. Within 10 km of the origin, lengths are true to about 0.1%."""
    east = ((degrees[:, 0] - origin[0] + 180) % 360 - 180) * _metres_per_degree(degrees[:, 1])[0]
    return np.column_stack([east, (degrees[:, 1] - origin[1]) * _metres_per_degree(origin[1])[1]])


def to_degrees(metres: np.ndarray, origin: np.ndarray) -> np.ndarray:
    latitude = origin[1] + metres[:, 1] / _metres_per_degree(origin[1])[1]
    longitude = origin[0] + metres[:, 0] / _metres_per_degree(latitude)[0]
    return np.column_stack([(longitude + 180) % 360 - 180, latitude])
