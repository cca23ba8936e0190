"""Shadow prices in a plan's dataset, its summary and a table."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.inputs.arrays import TIME_AXES, hours_a_year, in_currency
from ies_cli.results.summary import as_json
from ies_cli.results.tables import step_table

# A mean price is that of the energy that is put to use.
NO_USE = ("vent", "export", "charge")


def without_prices(plan: xr.Dataset, reason: str) -> xr.Dataset:
    return plan.assign_attrs(prices=as_json({"available": False, "reason": reason}))


def with_prices(plan: xr.Dataset, prices: xr.DataArray, per_tonne: float | None, more: dict[str, Any]) -> xr.Dataset:
    per_t = in_currency(plan, "$/t")
    about = {"units": in_currency(plan, "$/kWh"), "long_name": "cost of one more kWh at the node"}
    plan = plan.assign(more | {"marginal_price": (prices.dims, prices.values, about)})
    if per_tonne is not None:
        plan["carbon_cap_price"] = ((), per_tonne, {"units": per_t, "long_name": "cost of a cap one tonne lower"})
    return plan.assign_attrs(prices=as_json({"available": True, "carbon_cap": per_tonne, "carriers": _ranges(plan)}))


def _ranges(plan: xr.Dataset) -> dict[str, dict[str, Any]]:
    used = (-plan.flow.values).clip(min=0) * hours_a_year(plan).values[..., None, None]
    used *= ~np.isin(plan.channel_kind.values, NO_USE)
    nodes, carriers, prices = plan.node.values.tolist(), plan.carrier.values.tolist(), plan.marginal_price.values
    ranges: dict[str, dict[str, Any]] = {}
    for node, carrier in np.argwhere(np.isfinite(prices).any(axis=TIME_AXES)):
        here = (plan.channel_node.values == nodes[node]) & (plan.channel_carrier.values == carriers[carrier])
        known = np.isfinite(prices[..., node, carrier])
        price, energy = prices[..., node, carrier][known], used[..., here].sum(axis=-1)[known]
        mean = np.average(price, weights=energy) if energy.any() else None
        ranges.setdefault(nodes[node], {})[carriers[carrier]] = {"mean": mean, "min": price.min(), "max": price.max()}
    return ranges


def price_table(plan: xr.Dataset) -> pd.DataFrame:
    """The rows of dispatch.csv, and a column for each carrier."""
    prices, units = plan.marginal_price.values, plan.marginal_price.attrs["units"]
    return step_table(plan, {f"{name} [{units}]": prices[..., at] for at, name in enumerate(plan.carrier.values)})
