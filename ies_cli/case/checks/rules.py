"""Rules that join several keys of a case."""

from collections.abc import Iterator
from math import ceil

from ies_cli.case.business import business_faults
from ies_cli.case.carriers import ELECTRICITY, GAS
from ies_cli.case.checks.sampled import sampled_faults
from ies_cli.case.coordination import coordination_faults
from ies_cli.case.outage import outage_faults
from ies_cli.case.schema import Case
from ies_cli.components.building.checks import building_faults, choice_faults, envelope_doubts
from ies_cli.components.flexible_load.schema import flexibility_faults
from ies_cli.components.link.network import network_faults, network_links
from ies_cli.components.sizing.schema import Converter, EvFleet, Link, Renewable, Sized, Storage
from ies_cli.errors import Fault, KeyPath, did_you_mean

STEP_HOURS = (0.25, 0.5, 1, 2, 3, 4, 6)


def local_faults(case: Case) -> Iterator[Fault]:
    """Faults within one part of the case, which stand whatever else is wrong."""
    if case.time.step_hours not in STEP_HOURS:
        yield Fault(f"must be one of {', '.join(map(str, STEP_HOURS))}", ("time", "step_hours"))
    if case.time.days and case.time.typical_days:
        yield Fault("give either typical_days or days, not both", ("time", "typical_days"))
    for name, technology in case.technologies.items():
        yield from _sizing(technology, ("technologies", name))
        if isinstance(technology, Converter):
            yield from _converter(technology, ("technologies", name))
        if isinstance(technology, Storage) and technology.max_cycles and technology.lifetime is None:
            yield Fault("needs a lifetime to spread them over", ("technologies", name, "max_cycles"))
        if isinstance(technology, Storage) and technology.charge_from == "surplus":
            for other, part in case.technologies.items():
                fixed = part.capacity.max == part.capacity.existing
                if isinstance(part, Renewable) and part.output == technology.carrier and not fixed:
                    message = f"surplus needs renewables of a given size; give {other} one, as in capacity: 100"
                    yield Fault(message, ("technologies", name, "charge_from"))
        if isinstance(technology, EvFleet) and len(technology.at or case.nodes) > 1:
            yield Fault(
                f"a fleet parks at one node; name it in `at`, from {', '.join(case.nodes)}", ("technologies", name)
            )
        if isinstance(technology, Storage) and technology.cycle == "year" and case.time.days:
            yield Fault("needs a calendar, and time.days has none; use typical_days", ("technologies", name, "cycle"))
    for name, tariff in case.tariffs.items():
        if (shares := sum(fuel.share for fuel in tariff.fuel_mix.values())) > 1 + 1e-6:
            yield Fault(f"its shares add up to {shares:g}, which is more than 1", ("tariffs", name, "fuel_mix"))
    for name, link in case.links.items():
        yield from _sizing(link, ("links", name))
        yield from _link(link, ("links", name), set(link.between) <= set(case.positions))
    for name, network in case.networks.items():
        yield from _sizing(network, ("networks", name))
    for name, tariff in case.tariffs.items():
        if tariff.price is None and tariff.export_price is None:
            yield Fault("is missing; a tariff needs a price, or an export_price", ("tariffs", name, "price"))
    yield from building_faults(case)
    yield from choice_faults(case)
    yield from flexibility_faults(case)
    yield from sampled_faults(case)


