"""What a plan has built."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.case.schema import Case
from ies_cli.components.sizing.inputs import ADDED, CAPACITY, assets_of, owners
from ies_cli.components.sizing.schema import Technology
from ies_cli.inputs.arrays import TIME
from ies_cli.results.economics.investments import Investment

SPECK = 0.02


def installed(plan: xr.Dataset, assets: xr.DataArray | None = None) -> xr.DataArray:
    """The capacity of every asset, or of those given, with 0 where one is -1."""
    return plan[CAPACITY] if assets is None else plan[CAPACITY].isel(asset=assets) * (assets >= 0)


def newly_built(plan: xr.Dataset) -> xr.DataArray:
    return plan[ADDED] if ADDED in plan.variables else installed(plan) - plan.asset_existing


def technologies_of(data: xr.Dataset) -> list[str]:
    return sorted(set(data.asset_name.values[data.asset_node.values != ""].tolist())) if "asset" in data.dims else []


def investments(plan: xr.Dataset, case: Case) -> Iterator[Investment]:
    # Monte Carlo asks for these in every sample, and bare arrays are far quicker.
    arrays, parts = plan.variables, assets_of(case)
    added = arrays[ADDED].values if ADDED in arrays else arrays[CAPACITY].values - arrays["asset_existing"].values
    keys = ("asset_name", "asset_owner" if "asset_owner" in arrays else "asset_name", "asset_node")
    names = (arrays[key].values.tolist() for key in keys)
    for name, owner, node, new in zip(*names, added.tolist(), strict=True):
        if new > 1e-7:
            # A grant per unit goes by the technology's own size.
            part = parts[name, node]
            own, size = new * (name == owner), part.size_unit
            yield Investment(name, node, part.investment(new), part.lifetime, owner, own, None, new, size, not node)


def speck_sizes(case: Case, inputs: xr.Dataset) -> xr.DataArray:
    """For each asset, the new capacity that is too small to buy: a small share of the peak demand for its carrier.

    That is the peak at its own node, or else the lowest at any other, or else the lowest of any carrier.
    """
    peaks = pd.DataFrame()
    if "demand" in inputs:
        by_node = inputs.demand.groupby(inputs.building_node.rename("at")).sum()
        peaks = by_node.max([dim for dim in TIME if dim in by_node.dims]).transpose("at", "carrier").to_pandas()
    peaks = peaks.where(peaks > 0)
    parts, lowest, sizes = assets_of(case), peaks.min(), []
    for name, node in zip(owners(inputs).values.tolist(), inputs.asset_node.values.tolist(), strict=True):
        part = parts.get((name, node))
        carrier = next(iter(part.carriers), "") if isinstance(part, Technology) else getattr(part, "carrier", "")
        choices = peaks.get(carrier, {}).get(node), lowest.get(carrier), lowest.min(), 0
        sizes.append(SPECK * next(each for each in choices if not pd.isna(each)))
    return xr.DataArray(np.array(sizes, float), dims="asset")
