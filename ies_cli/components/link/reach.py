"""Cuts for links with a fixed cost, which the relaxation would otherwise pay only a sliver of.

A source is a node with a supply that others lack. Whatever it has no way to over the links that are built must be
supplied elsewhere. The way is one unit of flow for each node, within one tree for each source.
"""

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components.sizing.model import any_new
from ies_cli.model.balance import gather
from ies_cli.model.builder import Builder, Term, pick
from ies_cli.model.ledger import ABSENT, Entry

# Beyond so many flows, the cuts cost more time than they save.
MOST_FLOWS = 25_000


def built_of(b: Builder) -> DataArray:
    """For each link, the binary without which it does not exist; none where it needs none, or is there already."""
    built = pick(any_new(b), "asset", b.inputs.link_asset)
    return built.where(b.inputs.asset_existing.isel(asset=b.inputs.link_asset) == 0, ABSENT)


def add_reach_cuts(b: Builder) -> None:
    data, built = b.inputs, built_of(b)
    if (built == ABSENT).all():
        return
    own = [entry for entry in b.ledger.flows if "link" not in entry.owner.dims]
    stores = [entry for entry in own if "storage" in entry.owner.dims]
    plant = [entry for entry in own if "storage" not in entry.owner.dims]
    gives, supplies, constant = gather(b, plant)
    demand = (-constant).clip(min=0)
    node, carrier = _sources(b, plant, demand, built)
    of_carrier = data.link_carrier == b.name_of("carrier").isel(carrier=carrier)
    others = b.position("node", b.name_of("node")) != node
    wanted = ((demand.isel(carrier=carrier) > 0) & others).any(b.steps.dims).rename(node="target")
    ways = of_carrier & ((data.link_direction != "forward") | (b.name_of("way") == "forward"))
    ways &= data.link_to != b.name_of("node").isel(node=node)
    if not 0 < (wanted & ways).sum() <= MOST_FLOWS:
        return

    tree, runs = b.variable("reach_tree", ways, upper=1), b.variables["link_runs"].labels
    b.constrain("tree_built", ways.any("way") & (built != ABSENT), [(1, tree), (-1, built)], "<=", kind="aid")
    b.constrain("tree_runs", ways & (runs != ABSENT), [(1, tree), (-1, runs)], "<=", kind="aid")
    way, reached = b.variable("reach_way", wanted & ways), b.variable("reached", wanted, upper=1)
    b.constrain("way_in_tree", wanted & ways, [(1, way), (-1, tree)], "<=", kind="aid")
    enters = (data.link_to == b.name_of("node")) * 1.0 - (data.link_from == b.name_of("node"))
    ends = b.name_of("node") == b.name_of("node").rename(node="target")
    b.constrain("way_goes_on", wanted & others, [(enters, way), (-1.0 * ends, reached)], "=", kind="aid")

    # supply at other nodes >= sum of demand x (1 - reached)
    need = demand.isel(carrier=carrier) * others
    covered: Term = (need.rename(node="target"), reached)
    supply: Term = (gives.isel(carrier=carrier).clip(min=0) * others, supplies.isel(carrier=carrier))
    gift = (constant.isel(carrier=carrier).clip(min=0) * others).sum("node")
    stored, flows, _ = (each.isel(carrier=carrier) for each in gather(b, stores))
    discharge, short = (stored.clip(min=0) * others, flows), need.sum("node") - gift
    b.constrain("unreached_step", b.steps & (short > 0), [supply, discharge, covered], ">=", short, kind="aid")
    # A store gives no more than it has taken: within its day, or else within the year.
    spans = ["day", "hour"] if data.in_order or b.has("storage_seasonal") else ["hour"]
    weight = data.day_weight if "day" in spans else 1
    has_stores, total = (discharge[0] > 0).any(["node", "term", *spans]), (weight * short).sum(spans)
    terms = [(weight * factor, variable) for factor, variable in (supply, covered)]
    b.constrain("unreached_sum", has_stores & b.normal & (total > 0), terms, ">=", total, kind="aid")
    b.aids += [tree, way, reached]


def _sources(b: Builder, plant: list[Entry], demand: DataArray, built: DataArray) -> tuple[DataArray, DataArray]:
    """The position of each one's node and carrier."""
    offered: dict[tuple[str, str], set[str]] = {}
    for entry in (each for each in plant if each.variable is not None and each.kind not in ("demand", "unserved")):
        assert entry.carrier is not None
        gives = (entry.coefficient > 0) & (entry.variable != ABSENT)
        gives = gives.any([dim for dim in b.steps.dims if dim in gives.dims])
        gives, *names = xr.broadcast(gives, entry.owner, entry.carrier, entry.node)
        for owner, carrier, node in zip(*(each.values[gives.values] for each in names), strict=True):
            offered.setdefault((owner, carrier), set()).add(node)
    nodes, carriers = b.names["node"], b.names["carrier"]
    has_demand = (demand > 0).any(b.steps.dims).transpose("carrier", "node").values
    linked = set(b.inputs.link_carrier.values[built.values != ABSENT])
    found = {
        (nodes.get_loc(node), carriers.get_loc(carrier))
        for (_, carrier), places in offered.items()
        if carrier in linked and not places >= set(nodes[has_demand[carriers.get_loc(carrier)]])
        for node in places
    }
    node, carrier = np.array(sorted(found), int).reshape(-1, 2).T
    return DataArray(node, dims="source"), DataArray(carrier, dims="source")