def global_faults(case: Case) -> Iterator[Fault]:
    """Faults that only show in the case as a whole."""
    if not (case.buildings or case.technologies):
        yield Fault("the case has nothing to plan; add buildings with a demand", ("buildings",))
    for name in sorted(set(case.carriers) - set(case.used_carriers)):
        yield Fault(f"nothing uses this carrier; {did_you_mean(name, case.used_carriers)}", ("carriers", name))
    yield from outage_faults(case)
    yield from business_faults(case)
    yield from network_faults(case)
    yield from coordination_faults(case)
    supplied = _supplied(case)
    for name, building in case.buildings.items():
        for carrier, demand in building.demand.items():
            if demand != 0 and (carrier, building.node) not in supplied:
                yield Fault(_why_unsupplied(case, carrier, building.node), ("buildings", name, "demand", carrier))
        for carrier in building.simulated_carriers:
            if (carrier, building.node) not in supplied:
                services = [key for key, to in building.end_uses.items() if to == carrier and key != "appliances"]
                way_out = f", or set {' and '.join(services)} to false" if services and carrier != "electricity" else ""
                yield Fault(_why_unsupplied(case, carrier, building.node) + way_out, ("buildings", name, "use"))


def doubts(case: Case) -> Iterator[Fault]:
    """What is allowed, but more often a slip than meant."""
    if case.time.days and not 364.5 <= (total := sum(case.time.days.values())) <= 366.5:
        yield Fault(f"these add up to {total:g} days, not a year; they are used as given", ("time", "days"))
    yield from envelope_doubts(case)
    yield from _loose_ends(case)
    inhabited = {building.node for building in case.buildings.values()}
    reached = inhabited | {node for link in case.links.values() for node in link.between}
    for section in ("technologies", "tariffs"):
        for name, part in getattr(case, section).items():
            for node in sorted(set(part.at or ()) - reached) if reached else ():
                hint = did_you_mean(node, sorted(reached))
                yield Fault(f"{node} has no building and no link; {hint}", (section, name, "at"))


def _loose_ends(case: Case) -> Iterator[Fault]:
    """Carriers are free names, so a mistyped one shows only in that nothing supplies it or nothing takes it."""
    gives: list[tuple[KeyPath, str]] = []
    takes: list[tuple[KeyPath, str]] = []
    passes: list[tuple[KeyPath, str]] = []
    for name, tariff in case.tariffs.items():
        (takes if tariff.price is None else gives).append((("tariffs", name, "carrier"), tariff.carrier))
    for name, part in case.technologies.items():
        path: KeyPath = ("technologies", name)
        if isinstance(part, Converter):
            takes.append(((*path, "input"), part.input))
            gives += [((*path, "byproducts", carrier), carrier) for carrier in part.byproducts]
        if isinstance(part, Converter | Renewable):
            gives.append(((*path, "output"), part.output))
        else:
            (takes if isinstance(part, EvFleet) else passes).append(((*path, "carrier"), part.carrier))
    laid = {link for name in case.networks for link in network_links(case, name)}
    passes += [(("links", name, "carrier"), link.carrier) for name, link in case.links.items() if name not in laid]
    passes += [(("networks", name, "carrier"), network.carrier) for name, network in case.networks.items()]

    supplied = {carrier for carrier, _ in _supplied(case)}
    demanded = {carrier for building in case.buildings.values() for carrier in building.carriers}
    taken = demanded | {carrier for _, carrier in takes} | {name for name, rules in case.carriers.items() if rules.vent}
    sold = [tariff.carrier for tariff in case.tariffs.values() if tariff.exports]
    # A fuel may be on offer for business as usual alone, under a name that it knows.
    usual = {ELECTRICITY, *(GAS if taken.isdisjoint(GAS) else ())}
    for path, carrier in takes + passes:
        if carrier not in supplied:
            idle = ", so it cannot run" * (path[-1] == "input")
            yield Fault(f"nothing supplies {carrier}{idle}; {did_you_mean(carrier, sorted(supplied))}", path)
    for path, carrier in gives + [(path, carrier) for path, carrier in passes if carrier in supplied]:
        is_traded = path[0] == "tariffs"
        # A tariff that buys back what only it sells is no use for that carrier.
        is_sold = carrier in sold and (not is_traded or sum(other == carrier for _, other in gives) > 1)
        if not (carrier in taken or is_sold or (is_traded and carrier in usual)):
            yield Fault(f"nothing takes {carrier}; {did_you_mean(carrier, sorted({*taken, *sold} - {carrier}))}", path)


