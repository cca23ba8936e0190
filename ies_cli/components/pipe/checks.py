"""Rules that join the keys of pipes with buildings and positions."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from ies_cli.case.carriers import COLD, HEAT
from ies_cli.case.schema import Case
from ies_cli.errors import Fault, did_you_mean

MAX_PLANTS = 20


def consumers(case: Case, name: str) -> dict[str, bool]:
    """The nodes that a network may serve, and whether each has to connect."""
    pipes, wishes = case.pipes[name], defaultdict(set)
    for building in case.buildings.values():
        if pipes.carrier in building.carriers and building.node not in pipes.plants:
            wishes[building.node].add(building.connect)
    return {
        node: True in wishes[node] or pipes.connect == "all" for node in sorted(wishes) if False not in wishes[node]
    }


def faults(case: Case) -> Iterator[Fault]:
    served: dict[str, str] = {}
    for name, pipes in case.pipes.items():
        if served.setdefault(pipes.carrier, name) != name:
            message = f"{served[pipes.carrier]} has this carrier too; list all plants under one network"
            yield Fault(message, ("pipes", name, "carrier"))
        if len(pipes.plants) > MAX_PLANTS:
            yield Fault(f"has {len(pipes.plants)} plants, and the limit is {MAX_PLANTS}", ("pipes", name, "plants"))
        if name in case.technologies or name in case.links:
            yield Fault("is the name of a technology or a link too; rename one", ("pipes", name))
    wishes: dict[str, tuple[str, bool]] = {}
    for name, building in case.buildings.items():
        if building.connect is not None:
            first, wish = wishes.setdefault(building.node, (name, building.connect))
            if wish != building.connect:
                message = f"{first} says otherwise, and the buildings of one node connect together"
                yield Fault(message, ("buildings", name, "connect"))


def global_faults(case: Case) -> Iterator[Fault]:
    for name, pipes in case.pipes.items():
        for plant in sorted(set(pipes.plants) - set(case.positions)):
            yield Fault(f"{plant} has no position; {did_you_mean(plant, case.positions)}", ("pipes", name, "plants"))
        demanded = sorted({carrier for building in case.buildings.values() for carrier in building.carriers})
        if pipes.carrier not in demanded:
            message = f"no building has a demand for {pipes.carrier}; {did_you_mean(pipes.carrier, demanded)}"
            yield Fault(message, ("pipes", name, "carrier"))
    if case.positions and all(position.x is None for position in case.positions.values()):
        for number, street in enumerate(case.streets):
            if any(abs(east) > 180 or abs(north) > 90 for east, north in street):
                yield Fault("the positions are in degrees, so give [longitude, latitude]", ("streets", number))


def doubts(case: Case) -> Iterator[Fault]:
    for name, pipes in case.pipes.items():
        is_warm = pipes.supply_temperature > pipes.return_temperature
        if pipes.carrier in (COLD if is_warm else HEAT):
            temperatures = f"{pipes.supply_temperature:g} °C out and {pipes.return_temperature:g} °C back"
            message = f"is sized for {temperatures}, which is no {pipes.carrier}; set both temperatures"
            yield Fault(message, ("pipes", name, "supply_temperature"))
        for one, other in combinations(sorted(set(pipes.plants) & set(case.positions)), 2):
            if case.positions[one] == case.positions[other]:
                message = f"{one} and {other} are at one place, but never feed the same pipe; make them one node"
                yield Fault(message, ("pipes", name, "plants"))
    carriers = {pipes.carrier for pipes in case.pipes.values()}
    for name, building in case.buildings.items():
        if building.connect and carriers.isdisjoint(building.carriers):
            yield Fault("has no effect, as no `pipes` carry what it needs", ("buildings", name, "connect"))


def refusals(case: Case, study: str) -> Iterator[Fault]:
    for name in case.pipes if study == "coordinate" else ():
        yield Fault(
            "a network of pipes is planned as a whole, so no area can size it alone; use links", ("pipes", name)
        )
