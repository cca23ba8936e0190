"""The limits on sizes that can stand in the way of a plan."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ies_cli.components.sizing.inputs import ADDED, CAPACITY, owners
from ies_cli.components.sizing.model import capacity_of
from ies_cli.errors import KeyPath, dotted
from ies_cli.model.build import Model
from ies_cli.results.diagnosis import Place, label_at


def _key(inputs: xr.Dataset, at: Place, key: str = "max") -> KeyPath:
    section = "technologies" if inputs.asset_node.values[at["asset"]] else "links"
    name, owner = (str(each.values[at["asset"]]) for each in (inputs.asset_name, owners(inputs)))
    return section, owner, name[len(owner) + 1 :] or "capacity", key


LIMITS = {CAPACITY: _key, ADDED: _key, "segment_size": _key}
EARNS_BY = {CAPACITY: "building"}


def binding_limits(
    inputs: xr.Dataset, model: Model, upper: np.ndarray, holding: np.ndarray, binding: np.ndarray
) -> Iterator[str]:
    for at in model.entries_at(CAPACITY, holding):
        size, own = upper[int(capacity_of(model, xr.DataArray(at["asset"])))], inputs.isel(at)
        node = f" at {own.asset_node.item()}" if own.asset_node.item() else ""
        yield f"{dotted(_key(inputs, at))} ({size:g} {own.asset_unit.item()}{node})"
    for at in model.entries_at("roof", binding, rows=True):
        node = label_at(inputs, "node", at)
        names = inputs.asset_name.values[(inputs.asset_node == node) & (inputs.asset_roof > 0)]
        yield f"the roof_area at {node} ({inputs.roof_area.values[at['node']]:,.6g} m² for {' and '.join(names)})"
    yield from (f"{dotted(_key(inputs, at))}, in whole units" for at in model.entries_at("units", holding))


def integer_rules(inputs: xr.Dataset) -> Iterator[str]:
    for key, sizes in (("unit_size", inputs.asset_unit_size), ("min_if_built", inputs.asset_min_if_built)):
        yield from (dotted(_key(inputs, {"asset": int(asset)}, key)) for asset in np.flatnonzero(sizes > 0))
