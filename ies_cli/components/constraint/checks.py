"""What the names in a constraint stand for, and those that stand for nothing."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.components.constraint.schema import SIZES, Constraint, Summand
from ies_cli.components.link.network import network_links
from ies_cli.components.sizing.schema import Sized, further_name
from ies_cli.errors import Fault, KeyPath, did_you_mean

NOUNS = {
    "investment": "technology, link, network of pipes, retrofit group or envelope",
    "import": "tariff with a price",
    "export": "tariff that takes exports",
    "demand": "carrier with a demand",
    "input": "link or technology with an input",
}


def places(case: Case, kind: str) -> dict[str, set[str]]:
    """All that a kind of term can name, with the nodes of each. The size of a link or a pipe is at none."""
    nodes = case.nodes
    found: dict[str, set[str]] = {}
    if kind in ("import", "export"):
        tariffs = {n: t for n, t in case.tariffs.items() if (t.exports if kind == "export" else t.price is not None)}
        return {name: set(tariff.at or nodes) for name, tariff in tariffs.items()}
    for building in case.buildings.values():
        for name in building.carriers if kind == "demand" else building.retrofit if kind == "investment" else ():
            found.setdefault(name, set()).add(building.node)
    if kind == "demand":
        return found
    for name, part in case.technologies.items():
        if kind != "input" or part.takes or part.holds:
            found.setdefault(name, set()).update(part.at or nodes)
    found |= {name: set(() if kind in SIZES else link.between) for name, link in case.links.items()}
    if kind == "investment":
        found |= {name: set() for name in case.pipes}
        for name, envelope in case.envelopes.items():
            own = {building.node for key, building in case.buildings.items() if key in (envelope.buildings or [key])}
            found[name] = set() if envelope.choice == "together" and len(own) > 1 else own
    return found


def named(case: Case, term: Summand) -> dict[str, set[str] | None]:
    """With the nodes of each; None for a name that the case lacks. A network stands for its links."""
    known, found = places(case, term.kind), dict[str, set[str] | None]()
    for name in term.given[term.kind]:
        links = network_links(case, name) if name in case.networks and name not in known else ()
        found |= known if name == "*" else {each: known.get(each) for each in links or [name]}
    for name, part in case.technologies.items() if term.kind in ("capacity", "built") else ():
        found |= {own: known[name] for key in part.further_sizes if (own := further_name(name, key)) in found}
    return found


def global_faults(case: Case) -> Iterator[Fault]:
    for name, constraint in case.constraints.items():
        for position, term in enumerate(constraint.sum):
            yield from _term_faults(case, constraint, term, ("constraints", name, "sum", position))


def _term_faults(case: Case, constraint: Constraint, term: Summand, path: KeyPath) -> Iterator[Fault]:
    kind, found, noun = term.kind, named(case, term), NOUNS.get(term.kind, "technology or link")
    if not found:
        yield Fault(f"the case has no {noun}", (*path, kind))
    for node in sorted(set(term.at or ()) - set(case.nodes)):
        yield Fault(f"there is no node {node}; {did_you_mean(node, case.nodes)}", (*path, "at"))
        return
    is_placed = any(nodes is None or nodes.intersection(term.at or nodes) for nodes in found.values())
    if found and "*" in term.given[kind] and (term.at or constraint.each_node) and not is_placed:
        yield Fault(f"no {noun} is at {', '.join(term.at or ['any node'])}", (*path, kind))
    if term.carrier and term.carrier not in case.used_carriers:
        yield Fault(f"nothing uses this carrier; {did_you_mean(term.carrier, case.used_carriers)}", (*path, "carrier"))
    pays_to_count = (constraint.min if term.times > 0 else constraint.max) is not None
    for name, nodes in found.items():
        part: Sized | None = case.technologies.get(name) or case.links.get(name)
        is_written = name in term.given[kind]
        if nodes is None:
            yield Fault(f"there is no {noun} {name}; {did_you_mean(name, places(case, kind))}", (*path, kind))
        elif is_written and (term.at or constraint.each_node) and not nodes.intersection(term.at or nodes):
            where = f"not at {', '.join(term.at or ())}" if nodes else "shared by several nodes, and at none of them"
            yield Fault(f"{name} is {where}", (*path, kind))
        elif is_written and term.carrier and term.carrier in case.used_carriers and not _carries(case, name, term):
            yield Fault(f"{name} has no {kind} of {term.carrier}", (*path, "carrier"))
        elif part and pays_to_count and _counts_a_speck(part, kind):
            message = f"could be met by building next to nothing of {name}; give that a capacity.min_if_built"
            yield Fault(message, (*path, kind))


def _counts_a_speck(part: Sized, kind: str) -> bool:
    size, counts = part.capacity, kind == "built" or (kind == "investment" and part.lump_sum > 0)
    return counts and not (size.min_if_built or size.unit_size or size.max == size.existing)


def _carries(case: Case, name: str, term: Summand) -> bool:
    if term.kind in ("import", "export"):
        return case.tariffs[name].carrier == term.carrier
    if not (part := case.technologies.get(name)):
        return case.links[name].carrier == term.carrier
    return term.carrier in (part.holds | (part.gives if term.kind == "output" else part.takes)).values()


def refusals(case: Case, study: str) -> Iterator[Fault]:
    if study == "coordinate" and case.constraints:
        yield Fault("areas cannot keep to them each on its own; add --set constraints=null", ("constraints",))
