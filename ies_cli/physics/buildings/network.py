"""A zone's surfaces and layers as a thermal network, after ISO 52016-1, and its exact response over an hour.

Each inner surface passes heat to the air by convection and to the other surfaces by radiation. Behind it, a chain of
nodes leads to the sol-air temperature outside. The network is linear, so it falls apart into modes that each decay by
themselves, and an hour costs a few multiplications. Every quantity is per m² of the zone's floor.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ies_cli.components.building.description import Description
from ies_cli.components.building.elements import Layered, Material, Wall
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.building.uses import given_or
from ies_cli.components.building.zones import ThermalZone
from ies_cli.physics.buildings.fabric import Fabric
from ies_cli.physics.buildings.glazing import PANES, panes_of
from ies_cli.physics.buildings.outdoors import Outdoors

ENVELOPE = ("wall", "roof", "window", "floor")
SURFACES = (*ENVELOPE, "inner")
# W/m²K, from Table 25 of ISO 52016-1.
CONVECTION = {"wall": 2.5, "roof": 5.0, "window": 2.5, "floor": 0.7, "inner": 2.5}
RADIATION = 5.13
OUTSIDE = {"wall": 20 + 4.14, "roof": 20 + 4.14, "window": 7.6 + 4.14, "floor": np.inf}
"""W/m²K of convection and radiation. On smooth glass, Yazdanian and Klems 1994 measured far less convection than the
standard has: this is the mean of windward and leeward at the standard's wind, 4 m/s."""
EMISSIVITY = 0.9
FACADE_SKY = 0.5**1.5
"""A facade's share of a roof's loss to the sky. It sees half the sky, and mostly the warm part near the horizon
(Walton 1983, as in EnergyPlus)."""
INNER_ABSORPTANCE = 0.6
"""Of sunlight, on opaque surfaces."""
WINDOW_REFLECTANCE = 0.2
"""Of diffuse sunlight from inside. The rest of that is lost."""
ALL_SURFACES = 4.5
"""m² that face the rooms, by ISO 13790."""
MASSES = {"very_light": 80, "light": 110, "medium": 165, "heavy": 260, "very_heavy": 370}
"""kJ/K, by the same."""
ACTIVE_LAYER = 0.1
"""m²K/W of the layer that holds `mass`: about that of a plasterboard, and of 10 cm of masonry."""
MOST_NODES = 5
"""Of one element."""
HOUR = 3600
_SLICES = 8
_NO_AREA, _NO_RESISTANCE, _NO_CONDUCTANCE = 1e-9, 0.003, 1e-12


@dataclass(frozen=True, eq=False)
class Response:
    """For each fabric of a zone. The inputs are the rows of `sources`, and last the air's temperature.

    W into the air, over an hour = sum of the modes + direct @ inputs
    modes after that hour        = decay * modes + gain @ inputs
    """

    decay: np.ndarray
    """Fabrics by modes."""
    gain: np.ndarray
    """Fabrics by modes by inputs."""
    direct: np.ndarray
    """Fabrics by inputs."""


def areas_of(building: Description, zone: ThermalZone) -> dict[str, float]:
    geometry, floor_area = geometry_of(building), building.floor_area or 1
    areas = {name: geometry.area(name) / floor_area * zone.density[name] for name in ENVELOPE}
    areas["inner"] = given_or(building.inner_surfaces, ALL_SURFACES - sum(areas.values()))
    return {name: max(area, _NO_AREA) for name, area in areas.items()}


def sources(building: Description, outdoors: Outdoors) -> np.ndarray:
    """Rows of hours: the °C behind each element of the envelope, and the W/m² of window for each count of panes.

    A zone adds one more row, of its radiant gains.
    """
    geometry = geometry_of(building)
    facades = np.array([outdoors.facade((building.rotation + 90 * side) % 360) for side in range(4)])

    def mean_by(areas: Sequence[float]) -> np.ndarray:
        return np.tensordot(np.array(areas) / (sum(areas) or 1), facades, 1)

    to_sky = EMISSIVITY * outdoors.loss_to_sky
    absorbed = {
        "wall": building.wall.absorptance * mean_by(geometry.walls)[0] - FACADE_SKY * to_sky,
        "roof": building.roof.absorptance * outdoors.on_roof - to_sky,
        "window": -FACADE_SKY * to_sky,
    }
    sol_air = [outdoors.temperature + watts / OUTSIDE[name] for name, watts in absorbed.items()]
    ground = np.full_like(to_sky, outdoors.temperature.mean())
    return np.vstack([*sol_air, ground, (1 - building.window.shading) * mean_by(geometry.windows)[1:]])


