"""Nodes on a map, and the candidate links that follow from it."""

from collections.abc import Iterator
from itertools import combinations
from math import asin, cos, hypot, radians, sin, sqrt
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field, model_validator

from ies_cli.case.base import Names, Positive, Schema
from ies_cli.components.sizing.schema import Link, Route
from ies_cli.errors import Fault, did_you_mean

if TYPE_CHECKING:
    from ies_cli.case.schema import Case

EARTH_RADIUS = 6_371_000
MAX_LINKS = 5_000


class Position(Schema):
    """Where a node is: x and y, or latitude and longitude."""

    x: float | None = None
    """m east of any origin."""
    y: float | None = None
    """m north of that origin."""
    latitude: float | None = Field(default=None, ge=-90, le=90)
    """Degrees north."""
    longitude: float | None = Field(default=None, ge=-180, le=180)
    """Degrees east."""

    @model_validator(mode="after")
    def _one_pair(self) -> Self:
        if {key for key, value in self if value is not None} not in ({"x", "y"}, {"latitude", "longitude"}):
            raise ValueError("needs x and y, or latitude and longitude")
        return self

    def distance(self, other: "Position") -> float:
        if self.x is not None:
            return hypot(self.x - (other.x or 0), (self.y or 0) - (other.y or 0))
        north, other_north = radians(self.latitude or 0), radians(other.latitude or 0)
        east = radians((self.longitude or 0) - (other.longitude or 0))
        return (
            2
            * EARTH_RADIUS
            * asin(sqrt(sin((north - other_north) / 2) ** 2 + cos(north) * cos(other_north) * sin(east / 2) ** 2))
        )


class Network(Route):
    """Candidate links between all nodes that are close enough. Each is named `NETWORK A-B`, and sized by itself."""

    nodes: Names | None = None
    """The nodes that it may join. Default: all that have a position."""
    max_distance: Positive | None = None
    """m. Nodes further apart get no link."""
    nearest: Annotated[int, Field(ge=1)] | None = None
    """A link is offered only where one end is among so many nearest neighbours of the other."""
    detour: Annotated[float, Field(ge=1)] = 1
    """The length of a link over the straight distance."""
    loss: Annotated[float, Field(ge=0, le=1)] = 0
    """The share of what is sent that does not arrive, whatever the length."""
    variable_om: float = 0
    """Cost per kWh sent."""


def network_links(case: "Case", name: str) -> dict[str, Link]:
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


def with_links_laid(case: "Case") -> "Case":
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


def network_faults(case: "Case") -> Iterator[Fault]:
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
