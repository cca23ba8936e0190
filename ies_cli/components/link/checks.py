"""Rules that join the keys of links, networks and positions."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.components.link.network import network_links, networks_by_link
from ies_cli.errors import Fault, did_you_mean

MAX_LINKS = 5_000


def global_faults(case: Case) -> Iterator[Fault]:
    if len({node.x is None for node in case.positions.values()}) > 1:
        yield Fault("give x and y for all nodes, or latitude and longitude for all", ("positions",))
    for name in sorted(set(case.positions) - set(case.nodes)):
        yield Fault(f"nothing is at this node; {did_you_mean(name, case.nodes)}", ("positions", name))
    for name, network in case.networks.items():
        path, links = ("networks", name), network_links(case, name)
        if unplaced := sorted(set(network.nodes or ()) - set(case.positions)):
            hint = did_you_mean(unplaced[0], case.positions)
            yield Fault(f"{unplaced[0]} has no position under `positions`; {hint}", (*path, "nodes"))
        elif not links:
            yield Fault("offers no link; give two nodes a position under `positions`, or raise max_distance", path)
        elif max(link.length for link in links.values()) * network.loss_per_km / 1000 + network.loss >= 1:
            yield Fault(
                "would lose all that is sent on the longest link; it is a share, per km", (*path, "loss_per_km")
            )
        elif len(links) > MAX_LINKS:
            yield Fault(
                f"offers {len(links):,} links, and the limit is {MAX_LINKS:,}; set nearest or max_distance", path
            )


def faults(case: Case) -> Iterator[Fault]:
    for name, link in case.links.items():
        if link.between[0] == link.between[1]:
            yield Fault("a link joins two different nodes", ("links", name, "between"))
        has_length = "length" in link.model_fields_set or set(link.between) <= set(case.positions)
        for key in ("capex_per_metre", "loss_per_km"):
            if getattr(link, key) and not has_length:
                yield Fault("needs a length, or positions for both nodes", ("links", name, key))


def refusals(case: Case, study: str) -> Iterator[Fault]:
    if study != "coordinate":
        return
    owner = case.coordination.owners(case.nodes)
    networks = networks_by_link(case)
    for name, link in case.links.items():
        if len({owner[node] for node in link.between}) > 1:
            size, path = link.capacity, ("networks", networks[name]) if name in networks else ("links", name)
            if size.max != max(size.min, size.existing):
                message = "joins two areas, so neither sizes it alone; give capacity: 500, or a min that equals the max"
                yield Fault(message, (*path, "capacity"))
            if link.direction == "choose":
                yield Fault("joins two areas, so neither chooses it alone; use both or forward", (*path, "direction"))