def response_of(building: Description, zone: ThermalZone, fabrics: Sequence[Fabric]) -> Response:
    areas = areas_of(building, zone)
    wall, roof, window, shgc = np.array(fabrics, float).T
    u_values = {"wall": wall, "roof": roof, "window": window, "floor": np.full_like(wall, building.floor.u_value)}
    links, capacities = _links(building, areas, u_values)

    # Nodes: those that hold heat; the surfaces and their mean; then the temperatures that are given.
    names = [*capacities, *SURFACES, "mean", *(f"behind {name}" for name in ENVELOPE), "air"]
    place, held, free = {name: at for at, name in enumerate(names)}, len(capacities), names.index("mean") + 1
    flows = np.zeros((len(fabrics), len(names), len(names)))
    for one, other, conductance in links:
        for first, second in ((place[one], place[other]), (place[other], place[one])):
            flows[:, first, first] -= conductance
            flows[:, first, second] += conductance
    gains = np.zeros((len(fabrics), len(names), len(PANES) + 1))
    sunlight = areas["window"] * shgc[:, None] * (panes_of(window)[:, None] == PANES)
    for name, share in _absorbed_sunlight(areas).items():
        gains[:, place[name], :-1] = share * sunlight
        gains[:, place[name], -1] = areas[name] / sum(areas.values())
    # The W into each node, for each temperature and each gain.
    flows = np.concatenate([flows[..., :-1], gains, flows[..., -1:]], axis=2)

    massless = np.arange(held, free)
    rest = np.delete(flows, massless, axis=2)
    rest -= flows[..., massless] @ np.linalg.solve(flows[:, massless[:, None], massless], rest[:, massless])
    return _over_an_hour(rest[:, :held], rest[:, -1], np.array(list(capacities.values())))


def _links(
    building: Description, areas: dict[str, float], u_values: dict[str, np.ndarray]
) -> tuple[list[tuple[str, str, np.ndarray | float]], dict[str, float]]:
    """W/K between nodes, and the J/K of those that hold heat."""
    links: list[tuple[str, str, np.ndarray | float]] = []
    capacities: dict[str, float] = {}
    mass = MASSES[building.mass] if isinstance(building.mass, str) else building.mass
    spread = 1000 * mass / (sum(areas.values()) - areas["window"])
    for name, area in areas.items():
        links += [(name, "air", CONVECTION[name] * area), (name, "mean", RADIATION * area)]
        element = getattr(building, name, None)
        if isinstance(element, Layered) and element.layers:
            nodes, depth = lumped(element.layers), sum(each.resistance for each in element.layers)
        else:
            # One node a third of the way in takes up slow swings as the whole layer would.
            nodes, depth = [(ACTIVE_LAYER / 3, spread)] * (name != "window"), ACTIVE_LAYER
        labels = [name, *(f"{name} {number}" for number in range(len(nodes)))]
        capacities |= {label: area * capacity for label, (_, capacity) in zip(labels[1:], nodes, strict=True)}
        places: list[np.ndarray | float] = [0, *(at for at, _ in nodes)]
        if name in u_values:
            films = element.films if isinstance(element, Layered) else Wall.films
            whole = np.maximum(1 / np.maximum(u_values[name], _NO_CONDUCTANCE) - films, _NO_RESISTANCE)
            # What a U-value has beyond the layers is insulation on the outside. Less makes each layer thinner.
            places = [at * np.minimum(whole / depth, 1) for at in places]
            places.append(whole + 1 / OUTSIDE[name])
            labels.append(f"behind {name}")
        links += [
            (*ends, area / (far - near)) for ends, (near, far) in zip(pairwise(labels), pairwise(places), strict=True)
        ]
    return links, capacities


def lumped(layers: Sequence[Material]) -> list[tuple[float, float]]:
    """A few nodes, each with its m²K/W from the inner surface and its J/m²K. Those that settle fastest are merged."""
    nodes, depth = [], 0.0
    for layer in reversed(layers):
        capacity = layer.thickness * layer.density * layer.specific_heat / _SLICES
        nodes += [(depth + layer.resistance * (at + 0.5) / _SLICES, capacity) for at in range(_SLICES) if capacity]
        depth += layer.resistance
    while len(nodes) > MOST_NODES:
        seconds = [(far - near) / (1 / one + 1 / other) for (near, one), (far, other) in pairwise(nodes)]
        at = seconds.index(min(seconds))
        (near, one), (far, other) = nodes[at : at + 2]
        nodes[at : at + 2] = [((near * one + far * other) / (one + other), one + other)]
    return nodes


def _absorbed_sunlight(areas: dict[str, float]) -> dict[str, float]:
    """The share that each surface takes. It falls on the floors, and what they reflect falls everywhere."""
    ground = min(areas["floor"], 1)
    first = {"floor": INNER_ABSORPTANCE * ground, "inner": INNER_ABSORPTANCE * min(areas["inner"], 1 - ground)}
    taken = {name: area * INNER_ABSORPTANCE for name, area in areas.items()} | {"window": 0}
    reflected = (1 - sum(first.values())) / (sum(taken.values()) + (1 - WINDOW_REFLECTANCE) * areas["window"])
    return {name: first.get(name, 0) + reflected * each for name, each in taken.items()}


def _over_an_hour(into_nodes: np.ndarray, into_air: np.ndarray, capacities: np.ndarray) -> Response:
    """Both have the W for each node's temperature, and then for each input, which holds for the hour."""
    held, scale = len(capacities), capacities**-0.5
    rates, shapes = np.linalg.eigh(-into_nodes[..., :held] * scale * scale[:, None])
    shapes *= scale[:, None]
    # The W that each mode gives the air once it has settled, for each input.
    weights = np.einsum("fn,fnm->fm", into_air[:, :held], shapes) / rates
    settled = weights[..., None] * (shapes.transpose(0, 2, 1) @ into_nodes[..., held:])
    lost = -np.expm1(-rates * HOUR)
    # Of a mode's distance from there at the start of an hour, this share is the hour's mean.
    mean = (lost / (rates * HOUR))[..., None]
    return Response(1 - lost, settled * mean * lost[..., None], into_air[:, held:] + (settled * (1 - mean)).sum(axis=1))
