"""Where the features of a layer are: in longitude and latitude, or else in metres from any origin."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ies_cli.case.map import Places
from ies_cli.errors import InputError
from ies_cli.physics.geodesy import to_metres
from ies_cli.readers.maps.features import Features, with_the_extra

LOCAL, DEGREES = "local", "EPSG:4326"
MAX_STREET_POINTS = 500_000
_AXES = (("longitude", "lon", "lng", "long", "easting", "x"), ("latitude", "lat", "northing", "y"))


@dataclass(frozen=True)
class Located:
    points: np.ndarray
    """A row for each feature, with NaN where it has no place."""
    crs: str
    footprints: np.ndarray
    """m² within each outline, and NaN for a point."""


def is_in_degrees(crs: str) -> bool:
    return bool(re.fullmatch(r"(?i)(EPSG:)?4326|.*CRS84|WGS ?84", crs))


def converted(points: np.ndarray, crs: str) -> np.ndarray:
    """To longitude and latitude, unless they are local."""
    if crs == LOCAL or not len(points):
        return points
    result = points
    if not is_in_degrees(crs):
        with with_the_extra():
            import pyproj
        try:
            result = np.column_stack(pyproj.Transformer.from_crs(crs, DEGREES, always_xy=True).transform(*points.T))
        except pyproj.exceptions.ProjError:
            raise InputError(f"{crs[:60]} is no known coordinate system; write it as in EPSG:25832, or local") from None
    if len(wrong := np.flatnonzero(~np.isnan(points).any(axis=1) & ~(np.abs(result) <= (180, 90)).all(axis=1))):
        system = "longitude and latitude" if is_in_degrees(crs) else crs[:60]
        x, y = points[wrong[0]]
        raise InputError(f"the point ({x:.10g}, {y:.10g}) is not in {system}; name its system, as in crs: EPSG:25832")
    return result


def _system(features: Features) -> str:
    if features.crs is None:
        raise InputError("names no coordinate system; add one, as in crs: EPSG:25832, or crs: local for plain metres")
    return features.crs


def _shapes(features: Features) -> tuple[Any, np.ndarray]:
    import shapely

    assert features.shapes is not None
    crs = _system(features)
    return shapely, shapely.transform(features.shapes, lambda points: converted(points, crs))


def located(features: Features, spec: Places) -> Located | None:
    """An outline stands at its centre. None for a table without coordinates."""
    if features.shapes is None:
        return _in_columns(features, spec)
    shapely, shapes = _shapes(features)
    points, present = np.full((len(shapes), 2), np.nan), shapely.get_num_coordinates(shapes) > 0
    points[present] = shapely.get_coordinates(shapely.centroid(shapes[present]))
    if features.crs != LOCAL and present.any():
        shapes = shapely.transform(shapes, lambda each: to_metres(each, points[present][0]))
    areas = shapely.area(shapes)
    return Located(points, _system(features), np.where(areas > 0, areas, np.nan))


def _in_columns(features: Features, spec: Places) -> Located | None:
    x, y = (
        given or next((name for name in usual if features.find(name) is not None), None)
        for given, usual in zip((spec.x, spec.y), _AXES, strict=True)
    )
    if not (x or y):
        return None
    if not (x and y):
        raise InputError(f"has the coordinate {x or y}, but not the other; name both columns with x and y")
    points = np.column_stack([features.figures(name, spec.decimal) for name in (x, y)])
    crs = features.crs or (DEGREES if x.casefold().startswith(("lon", "lng")) else _system(features))
    return Located(converted(points, crs), crs, np.full(len(points), np.nan))


def street_lines(features: Features) -> list[list[list[float]]]:
    if features.shapes is None:
        raise InputError("is a table; streets are lines in GeoJSON, a GeoPackage or a shapefile")
    shapely, shapes = _shapes(features)
    parts = shapely.get_parts(shapely.get_parts(shapes))
    lines = parts[(shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > 0)]
    if not len(lines):
        raise InputError("has no lines; streets are given by their centre lines")
    if (points := shapely.get_num_coordinates(lines).sum()) > MAX_STREET_POINTS:
        raise InputError(f"has {points:,} points, and the limit is {MAX_STREET_POINTS:,}; clip or simplify it")
    return [shapely.get_coordinates(line).round(9).tolist() for line in lines]
