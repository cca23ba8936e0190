"""A plan as tables for a spreadsheet."""

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.components.tariff.billing.inputs import dates_in_month
from ies_cli.inputs.table import TIME
from ies_cli.names import Key, labels_for


def _frame(plan: xr.Dataset, columns: dict[str, str]) -> pd.DataFrame:
    return pd.DataFrame({column: plan[name].values if name in plan else [] for column, name in columns.items()})


def hours_a_year(plan: xr.Dataset) -> xr.DataArray:
    return plan.probability * plan.day_weight * plan.step_hours


def unserved_energy(plan: xr.Dataset) -> float:
    """Expected kWh a year, over all carriers."""
    return float((plan.unserved * hours_a_year(plan)).sum()) if "unserved" in plan else 0.0


def flexible_energy(plan: xr.Dataset) -> dict[str, dict[str, float]]:
    """Expected kWh a year that are moved and that are curtailed, by carrier."""
    if "load" not in plan.dims:
        return {}
    kw = xr.Dataset({"moved": (plan.load_added - plan.load_deferred).clip(min=0), "curtailed": plan.load_curtailed})
    return (kw * hours_a_year(plan)).sum(TIME).to_pandas().groupby(plan.load_carrier.values).sum().to_dict("index")


def capacity_table(plan: xr.Dataset) -> pd.DataFrame:
    columns = {"node": "node", "technology": "name", "capacity": "capacity", "existing": "existing", "unit": "unit"}
    table = _frame(plan, {column: f"asset_{name}" for column, name in columns.items()})
    table.insert(4, "new", table.capacity - table.existing)
    if "link" in plan.dims:
        # A link that only ever runs backward is shown from its second node to its first.
        carried = plan.link_sent.sum(TIME).values
        backward = (carried[:, 1] > 0) & (carried[:, 0] == 0)
        ends = np.where(backward[:, None], plan.link_to.values, plan.link_from.values)
        table.loc[plan.link_asset.values, "node"] = [f"{start} to {end}" for start, end in ends]
    return table


def cost_table(plan: xr.Dataset) -> pd.DataFrame:
    return _frame(plan, {name: f"item_{name}" for name in ("part", "name", "node", "cost")})


def energy_table(plan: xr.Dataset) -> pd.DataFrame:
    """What enters a node's balance is positive, and what leaves it negative."""
    table = _frame(plan, {name: f"channel_{name}" for name in ("node", "carrier", "name", "kind")})
    table["kwh_a_year"] = (plan.flow * hours_a_year(plan)).sum(TIME).values
    table["peak_kw"] = np.abs(plan.flow.values).max(axis=(0, 1, 2))
    return table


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
        "billed": (plan.tariff_imports | plan.tariff_exports) & ~plan.get("is_outage", xr.DataArray(False)),
    }
    table = xr.Dataset(columns).to_dataframe(order)
    return table[table.pop("billed")].reset_index()


def dispatch_table(plan: xr.Dataset) -> pd.DataFrame:
    """A row for each step and node, and a column for each flow and storage level."""
    index = pd.MultiIndex.from_product([plan.indexes[dim] for dim in (*TIME, "node")])
    nodes, shape = plan.indexes["node"], index.levshape
    columns = {"hours_a_year": np.broadcast_to(hours_a_year(plan).values[..., None, None], shape)}
    flow, channels = plan.flow.values, energy_table(plan).values[:, :4]
    flows: dict[Key, np.ndarray] = {}
    for position, (node, carrier, name, kind) in enumerate(channels):
        column = flows.setdefault((name, kind, f"{carrier} [kW]"), np.zeros(shape))
        column[..., nodes.get_loc(node)] = flow[..., position]
    for name in plan.indexes.get("storage", ()):
        flows[name, "level [kWh]"] = plan.storage_level.sel(storage=name).transpose(*TIME, "node").values
    for position, name in enumerate(plan.indexes.get("load", ())):
        load = plan[["load_added", "load_deferred", "load_curtailed", "load_node"]].isel(load=position)
        column = flows[name, "change [kW]"] = np.zeros(shape)
        column[..., nodes.get_loc(load.load_node.item())] = load.load_added - load.load_deferred - load.load_curtailed
    columns |= {label: flows[key] for key, label in labels_for(flows).items()}
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()}, index).reset_index()


def tables_of(plan: xr.Dataset) -> dict[str, pd.DataFrame]:
    return {
        "capacity.csv": capacity_table(plan),
        "costs.csv": cost_table(plan),
        "energy.csv": energy_table(plan),
        "bills.csv": bill_table(plan),
        "dispatch.csv": dispatch_table(plan),
    }
