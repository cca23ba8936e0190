"""Whether every demand can be supplied, and every carrier has a source and a use."""

from collections.abc import Iterator

from ies_cli.case.carriers import ELECTRICITY, GAS
from ies_cli.case.schema import Case
from ies_cli.components.building.schema import Building
from ies_cli.components.link.network import networks_by_link
from ies_cli.components.pipe.checks import consumers
from ies_cli.errors import Fault, KeyPath, did_you_mean
from ies_cli.formatting import some_of


def supply_faults(case: Case) -> Iterator[Fault]:
    supplied = supplied_by_chains(case)
    for name, pipes in case.pipes.items():
        sources = [plant for plant in pipes.plants if (pipes.carrier, plant) in supplied]
        if not sources:
            yield Fault(_why_unsupplied(case, supplied, pipes.carrier, pipes.plants[0]), ("pipes", name, "plants"))
            return
        for plant in sources:
            if pipes.pumping and (pipes.pumping.carrier, plant) not in supplied:
                message = f"nothing supplies {pipes.pumping.carrier} at {plant}; add a tariff, or set pumping to false"
                yield Fault(message, ("pipes", name, "pumping"))
    for name, building in case.buildings.items():
        for carrier, demand in building.demand.items():
            if demand != 0 and (carrier, building.node) not in supplied:
                yield Fault(
                    _why_unsupplied(case, supplied, carrier, building.node), ("buildings", name, "demand", carrier)
                )
        for carrier in building.simulated_carriers:
            if (carrier, building.node) not in supplied:
                message = _why_unsupplied(case, supplied, carrier, building.node) + _way_out(building, carrier)
                yield Fault(message, ("buildings", name, building.described_by))


def _way_out(building: Building, carrier: str) -> str:
    if carrier == ELECTRICITY:
        return ""
    names = [name for name, to in building.end_uses.items() if to == carrier]
    services = " and ".join(name for name in names if name not in building.loads)
    loads = " and ".join(f"loads.{name}" for name in names if name in building.loads)
    ways = [f"set {services} to false"] * bool(services) + [f"give {loads} another carrier"] * bool(loads)
    return f", or {' and '.join(ways)}"


def loose_ends(case: Case) -> Iterator[Fault]:
    """Carriers are free names, so a mistyped one shows only in that nothing supplies it or nothing takes it."""
    gives: list[tuple[KeyPath, str]] = []
    takes: list[tuple[KeyPath, str]] = []
    passes: list[tuple[KeyPath, str]] = []
    for name, tariff in case.tariffs.items():
        (takes if tariff.price is None else gives).append((("tariffs", name, "carrier"), tariff.carrier))
    for name, part in case.technologies.items():
        for found, ports in ((takes, part.takes), (gives, part.gives), (passes, part.holds)):
            found += [(("technologies", name, *key), carrier) for key, carrier in ports.items()]
    takes += [(("pipes", name, "pumping"), each.pumping.carrier) for name, each in case.pipes.items() if each.pumping]
    laid = networks_by_link(case)
    passes += [(("links", name, "carrier"), link.carrier) for name, link in case.links.items() if name not in laid]
    passes += [(("networks", name, "carrier"), network.carrier) for name, network in case.networks.items()]

    supplied = {carrier for carrier, _ in supplied_by_chains(case)}
    demanded = {carrier for building in case.buildings.values() for carrier in building.carriers}
    taken = demanded | {carrier for _, carrier in takes} | {name for name, rules in case.carriers.items() if rules.vent}
    taken |= {name for name, rules in case.carriers.items() if rules.serves}
    sold = [tariff.carrier for tariff in case.tariffs.values() if tariff.exports]
    # A fuel may be on offer for business as usual alone, under a name that it knows.
    usual = {ELECTRICITY, *(GAS if taken.isdisjoint(GAS) else ())}
    for path, carrier in takes + passes:
        if carrier not in supplied:
            idle = ", so it cannot run" * any(key in path[2:] for key in ("input", "extra_inputs", "draws_on"))
            yield Fault(f"nothing supplies {carrier}{idle}; {did_you_mean(carrier, sorted(supplied))}", path)
    for path, carrier in gives + [(path, carrier) for path, carrier in passes if carrier in supplied]:
        is_traded = path[0] == "tariffs"
        # A tariff that buys back what only it sells is no use for that carrier.
        is_sold = carrier in sold and (not is_traded or sum(other == carrier for _, other in gives) > 1)
        if not (carrier in taken or is_sold or (is_traded and carrier in usual)):
            yield Fault(f"nothing takes {carrier}; {did_you_mean(carrier, sorted({*taken, *sold} - {carrier}))}", path)


def supplied_by_chains(case: Case, through_pipes: bool = True) -> set[tuple[str, str]]:
    """Every (carrier, node) that some chain of tariffs, technologies, links and pipes can reach."""
    nodes = case.nodes
    reached = {(t.carrier, node) for t in case.tariffs.values() if t.price is not None for node in t.at or nodes}
    steps: list[tuple[set[tuple[str, str]], tuple[str, str]]] = []
    for technology in case.technologies.values():
        for node in technology.at or nodes:
            for takes, gives in technology.processes:
                steps += [({(each, node) for each in takes}, (carrier, node)) for carrier in gives]
    for carrier, rules in case.carriers.items():
        steps += [({(carrier, node)}, (served, node)) for served in rules.serves or () for node in nodes]
    for link in case.links.values():
        first, second = ((link.carrier, node) for node in link.between)
        steps += [({first}, second)] + [({second}, first)] * (link.direction != "forward")
    for name, pipes in case.pipes.items() if through_pipes else ():
        served = consumers(case, name)
        steps += [({(pipes.carrier, plant)}, (pipes.carrier, node)) for plant in pipes.plants for node in served]
    while new := {end for needs, end in steps if needs <= reached} - reached:
        reached |= new
    return reached


def _why_unsupplied(case: Case, supplied: set[tuple[str, str]], carrier: str, node: str) -> str:
    message = f"nothing can supply {carrier} at {node}"
    for name, technology in case.technologies.items():
        if carrier in technology.gives.values() and node in (technology.at or [node]):
            lacking = dict.fromkeys(each for each in technology.takes.values() if (each, node) not in supplied)
            return f"{message}: {name} would, but nothing supplies its input, {', '.join(lacking)}"
    if elsewhere := sorted(place for name, place in supplied if name == carrier):
        return f"{message}, only at {some_of(elsewhere, 12)}; add a link, or add {node} to `at`"
    hint = did_you_mean(carrier, sorted({name for name, _ in supplied}))
    return f"{message}; " + (hint if hint.endswith("?") else "add a tariff or a technology that gives it")