def _sizing(part: Sized, path: KeyPath) -> Iterator[Fault]:
    if part.lifetime is None:
        for key in ("capex", "capex_curve", "fixed_capex", "capex_per_metre", "embodied_emissions"):
            if getattr(part, key, 0):
                yield Fault(f"{key} needs a lifetime; add for example lifetime: 20", (*path, key))
                break
    if part.capex and part.capex_curve:
        yield Fault("stands in place of capex; remove that, or list it in `without`", (*path, "capex_curve"))
    size = part.capacity
    if size.max is None:
        return
    least = max(size.min - size.existing, size.min_if_built) if size.min > size.existing else 0
    if size.unit_size:
        least = size.unit_size * ceil(least / size.unit_size - 1e-9)
    if size.existing > size.max:
        yield Fault(
            f"{size.max:g} is below the existing {size.existing:g}; max is the total", (*path, "capacity", "max")
        )
    elif size.existing + least > size.max * (1 + 1e-9):
        yield Fault(f"no allowed size lies between min {size.min:g} and max {size.max:g}", (*path, "capacity", "max"))


def _converter(converter: Converter, path: KeyPath) -> Iterator[Fault]:
    if converter.input == converter.output:
        yield Fault("is the same carrier as the input", (*path, "output"))
    for carrier in sorted({converter.input, converter.output} & set(converter.byproducts)):
        yield Fault("a byproduct must differ from the input and the output", (*path, "byproducts", carrier))
    if not converter.min_load:
        message = "needs a min_load: without one the plant can idle at zero and never has to start"
        if converter.max_starts_per_day is not None:
            yield Fault(message, (*path, "max_starts_per_day"))
        if converter.start_cost:
            yield Fault(message, (*path, "start_cost"))


def _link(link: Link, path: KeyPath, on_map: bool) -> Iterator[Fault]:
    if link.between[0] == link.between[1]:
        yield Fault("a link joins two different nodes", (*path, "between"))
    for key in ("capex_per_metre", "loss_per_km"):
        if getattr(link, key) and "length" not in link.model_fields_set and not on_map:
            yield Fault("needs a length, or positions for both nodes", (*path, key))


def _supplied(case: Case) -> set[tuple[str, str]]:
    """Every (carrier, node) that some chain of tariffs, technologies and links can reach."""
    nodes = case.nodes
    reached = {(t.carrier, node) for t in case.tariffs.values() if t.price is not None for node in t.at or nodes}
    steps = []
    for technology in case.technologies.values():
        for node in technology.at or nodes:
            if isinstance(technology, Renewable):
                reached.add((technology.output, node))
            elif isinstance(technology, Converter):
                outputs = (technology.output, *technology.byproducts)
                steps += [((technology.input, node), (carrier, node)) for carrier in outputs]
    for link in case.links.values():
        first, second = ((link.carrier, node) for node in link.between)
        steps += [(first, second)] if link.direction == "forward" else [(first, second), (second, first)]
    while new := {end for start, end in steps if start in reached} - reached:
        reached |= new
    return reached


def _why_unsupplied(case: Case, carrier: str, node: str) -> str:
    supplied = _supplied(case)
    message = f"nothing can supply {carrier} at {node}"
    for name, technology in case.technologies.items():
        makes_it = isinstance(technology, Converter) and carrier in (technology.output, *technology.byproducts)
        if isinstance(technology, Converter) and makes_it and node in (technology.at or [node]):
            return f"{message}: {name} would, but nothing supplies its input, {technology.input}"
    if elsewhere := sorted(place for name, place in supplied if name == carrier):
        return f"{message}, only at {', '.join(elsewhere)}; add a link, or add {node} to `at`"
    hint = did_you_mean(carrier, sorted({name for name, _ in supplied}))
    return f"{message}; " + (hint if hint.endswith("?") else "add a tariff or a technology that gives it")
