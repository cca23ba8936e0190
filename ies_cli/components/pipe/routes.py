"""Where pipes could be laid: a graph of candidates between plants, junctions and consumers."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra, minimum_spanning_tree

# A plant so many m from every building is more likely a slip in the coordinates.
FAR = 20_000
Vertex = tuple[str, str]
"""Its kind, which is plant, consumer or junction, and its name."""


@dataclass(frozen=True, eq=False)
class Route:
    start: Vertex
    end: Vertex
    """The consumer, in a service line."""
    path: np.ndarray
    """Rows of metres east and north."""

    @cached_property
    def length(self) -> float:
        return float(np.linalg.norm(np.diff(self.path, axis=0), axis=1).sum())

    def leaving(self, vertex: Vertex) -> "Route":
        return self if self.start == vertex else Route(self.end, self.start, self.path[::-1])


@dataclass(frozen=True, eq=False)
class Run:
    """A route in one direction, as part of one plant's tree."""

    plant: int
    route: int
    start: int
    end: int
    beyond: np.ndarray
    """The vertices that could be fed through it."""


@dataclass(frozen=True, eq=False)
class Candidates:
    routes: list[Route]
    out_of_reach: dict[str, str] = field(default_factory=dict)
    """By consumer, why."""
    notes: list[str] = field(default_factory=list)

    @cached_property
    def vertices(self) -> list[Vertex]:
        return sorted({vertex for route in self.routes for vertex in (route.start, route.end)})

    def numbers_of(self, kind: str) -> list[int]:
        return [number for number, vertex in enumerate(self.vertices) if vertex[0] == kind]

    @cached_property
    def ends(self) -> np.ndarray:
        number = {vertex: position for position, vertex in enumerate(self.vertices)}
        return np.array([[number[route.start], number[route.end]] for route in self.routes], int).reshape(-1, 2)

    def _graph(self, arcs: np.ndarray, weights: np.ndarray | None = None) -> csr_array:
        weights = np.ones(len(arcs)) if weights is None else weights
        return csr_array((weights, tuple(arcs.T)), shape=(len(self.vertices),) * 2)

    def _reached(self, arcs: np.ndarray, start: int) -> np.ndarray:
        reached = np.zeros(len(self.vertices), bool)
        reached[breadth_first_order(self._graph(arcs), start, return_predecessors=False)] = True
        return reached

    def _arcs_for(self, plant: int) -> tuple[np.ndarray, np.ndarray]:
        """Both ways along each route, but not into a plant or out of a consumer or other plant; and their routes."""
        arcs, kinds = np.vstack([self.ends, self.ends[:, ::-1]]), np.array([kind for kind, _ in self.vertices])
        allowed = ((kinds[arcs[:, 0]] == "junction") | (arcs[:, 0] == plant)) & (kinds[arcs[:, 1]] != "plant")
        return arcs[allowed], np.flatnonzero(allowed) % len(self.routes)

    @cached_property
    def runs(self) -> list[Run]:
        """Those that can be part of a tree that ends at consumers."""
        runs, consumers = [], self.numbers_of("consumer")
        for plant in self.numbers_of("plant"):
            arcs, routes = self._arcs_for(plant)
            # The water has to reach a run's start without having passed its end.
            possible = np.zeros(len(arcs), bool)
            for end in np.unique(arcs[:, 1]):
                into = arcs[:, 1] == end
                possible[into] = self._reached(arcs[~into], plant)[arcs[into, 0]]
            arcs, routes = arcs[possible], routes[possible]
            for (start, end), route in zip(arcs.tolist(), routes.tolist(), strict=True):
                if (beyond := self._reached(arcs[arcs[:, 1] != start], end))[consumers].any():
                    runs.append(Run(plant, route, start, end, beyond))
        return runs

    def groups(self) -> np.ndarray:
        """For each route, the number of the connected part that it is in."""
        return connected_components(self._graph(self.ends), directed=False)[1][self.ends[:, 0]]

    def distances_from(self, plant: int) -> np.ndarray:
        arcs, routes = self._arcs_for(plant)
        lengths = np.array([self.routes[number].length for number in routes])
        return dijkstra(self._graph(arcs, lengths + 1e-9), indices=plant)


def straight_candidates(
    plants: Mapping[str, np.ndarray], consumers: Mapping[str, np.ndarray], nearest: int
) -> Candidates:
    """Each consumer is a junction too, with a service line of no length."""
    vertices = [*(("plant", name) for name in plants), *(("junction", name) for name in consumers)]
    points, count = np.array([*plants.values(), *consumers.values()]), len(plants)
    apart = np.linalg.norm(points[:, None] - points, axis=2) + 1e-9
    apart[:count, :count] = np.inf
    np.fill_diagonal(apart, np.inf)
    offered = np.zeros(apart.shape, bool)
    np.put_along_axis(offered, apart.argsort(axis=1, kind="stable")[:, :nearest], True, axis=1)
    offered[count:, count:] |= minimum_spanning_tree(apart[count:, count:]).toarray() > 0
    pairs = np.argwhere(np.triu(offered | offered.T) & np.isfinite(apart))
    routes = [Route(vertices[first], vertices[second], points[[first, second]]) for first, second in pairs]
    routes += [Route(("junction", name), ("consumer", name), np.array([at, at])) for name, at in consumers.items()]
    far = [(name, apart[number].min()) for number, name in enumerate(plants) if apart[number].min() > FAR]
    notes = [f"{name} is {gap / 1000:,.0f} km from the nearest building; check the coordinates" for name, gap in far]
    return Candidates(routes, notes=notes)


def simplified(routes: list[Route]) -> list[Route]:
    """Without dead ends, loops and the longer of two routes side by side, and with no junction that joins just two."""
    at: dict[Vertex, dict[Vertex, Route]] = defaultdict(dict)

    def add(route: Route) -> None:
        rival = at[route.start].get(route.end)
        if route.start != route.end and (rival is None or route.length < rival.length):
            at[route.start][route.end] = at[route.end][route.start] = route

    for route in routes:
        add(route)
    waiting = sorted(at)
    while waiting:
        vertex = waiting.pop()
        neighbours = at.get(vertex, {})
        if vertex[0] != "junction" or len(neighbours) > 2:
            continue
        if len(neighbours) == 2 and any(kind == "consumer" for kind, _ in neighbours):
            continue
        for other in at.pop(vertex, {}):
            del at[other][vertex]
        if len(neighbours) == 2:
            first, second = (route.leaving(vertex) for route in neighbours.values())
            add(Route(first.end, second.end, np.vstack([first.path[::-1], second.path[1:]])))
        waiting += neighbours
    return [route for vertex in sorted(at) for other, route in sorted(at[vertex].items()) if vertex < other]
