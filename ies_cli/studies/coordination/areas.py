"""A case cut along the lines of ownership."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.case.checks.rules import refusals
from ies_cli.case.coordination import SECTION
from ies_cli.case.schema import Case
from ies_cli.components import registry
from ies_cli.components.sizing.inputs import CAPACITY
from ies_cli.errors import Fault, InputError
from ies_cli.inputs.arrays import Role, with_arrays, with_role
from ies_cli.inputs.prepare import Prepared


def checked_areas(prepared: Prepared) -> dict[str, list[str]]:
    case = prepared.checked.case
    areas = case.coordination.nodes_by_area(case.nodes)
    if faults := list(_faults(case, areas)):
        raise InputError(*prepared.checked.source.place(faults))
    return areas


def _faults(case: Case, areas: dict[str, list[str]]) -> Iterator[Fault]:
    if len(areas) < 2:
        yield Fault("there is only one area; give the buildings different nodes, or use `ies run`", (SECTION, "areas"))
        return
    if not case.buildings:
        yield Fault("there are no users to agree a price with; add buildings with a demand", ("buildings",))
    for area, nodes in areas.items():
        if not ((own := _case_of(case, nodes, False)).buildings or own.technologies):
            message = f"{area} has no building and no plant; put its nodes into an area with others"
            yield Fault(message, (SECTION, "areas"))
    yield from refusals(case, "coordinate")
    if case.uncertainty.risk and case.uncertainty.risk.weight:
        message = "holds for the district as a whole, so areas cannot keep to it each on its own; remove it"
        yield Fault(message, ("uncertainty", "risk"))
    if case.outages:
        yield Fault("an outage has no cost by which areas could share it out; add --set outages=null", ("outages",))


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
    return prepared.with_case(_case_of(prepared.checked.case, nodes, with_border))


def with_border(prepared: Prepared, nodes: Sequence[str]) -> xr.Dataset:
    """The inputs of one area's agent. It bears half the costs of each link to a neighbour."""
    inputs = alone(prepared, nodes, with_border=True).inputs
    inputs = with_arrays(inputs, node_is_own=np.isin(inputs.node, nodes))
    if "link" in inputs.dims:
        border = ~inputs.link_to.isin(nodes).all("way")
        assets = xr.DataArray(np.isin(np.arange(inputs.sizes["asset"]), inputs.link_asset[border]), dims="asset")
        for name in with_role(inputs, Role.PRICE, Role.DESIGN_COST, Role.EMISSION_FACTOR):
            for halved in (each for each in (border, assets) if each.dims[0] in inputs[name].dims):
                inputs[name] = inputs[name].where(~halved, inputs[name] / 2)
    return inputs


def joined_design(inputs: xr.Dataset, plans: Sequence[xr.Dataset]) -> xr.Dataset:
    """The sizes and choices that these plans make for the inputs. What none of them sizes has its given size."""
    design = xr.Dataset()
    for name, dim in registry.merged("model.DESIGN").items():
        if dim in inputs.dims and (found := [plan[name] for plan in plans if name in plan]):
            design[name] = xr.concat(found, dim).reindex({dim: inputs[dim]})
    if "asset" in inputs.dims:
        design[CAPACITY] = design.get(CAPACITY, inputs.asset_min).fillna(inputs.asset_min)
    return design.fillna(0)
