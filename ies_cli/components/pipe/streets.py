"""Candidates along streets: crossings are joined, loose ends too, and each node gets a line to the nearest street."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from ies_cli.components.pipe.routes import Candidates, Route, Vertex, simplified
from ies_cli.formatting import number, some_of

# Points closer than so many m are one.
SAME_POINT = 0.05


def _junction(point: np.ndarray) -> Vertex:
    return "junction", "{:012.2f} {:012.2f}".format(*point.round(2) + 0.0)


class _Streets:
    def __init__(self, routes: list[Route]) -> None:
        self.routes, self.lines = routes, np.array([shapely.LineString(route.path) for route in routes])
        self.groups, self.index = Candidates(routes).groups(), shapely.STRtree(self.lines)
        self.taps: dict[int, list[float]] = defaultdict(list)

    def tap(self, street: int, point: np.ndarray) -> np.ndarray:
        """The point of a street that is nearest. The street is split there."""
        line, taps = self.lines[street], self.taps[street]
        along = line.project(shapely.Point(point))
        taps.append(next((each for each in (0, line.length, *taps) if abs(each - along) < SAME_POINT), along))
        return shapely.get_coordinates(line.interpolate(taps[-1]))[0]

    def split(self, among: np.ndarray | None = None) -> list[Route]:
        routes = []
        for street in range(len(self.lines)) if among is None else np.flatnonzero(among).tolist():
            line = self.lines[street]
            for start, end in pairwise(sorted({0, line.length, *self.taps[street]})):
                routes.append(_between_junctions(shapely.get_coordinates(substring(line, start, end))))
        return routes

    def nearest(self, point: np.ndarray, among: np.ndarray) -> tuple[int, float]:
        distances = np.where(among, shapely.distance(self.lines, shapely.Point(point)), np.inf)
        return int(distances.argmin()), float(distances.min())


def _between_junctions(path: np.ndarray) -> Route:
    return Route(_junction(path[0]), _junction(path[-1]), path)


def _joined(lines: Sequence[np.ndarray], tolerance: float) -> _Streets:
    """Each loose end is joined to the nearest street of every connected part within the tolerance."""
    noded = shapely.get_parts(shapely.unary_union([shapely.LineString(line) for line in lines]))
    streets = _Streets([_between_junctions(shapely.get_coordinates(line)) for line in noded])
    meeting, joints = Counter(end for route in streets.routes for end in (route.start, route.end)), []
    for route in streets.routes:
        for vertex, point in ((route.start, route.path[0]), (route.end, route.path[-1])):
            if meeting[vertex] > 1:
                continue
            close = streets.index.query(shapely.Point(point), "dwithin", max(tolerance, SAME_POINT))
            close = close[np.lexsort([close, shapely.distance(streets.lines[close], shapely.Point(point))])]
            joined = set()
            for other in close.tolist():
                touches = {route.start, route.end} & {streets.routes[other].start, streets.routes[other].end}
                # A stub that overshoots a crossing has been joined there already.
                is_stub = touches and (route.length <= 2 * tolerance or streets.routes[other] is route)
                if not is_stub and streets.groups[other] not in joined:
                    joined.add(streets.groups[other])
                    joints.append(_between_junctions(np.array([point, streets.tap(other, point)])))
    return _Streets([route for route in streets.split() + joints if route.length > 0])


def street_candidates(
    lines: Sequence[np.ndarray],
    plants: Mapping[str, np.ndarray],
    consumers: Mapping[str, np.ndarray],
    tolerance: float,
    max_service_length: float,
) -> Candidates:
    streets = _joined(lines, tolerance)
    every, routes, notes = np.ones(len(streets.lines), bool), [], []
    fed = ~every
    for name, point in plants.items():
        street, distance = streets.nearest(point, every)
        fed = fed | (streets.groups == streets.groups[street])
        tap = streets.tap(street, point)
        routes.append(Route(("plant", name), _junction(tap), np.array([point, tap])))
        notes += [f"{name} is {number(distance)} m from the nearest street"] * (distance > max_service_length)
    out_of_reach, passed_over = {}, []
    for name, point in consumers.items():
        (street, distance), (closest, least) = streets.nearest(point, fed), streets.nearest(point, every)
        if distance <= max_service_length:
            tap = streets.tap(street, point)
            routes.append(Route(_junction(tap), ("consumer", name), np.array([tap, point])))
            passed_over += [name] * (not fed[closest])
        elif least > max_service_length:
            out_of_reach[name] = f"no street is within the max_service_length of {max_service_length:g} m"
        else:
            own = shapely.union_all(streets.lines[streets.groups == streets.groups[closest]])
            gap = number(shapely.distance(streets.lines[fed], own).min())
            out_of_reach[name] = f"the street ends {gap} m short of those from a plant; mend it, or raise tolerance"
    if passed_over:
        notes.append(f"the nearest street of {some_of(passed_over)} leads to no plant, so a further one serves instead")
    routes += streets.split(fed)
    return Candidates(_numbered(simplified(routes), plants), out_of_reach, notes)


def _numbered(routes: list[Route], plants: Mapping[str, np.ndarray]) -> list[Route]:
    """Junctions are named J1, J2 and so on, by their distance from the first plant."""
    origin = next(iter(plants.values()))
    points = {end: route.path[at] for route in routes for end, at in ((route.start, 0), (route.end, -1))}
    order = sorted(
        (round(float(np.linalg.norm(at - origin)), 2), end) for end, at in points.items() if end[0] == "junction"
    )
    taken = {name.rstrip("0123456789") for kind, name in points if kind != "junction"}
    prefix = next(each for each in ("J", "junction ", "junction no. ") if each not in taken or "." in each)
    names = {end: ("junction", f"{prefix}{position}") for position, (_, end) in enumerate(order, start=1)}
    return [Route(names.get(route.start, route.start), names.get(route.end, route.end), route.path) for route in routes]
