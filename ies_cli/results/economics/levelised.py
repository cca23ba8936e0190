"""How much each technology is used, and what a kWh from it costs."""

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.components.tariff.billing.inputs import dates_in_month
from ies_cli.inputs.table import TIME
from ies_cli.results.tables import hours_a_year
from ies_cli.solve.problem import TOLERANCE

OWN_COSTS = ("capital", "fixed_om", "variable_om", "starts", "wear")
KINDS = {"output": ("output", "discharge"), "input": ("input", "charge"), "byproduct": ("byproduct",)}
COLUMNS = {
    "node": "asset_node",
    "technology": "asset_name",
    "capacity": "asset_capacity",
    "unit": "asset_unit",
    "output_kwh_a_year": "asset_output",
    "full_load_hours": "asset_full_load_hours",
    "own_cost": "asset_own_cost",
    "input_cost": "asset_input_cost",
    "byproduct_credit": "asset_byproduct_credit",
    "levelised_cost": "asset_levelised_cost",
}


def with_levelised_costs(plan: xr.Dataset) -> xr.Dataset:
    """NaN for a link, for plant that is not there or never runs, and for a flow without a price."""
    if "asset" not in plan.dims:
        return plan
    energy = plan.flow.values * hours_a_year(plan).values[..., None, None]
    nodes, carriers = (plan.indexes[dim].get_indexer(plan[f"channel_{dim}"].values) for dim in ("node", "carrier"))
    price = _prices(plan)[..., nodes, carriers]
    counts = (np.abs(plan.flow.values) > TOLERANCE) & (energy != 0)
    kwh, worth = (np.where(counts, amount, 0).sum(axis=(0, 1, 2)) for amount in (energy, energy * price))

    def by_asset(dim: str, values: np.ndarray, chosen: np.ndarray) -> np.ndarray:
        same = [plan[f"asset_{key}"].values[:, None] == plan[f"{dim}_{key}"].values for key in ("name", "node")]
        return np.where(same[0] & same[1] & chosen, values, 0).sum(axis=1)

    kind = {name: np.isin(plan.channel_kind.values, kinds) for name, kinds in KINDS.items()}
    size = np.where((plan.asset_node.values != "") & (plan.asset_capacity.values > 0), plan.asset_capacity, np.nan)
    output = by_asset("channel", kwh, kind["output"]) + 0 * size
    embodied = plan.asset_annual_embodied.values * (size - plan.asset_existing.values) / 1000
    own = by_asset("item", plan.item_cost.values, np.isin(plan.item_part.values, OWN_COSTS))
    parts = {
        "own_cost": own + float(plan.carbon_tax) * embodied,
        "input_cost": 0 - by_asset("channel", worth, kind["input"]),
        "byproduct_credit": by_asset("channel", worth, kind["byproduct"]),
    }
    parts["levelised_cost"] = parts["own_cost"] + parts["input_cost"] - parts["byproduct_credit"]
    per_kwh = {"units": plan.carbon_tax.attrs["units"].removesuffix("/t") + "/kWh"}
    given = np.where(output > 0, output, np.nan)
    return plan.assign(
        {f"asset_{name}": ("asset", money / given, per_kwh) for name, money in parts.items()},
    ).assign(
        asset_output=("asset", output, {"units": "kWh/yr"}),
        asset_full_load_hours=("asset", output / (size * _rated_power(plan)), {"units": "h/yr"}),
    )


def _rated_power(plan: xr.Dataset) -> np.ndarray:
    """kW of output per unit of capacity."""
    rates = np.ones(plan.sizes["asset"])
    if "storage" in plan.dims:
        store, node = np.nonzero(plan.storage_asset.values >= 0)
        rates[plan.storage_asset.values[store, node]] = plan.storage_discharge_rate.values[store]
    return rates


def _prices(plan: xr.Dataset) -> np.ndarray:
    """By step, node and carrier: the marginal price, or else the cheapest tariff there with its carbon tax."""
    sizes = {dim: plan.sizes[dim] for dim in (*TIME, "node", "carrier")}
    prices = plan.marginal_price.values if "marginal_price" in plan else np.full(tuple(sizes.values()), np.nan)
    if "tariff" not in plan.dims:
        return prices
    taxed = plan.tariff_price.variable + plan.tariff_emissions.variable * float(plan.carbon_tax) / 1000
    taxed = taxed + _energy_charges(plan).variable if "charge" in plan.dims else taxed
    sold = plan.tariff_imports.variable & (plan.tariff_carrier.variable == plan.carrier.variable.to_base_variable())
    cheapest = taxed.where(sold, np.inf).min("tariff").set_dims(sizes).values
    return np.where(np.isnan(prices) & np.isfinite(cheapest), cheapest, prices)


def _energy_charges(plan: xr.Dataset) -> xr.DataArray:
    """By step, tariff and node: each charge on the kWh in its window, at the mean rate that its tiers came to."""
    bought = plan.imported.isel(tariff=plan.charge_tariff).drop_vars("tariff") * plan.charge_window
    kwh = xr.dot(bought.sum("hour") * plan.step_hours, dates_in_month(plan), dim="day")
    rises = plan.tier_rate - plan.tier_rate.shift(tier=1, fill_value=0)
    paid = ((kwh - plan.tier_start).clip(min=0) * rises).sum(["tier", "month"])
    rate = (paid / kwh.sum("month").where(lambda total: total > 0)).fillna(plan.tier_rate.isel(tier=0))
    own = (plan.charge_tariff == xr.DataArray(np.arange(plan.sizes["tariff"]), dims="tariff")) & ~plan.charge_on_peak
    return xr.dot(plan.charge_window, rate * own, dim="charge")


def technology_table(plan: xr.Dataset) -> pd.DataFrame:
    table = pd.DataFrame({column: plan[name].values for column, name in COLUMNS.items()})
    return table[table.output_kwh_a_year.notna()].assign(
        valued_at="marginal prices" if "marginal_price" in plan else "tariffs"
    )
