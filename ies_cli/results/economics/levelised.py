"""How much each technology is used, and its levelised cost of energy (LCOE)."""

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.components import registry
from ies_cli.components.sizing.inputs import CAPACITY, owners
from ies_cli.components.sizing.results import installed
from ies_cli.components.tariff.results import cheapest_import
from ies_cli.inputs.arrays import TIME, TIME_AXES, hours_a_year, in_currency
from ies_cli.inputs.finance import ON_INVESTMENTS
from ies_cli.solve.problem import TOLERANCE

KINDS = {"output": ("output", "discharge"), "input": ("input", "extra_input", "charge"), "byproduct": ("byproduct",)}
COLUMNS = {"node": "asset_node", "technology": "asset_name", "capacity": CAPACITY, "unit": "asset_unit"}
COLUMNS |= {"output_kwh_a_year": "asset_output", "full_load_hours": "asset_full_load_hours"}
COLUMNS |= {name: f"asset_{name}" for name in ("own_cost", "input_cost", "byproduct_credit", "levelised_cost")}


def with_levelised_costs(plan: xr.Dataset) -> xr.Dataset:
    """NaN for a link, for plant that is not there or never runs, and for a flow without a price."""
    if "asset" not in plan.dims:
        return plan
    energy = plan.flow.values * hours_a_year(plan).values[..., None, None]
    nodes, carriers = (plan.indexes[dim].get_indexer(plan[f"channel_{dim}"].values) for dim in ("node", "carrier"))
    price = _prices(plan)[..., nodes, carriers]
    counts = (np.abs(plan.flow.values) > TOLERANCE) & (energy != 0)
    kwh, worth = (np.where(counts, amount, 0).sum(axis=TIME_AXES) for amount in (energy, energy * price))

    def by_asset(dim: str, values: np.ndarray, chosen: np.ndarray) -> np.ndarray:
        same = [plan[f"asset_{key}"].values[:, None] == plan[f"{dim}_{key}"].values for key in ("name", "node")]
        return np.where(same[0] & same[1] & chosen, values, 0).sum(axis=1)

    kind = {name: np.isin(plan.channel_kind.values, kinds) for name, kinds in KINDS.items()}
    is_plant = (plan.asset_node != "") & (plan.asset_name == owners(plan))
    size = installed(plan).where(lambda size: is_plant & (size > 0)).values
    output = by_asset("channel", kwh, kind["output"]) + 0 * size
    embodied = plan.asset_annual_embodied.values * (size - plan.asset_existing.values) / 1000
    own_parts = [part for parts in registry.hooks("model.OWN_COSTS") for part in parts]
    own = by_asset("item", plan.item_cost.values, np.isin(plan.item_part.values, own_parts))
    # A capped grant is for all nodes together, and is shared as the investment is.
    capital, names = by_asset("item", plan.item_cost.values, plan.item_part.values == "capital"), plan.asset_name.values
    is_shared = np.isin(plan.item_part.values, ON_INVESTMENTS) & (plan.item_node.values == "")
    shared = (names[:, None] == plan.item_name.values) @ (plan.item_cost.values * is_shared)
    own += shared * capital / np.maximum((names[:, None] == names) @ capital, 1e-300) if shared.any() else 0
    parts = {
        "own_cost": own + float(plan.carbon_tax) * embodied,
        "input_cost": 0 - by_asset("channel", worth, kind["input"]),
        "byproduct_credit": by_asset("channel", worth, kind["byproduct"]),
    }
    parts["levelised_cost"] = parts["own_cost"] + parts["input_cost"] - parts["byproduct_credit"]
    per_kwh = {"units": in_currency(plan, "$/kWh")}
    rated = {asset: kw for each in registry.hooks("results.rated_power", plan) for asset, kw in each(plan).items()}
    power = np.array([rated.get(asset, own) or np.nan for asset, own in enumerate(size)])
    given = np.where(output > 0, output, np.nan)
    arrays = {f"asset_{name}": ("asset", money / given, per_kwh) for name, money in parts.items()}
    arrays["asset_output"] = ("asset", output, {"units": "kWh/yr"})
    return plan.assign(arrays | {"asset_full_load_hours": ("asset", output / power, {"units": "h/yr"})})


def _prices(plan: xr.Dataset) -> np.ndarray:
    """By step, node and carrier: the marginal price, or else the cheapest tariff there with its carbon tax."""
    sizes = {dim: plan.sizes[dim] for dim in (*TIME, "node", "carrier")}
    prices = plan.marginal_price.values if "marginal_price" in plan else np.full(tuple(sizes.values()), np.nan)
    cheapest = cheapest_import(plan).set_dims(sizes).values
    return np.where(np.isnan(prices) & np.isfinite(cheapest), cheapest, prices)


def technology_table(plan: xr.Dataset) -> pd.DataFrame:
    table = pd.DataFrame({column: plan[name].values for column, name in COLUMNS.items()})
    valued_at = "marginal prices" if "marginal_price" in plan else "tariffs"
    return table[table.output_kwh_a_year.notna()].assign(valued_at=valued_at)
