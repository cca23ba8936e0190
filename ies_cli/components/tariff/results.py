"""What a plan says of its bills, and what a kWh bought came to."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.components.tariff.billing.inputs import dates_in_month
from ies_cli.formatting import some_of
from ies_cli.inputs.arrays import is_outage


def bill_table(plan: xr.Dataset) -> pd.DataFrame:
    """A row for each scenario, meter and month."""
    order = ["scenario", "tariff", "node", "month"]
    if "bill" not in plan:
        return pd.DataFrame(columns=[*order, "probability", "imported_kwh", "exported_kwh", "peak_kw", "total"])
    hours = dates_in_month(plan) * plan.step_hours
    columns = {
        "probability": plan.probability,
        **{f"{flow}_kwh": xr.dot(plan[flow].sum("hour"), hours, dim="day") for flow in ("imported", "exported")},
        "peak_kw": (plan.imported.max("hour") * plan.in_month).max("day"),
        **{part: plan.bill.sel(bill_part=part, drop=True) for part in plan.bill_part.values.tolist()},
        "total": plan.bill.sum("bill_part"),
        "billed": (plan.tariff_imports | plan.tariff_exports) & ~is_outage(plan),
    }
    table = xr.Dataset(columns).to_dataframe(order)
    return table[table.pop("billed")].reset_index()


def cheapest_import(plan: xr.Dataset) -> xr.Variable:
    """Per kWh with its carbon tax, by node and carrier. Infinite where none is on offer."""
    if "tariff" not in plan.dims:
        return xr.Variable((), np.inf)
    price, carbon = plan.tariff_price.variable, plan.tariff_emissions.variable * float(plan.carbon_tax) / 1000
    price = price + _energy_charges(plan).variable if "charge" in plan.dims else price
    taxed = price + carbon
    if "income_tax" in plan:
        rises = price * plan.tariff_rise.variable + carbon * float(plan.carbon_rise)
        taxed = (taxed + rises) * (1 - float(plan.income_tax))
    sold = plan.tariff_imports.variable & (plan.tariff_carrier.variable == plan.carrier.variable.to_base_variable())
    return taxed.where(sold, np.inf).min("tariff")


def _energy_charges(plan: xr.Dataset) -> xr.DataArray:
    """By step, tariff and node: each charge on the kWh in its window, at the mean rate that its tiers came to."""
    bought = plan.imported.isel(tariff=plan.charge_tariff).drop_vars("tariff") * plan.charge_window
    kwh = xr.dot(bought.sum("hour") * plan.step_hours, dates_in_month(plan), dim="day")
    rises = plan.tier_rate - plan.tier_rate.shift(tier=1, fill_value=0)
    starts = plan.tier_start
    if "tier_start_per_kw" in plan:
        peaks = (
            (plan.imported.max("hour") * plan.in_month).max("day").isel(tariff=plan.charge_tariff).drop_vars("tariff")
        )
        peak = (plan.charge_carry * peaks.drop_vars("month", errors="ignore").rename(month="peak_month")).max(
            "peak_month"
        )
        starts = starts.clip(max=(plan.tier_start_per_kw.where(np.isfinite) * peak).fillna(np.inf))
    paid = ((kwh - starts).clip(min=0) * rises).sum(["tier", "month"])
    rate = (paid / kwh.sum("month").where(lambda total: total > 0)).fillna(plan.tier_rate.isel(tier=0))
    own = (plan.charge_tariff == xr.DataArray(np.arange(plan.sizes["tariff"]), dims="tariff")) & ~plan.charge_on_peak
    return xr.dot(plan.charge_window, rate * own, dim="charge")


def figures(plan: xr.Dataset) -> dict[str, Any]:
    """For each meter with a limit on net metering, whether it is netted."""
    if "is_netted" not in plan:
        return {}
    limited = np.isfinite(plan.tariff_netting_limit) & plan.tariff_imports
    netted = plan.is_netted.where(limited).transpose("tariff", "node").to_series().dropna()
    return {"net_metering": {f"{tariff} at {node}": bool(each) for (tariff, node), each in netted.items()}}


def remarks(figures: Mapping[str, Any]) -> Iterator[str]:
    if meters := [name for name, is_netted in figures.get("net_metering", {}).items() if not is_netted]:
        yield f"No net metering on {some_of(meters)}: the plant is above its limit"
