"""The design of one plan, carried over to another model of the same site."""

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.errors import InputError


def design_on(inputs: xr.Dataset, plan: xr.Dataset) -> dict[str, DataArray]:
    """Values for the design variables of a model, matched by name. What the plan does not know is not built."""
    fixed = {}
    for dim, name in (("asset", "asset_capacity"), ("option", "option_taken")):
        chosen = plan[name].to_series() if dim in plan.dims else None
        if chosen is not None and len(lost := chosen[chosen > 0].index.difference(inputs.indexes.get(dim, []))):
            raise InputError(f"the design has {', '.join(lost)}, which this case does not offer")
        if dim in inputs.dims:
            values = (
                np.zeros(inputs.sizes[dim]) if chosen is None else chosen.reindex(inputs.indexes[dim]).fillna(0).values
            )
            fixed[name] = DataArray(values, dims=dim)
    if "asset" in inputs.dims:
        sizes = fixed["asset_capacity"].values.clip(min=inputs.asset_existing.values)
        outside = (sizes > inputs.asset_max.values * (1 + 1e-9)) | (sizes < inputs.asset_min.values * (1 - 1e-9))
        if outside.any():
            raise InputError(f"the design's {', '.join(inputs.asset.values[outside])} is outside this case's capacity")
        new = sizes - inputs.asset_existing.values
        unit = np.where(inputs.asset_unit_size > 0, inputs.asset_unit_size, np.inf)
        for name, values in (("asset_capacity", sizes), ("built", new > 1e-7), ("units", np.round(new / unit))):
            fixed[name] = DataArray(values * 1.0, dims="asset")
    if "segment_from" in inputs:
        on_it = (inputs.segment_from.values < new[:, None]) & (new[:, None] <= inputs.segment_to.values)
        for name, values in (("segment_chosen", on_it * 1.0), ("segment_size", on_it * new[:, None])):
            fixed[name] = DataArray(values, dims=("asset", "segment"))
    if "link" in inputs.dims and "link" in plan.dims:
        runs = plan.link_runs.reindex(link=inputs.link, fill_value=0).values
        size = fixed["asset_capacity"].values[inputs.link_asset.values]
        fixed["link_runs"] = DataArray(runs, dims=("link", "way"))
        fixed["reach"] = DataArray(runs * size[:, None], dims=("link", "way"))
    return fixed
