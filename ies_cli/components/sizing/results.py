"""What a plan has built."""

from collections.abc import Iterator

import xarray as xr

from ies_cli.case.schema import Case
from ies_cli.components.sizing.inputs import CAPACITY, assets_of
from ies_cli.results.economics.investments import Investment


def installed(plan: xr.Dataset, assets: xr.DataArray | None = None) -> xr.DataArray:
    """The capacity of every asset, or of those given, with 0 where one is -1."""
    return plan[CAPACITY] if assets is None else plan[CAPACITY].isel(asset=assets) * (assets >= 0)


def newly_built(plan: xr.Dataset) -> xr.DataArray:
    return installed(plan) - plan.asset_existing


def technologies_of(data: xr.Dataset) -> list[str]:
    return sorted(set(data.asset_name.values[data.asset_node.values != ""].tolist())) if "asset" in data.dims else []


def investments(plan: xr.Dataset, case: Case) -> Iterator[Investment]:
    parts, added = assets_of(case), newly_built(plan).values.tolist()
    for name, node, new in zip(plan.asset_name.values.tolist(), plan.asset_node.values.tolist(), added, strict=True):
        if new > 1e-7:
            yield Investment(name, node, parts[name, node].investment(new), parts[name, node].lifetime, name, new)
