"""What a plan says of its stores."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.components.sizing.results import installed
from ies_cli.formatting import number
from ies_cli.inputs.arrays import TIME, days_a_year
from ies_cli.names import Key
from ies_cli.results.tables import LEVEL


def step_columns(plan: xr.Dataset) -> dict[Key, xr.DataArray]:
    return {(name, LEVEL): plan.storage_level.sel(storage=name) for name in plan.indexes["storage"]}


def rated_power(plan: xr.Dataset) -> dict[int, float]:
    """The kW that each store can give, by the position of its asset."""
    power = (plan.storage_discharge_rate * installed(plan, plan.storage_asset)).fillna(np.inf)
    if "storage_power_asset" in plan:
        power = power.clip(max=installed(plan, plan.storage_power_asset).where(plan.storage_power_asset >= 0, np.inf))
    pairs = zip(plan.storage_asset.values.ravel().tolist(), power.values.ravel().tolist(), strict=True)
    return {asset: kw for asset, kw in pairs if asset >= 0}


def figures(plan: xr.Dataset) -> dict[str, Any]:
    return {"storage_life": _lives(plan)}


def remarks(figures: Mapping[str, Any]) -> Iterator[str]:
    for name, years in figures.get("storage_life", {}).items():
        yield f"At this use, {name} lasts {number(years)} years"


def _lives(plan: xr.Dataset) -> dict[str, float]:
    """Years = full cycles / sum over a year's half cycles of depth^exponent / 2 (Bai et al. 2022), by asset."""
    lives = {}
    for store, node in np.argwhere(plan.storage_asset.values >= 0) if "storage_cycle_life" in plan else ():
        asset = plan.storage_asset.values[store, node]
        size, cycles = installed(plan).values[asset], plan.storage_cycle_life.values[store]
        if size > 0 and np.isfinite(cycles):
            levels = plan.storage_level.isel(storage=store, node=node).transpose(*TIME).values / size
            weights = days_a_year(plan).values
            if plan.in_order:
                weights = plan.probability.values
            exponent = plan.storage_wear_exponent.values[store]
            loops = zip(weights.ravel(), levels.reshape(weights.size, -1), strict=True)
            worn = sum(weight * (_depths(loop) ** exponent).sum() / 2 for weight, loop in loops)
            lives[str(plan.asset.values[asset])] = float(cycles / worn) if worn > 0 else np.inf
    return lives


def _depths(loop: np.ndarray) -> np.ndarray:
    """The depth of each charge and each discharge of a level that comes round again."""
    changes = np.diff(loop, append=loop[:1])
    changes = changes[np.abs(changes) > 1e-9]
    turns = np.flatnonzero(np.sign(changes) != np.sign(np.roll(changes, 1)))
    return np.abs(np.add.reduceat(np.roll(changes, -turns[0]), turns - turns[0])) if len(turns) else np.empty(0)
