"""The candidate links that follow from nodes on a map."""

from itertools import combinations

from ies_cli.case.schema import Case
from ies_cli.components.link.schema import Link


def network_links(case: Case, name: str) -> dict[str, Link]:
    network = case.networks[name]
    names = sorted({node for node in network.nodes or case.nodes if node in case.positions})
    apart = {(a, b): case.positions[a].distance(case.positions[b]) for a in names for b in names if a != b}
    close = {a: sorted((b for b in names if b != a), key=lambda b: (apart[a, b], b))[: network.nearest] for a in names}
    keys = {key: getattr(network, key) for key in Link.model_fields if hasattr(network, key)}
    return {
        f"{name} {a}-{b}": Link.model_construct(**keys | {"between": [a, b], "length": apart[a, b] * network.detour})
        for a, b in combinations(names, 2)
        if apart[a, b] <= (network.max_distance or apart[a, b]) and (b in close[a] or a in close[b])
    }


def networks_by_link(case: Case) -> dict[str, str]:
    """For each link that a network offers, that network's name."""
    return {link: name for name in case.networks for link in network_links(case, name)}


def under_their_networks_terms(case: Case) -> dict[str, str]:
    """The same, for those networks that the business case names. Their links are one investment."""
    named = sorted(case.business_case.named & case.networks.keys())
    return {link: name for name in named for link in network_links(case, name)}


def with_links_laid(case: Case) -> Case:
    """The case with the links of its networks, and with a length for each link that can take it from the map."""
    if len({position.x is None for position in case.positions.values()}) != 1:
        return case
    links = {name: link for network in case.networks for name, link in network_links(case, network).items()}
    for name, link in case.links.items():
        links[name] = link
        if "length" not in link.model_fields_set and set(link.between) <= set(case.positions):
            first, second = (case.positions[node] for node in link.between)
            links[name] = link.model_copy(update={"length": first.distance(second)})
    return case.model_copy(update={"links": links})
