"""The audit of retrofits."""

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.inputs.arrays import gained, optional
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    taken = p.option_taken
    audit.at_most("a retrofit is taken in part", abs(taken - taken.round()), 0, 1e-9)
    groups = list(zip(p.option_building.values, p.option_group.values, strict=True))
    filled = [groups[index] for index in np.flatnonzero(taken.values > 0.5)]
    audit.at_most("two options of one group are taken", DataArray(len(filled)), len(set(filled)), 0)
    required = {groups[index] for index in np.flatnonzero(optional(p, "option_required", []))}
    audit.at_most("a fixed retrofit is not taken", DataArray(len(required - set(filled))), 0, 0)
    if "option_node" in p:
        falls_on = (p.option_node == audit.node) * 1.0
    else:
        own = p.option_building == DataArray(audit.labels["building"].values, dims="building")
        falls_on = xr.dot(own * 1.0, (p.building_node == audit.node) * 1.0, dim="building")
    chosen = {"option": taken.values > 0.5}
    audit.draw(-xr.dot(p.option_saving[chosen], falls_on[chosen], dim=set(falls_on.dims) - {"node"}))
    added = gained(p, "option_taken")
    audit.costs["retrofit"] += float((p.option_annual_cost * added).sum())
    if "option_investment" in p:
        nodes = falls_on.max("spot") if "spot" in falls_on.dims else falls_on
        node = audit.node.isel(node=nodes.argmax("node")).where(nodes.sum("node") == 1, "")
        audit.invest(p.option_investment * added, p.option_measure, node)
    if "measure_in_option" in p:
        done = (p.measure_in_option * added).sum("option")
        audit.at_most("a retrofit is undone", -done, 0, 1e-6)
        closed = (p.measure_closed_by != "") & audit.chooses_design
        audit.at_most("a retrofit is done outside its years", done * closed, 0, 1e-6)
