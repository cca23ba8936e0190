"""A case cut along the lines of ownership."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.case.coordination import SECTION
from ies_cli.case.schema import Case
from ies_cli.components.link.network import network_links
from ies_cli.components.retrofit.choices import buildings_of
from ies_cli.components.sizing.schema import EvFleet
from ies_cli.errors import Fault, InputError
from ies_cli.inputs.build import build_inputs
from ies_cli.inputs.prepare import Prepared

SHARED_BY_BOTH_ENDS = ("asset_annual_", "asset_fixed_om", "segment_base", "segment_slope", "link_variable_om")


def checked_areas(prepared: Prepared) -> dict[str, list[str]]:
    case = prepared.checked.case
    areas = case.coordination.nodes_by_area(case)
    if faults := list(_faults(case, areas)):
        raise InputError(*prepared.checked.source.place(faults))
    return areas


def _faults(case: Case, areas: dict[str, list[str]]) -> Iterator[Fault]:
    if len(areas) < 2:
        yield Fault("there is only one area; give the buildings different nodes, or use `ies run`", (SECTION, "areas"))
        return
    if not case.buildings:
        yield Fault("there are no users to agree a price with; add buildings with a demand", ("buildings",))
    owner = owners(areas)
    for area, nodes in areas.items():
        if not ((own := _case_of(case, nodes, False)).buildings or own.technologies):
            message = f"{area} has no building and no plant; put its nodes into an area with others"
            yield Fault(message, (SECTION, "areas"))
    networks = {link: ("networks", name) for name in case.networks for link in network_links(case, name)}
    for name, link in case.links.items():
        if len({owner[node] for node in link.between}) > 1:
            size, path = link.capacity, networks.get(name, ("links", name))
            if size.max != max(size.min, size.existing):
                message = "joins two areas, so neither sizes it alone; give capacity: 500, or a min that equals the max"
                yield Fault(message, (*path, "capacity"))
            if link.direction == "choose":
                yield Fault("joins two areas, so neither chooses it alone; use both or forward", (*path, "direction"))
    for name, envelope in case.envelopes.items():
        choosers = {owner[case.buildings[building].node] for building in buildings_of(envelope, case)}
        if envelope.choice == "together" and len(choosers) > 1:
            yield Fault("its buildings choose together, but have different owners", ("envelopes", name, "choice"))
    joint = "holds for the district as a whole, so areas cannot keep to it each on its own; remove it"
    if case.uncertainty.risk and case.uncertainty.risk.weight:
        yield Fault(joint, ("uncertainty", "risk"))
    unpaid = "would have users pay for energy that they do not get; remove it, and let them curtail by their `response`"
    for name, rules in case.carriers.items():
        yield from (
            Fault(unpaid, ("carriers", name, key)) for key in ("chance", "unserved_cost") if getattr(rules, key)
        )
    for name, building in case.buildings.items():
        for carrier in (carrier for carrier, load in building.flexible.items() if load.curtail):
            yield Fault(unpaid, ("buildings", name, "flexible", carrier, "curtail"))
    for name in (name for name, part in case.technologies.items() if isinstance(part, EvFleet)):
        yield Fault("is no user, so nobody would pay for its charging; give that as a demand", ("technologies", name))
    if case.outages:
        yield Fault("an outage has no cost by which areas could share it out; add --set outages=null", ("outages",))


def owners(areas: dict[str, list[str]]) -> dict[str, str]:
    return {node: area for area, nodes in areas.items() for node in nodes}


def _case_of(case: Case, nodes: Sequence[str], with_border: bool) -> Case:
    def placed(parts: dict[str, Any]) -> dict[str, Any]:
        at = {name: [node for node in nodes if node in (part.at or nodes)] for name, part in parts.items()}
        return {name: part.model_copy(update={"at": at[name]}) for name, part in parts.items() if at[name]}

    ends = any if with_border else all
    own = {
        "buildings": {name: each for name, each in case.buildings.items() if each.node in nodes},
        "tariffs": placed(case.tariffs),
        "technologies": placed(case.technologies),
        "links": {name: link for name, link in case.links.items() if ends(node in nodes for node in link.between)},
    }
    return case.model_copy(update=own | {"networks": {}, "carbon_cap": None})


def alone(prepared: Prepared, nodes: Sequence[str], with_border: bool = False) -> Prepared:
    """These nodes on the district's days, with nothing of the others but perhaps the links that lead there."""
    case = _case_of(prepared.checked.case, nodes, with_border)
    inputs = build_inputs(case, prepared.year, prepared.days)
    return replace(prepared, checked=replace(prepared.checked, case=case), inputs=inputs)


def with_border(prepared: Prepared, nodes: Sequence[str]) -> xr.Dataset:
    """The inputs of one area's agent. It bears half the costs of each link to a neighbour."""
    inputs = alone(prepared, nodes, with_border=True).inputs
    inputs["node_is_own"] = ("node", np.isin(inputs.node, nodes), {"units": "1"})
    if "link" in inputs.dims:
        border = ~inputs.link_to.isin(nodes).all("way")
        assets = xr.DataArray(np.isin(np.arange(inputs.sizes["asset"]), inputs.link_asset[border]), dims="asset")
        for name in [name for name in map(str, inputs) if name.startswith(SHARED_BY_BOTH_ENDS)]:
            inputs[name] = inputs[name].where(~(border if "link" in inputs[name].dims else assets), inputs[name] / 2)
    return inputs


def joined_design(inputs: xr.Dataset, plans: Sequence[xr.Dataset]) -> xr.Dataset:
    """The sizes and choices that these plans make for the inputs. What none of them sizes has its given size."""
    design = xr.Dataset()
    for name, dim in (("asset_capacity", "asset"), ("option_taken", "option"), ("link_runs", "link")):
        if dim in inputs.dims and (found := [plan[name] for plan in plans if name in plan]):
            design[name] = xr.concat(found, dim).reindex({dim: inputs[dim]})
    if "asset" in inputs.dims:
        design["asset_capacity"] = design.get("asset_capacity", inputs.asset_min).fillna(inputs.asset_min)
    return design.fillna(0)
