"""What a network offers in a case: its candidates, what each diameter carries, and the peaks behind it."""

import json
from functools import lru_cache

import numpy as np

from ies_cli.case.schema import Case
from ies_cli.components.link.places import Frame
from ies_cli.components.pipe.checks import consumers
from ies_cli.components.pipe.routes import Candidates, straight_candidates
from ies_cli.components.pipe.schema import Pipes
from ies_cli.physics.hydraulics import carried_kw
from ies_cli.profiles.year import Year
from ies_cli.readers.maps.features import with_the_extra


def candidates_of(case: Case, name: str) -> Candidates:
    pipes, frame = case.pipes[name], Frame(case)
    plants, served = (
        {node: frame.nodes[node].tolist() for node in nodes if node in frame.nodes}
        for nodes in (sorted(pipes.plants), consumers(case, name))
    )
    streets = [frame.metres(street).tolist() for street in case.streets]
    return _candidates(json.dumps([plants, served, streets]), pipes.tolerance, pipes.max_service_length, pipes.nearest)


@lru_cache(8)
def _candidates(places: str, tolerance: float, max_service_length: float, nearest: int) -> Candidates:
    """A study makes its inputs many times over, on one map."""
    *nodes, streets = json.loads(places)
    plants, served = ({name: np.array(point) for name, point in each.items()} for each in nodes)
    if not (plants and served):
        return Candidates([])
    if not (lines := [line for line in map(np.array, streets) if np.ptp(line, axis=0).any()]):
        return straight_candidates(plants, served, nearest)
    with with_the_extra():
        from ies_cli.components.pipe.streets import street_candidates
    return street_candidates(lines, plants, served, tolerance, max_service_length)


def capacities(pipes: Pipes) -> dict[str, float]:
    """kW by diameter."""
    limits = pipes.pressure_drop, pipes.max_velocity, pipes.supply_temperature, pipes.return_temperature
    return {name: carried_kw(pipes.bore(name), *limits) for name in pipes.diameters}


def peaks(case: Case, year: Year, carrier: str) -> dict[str, float]:
    """By node, the most kW that its buildings draw in any step of the year and any scenario, before any retrofit."""
    by_node: dict[str, list[str]] = {}
    for name, building in case.buildings.items():
        if ("buildings", name, "demand", carrier) in year.base:
            by_node.setdefault(building.node, []).append(name)

    def values(scenario: int, *path: str) -> np.ndarray:
        if path not in year.base:
            return np.ones(1)
        profile, factor = year.profile(path, scenario)
        return profile.values * factor

    def peak(names: list[str], scenario: int) -> float:
        demand = sum(values(scenario, "buildings", name, "demand", carrier) for name in names)
        return float(np.max(demand / values(scenario, "carriers", carrier, "distribution_efficiency")))

    return {node: max(peak(names, each) for each in range(len(year.scenarios))) for node, names in by_node.items()}
