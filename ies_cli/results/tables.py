"""A plan as tables for a spreadsheet."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.components import registry
from ies_cli.components.sizing.results import newly_built
from ies_cli.inputs.arrays import TIME, hours_a_year, time_sizes
from ies_cli.names import Key, labels_for

LEVEL = "level [kWh]"


def _frame(plan: xr.Dataset, columns: dict[str, str]) -> pd.DataFrame:
    return pd.DataFrame({column: plan[name].values if name in plan else [] for column, name in columns.items()})


def capacity_table(plan: xr.Dataset) -> pd.DataFrame:
    columns = {"node": "node", "technology": "name", "capacity": "capacity", "existing": "existing", "unit": "unit"}
    table = _frame(plan, {column: f"asset_{name}" for column, name in columns.items()})
    table.insert(4, "new", newly_built(plan).values if "asset" in plan.dims else [])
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
    table["peak_kw"] = abs(plan.flow).max(TIME).values
    return table


def step_columns(plan: xr.Dataset) -> dict[Key, xr.DataArray]:
    """What else than flows the components have by step and node, under a name and a quantity. Plant comes first."""
    return {key: each for own in registry.hooks("results.step_columns", plan)[::-1] for key, each in own(plan).items()}


def step_table(plan: xr.Dataset, columns: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """A row for each step and node."""
    index = pd.MultiIndex.from_product([plan.indexes[dim] for dim in (*TIME, "node")])
    hours = np.broadcast_to(hours_a_year(plan).values[..., None, None], index.levshape)
    return pd.DataFrame(
        {name: each.ravel() for name, each in {"hours_a_year": hours, **columns}.items()}, index
    ).reset_index()


def dispatch_table(plan: xr.Dataset) -> pd.DataFrame:
    """A column for each flow and storage level."""
    nodes, shape = plan.indexes["node"], (*time_sizes(plan).values(), plan.sizes["node"])
    flow, channels = plan.flow.values, energy_table(plan).values[:, :4]
    flows: dict[Key, np.ndarray] = {}
    for position, (node, carrier, name, kind) in enumerate(channels):
        # On a map each building has its own rows, and a column each would make the table square.
        name = "buildings" if kind == "demand" and "piping" in plan.dims else name
        column = flows.setdefault((name, kind, f"{carrier} [kW]"), np.zeros(shape))
        column[..., nodes.get_loc(node)] += flow[..., position]
    flows |= {key: values.transpose(*TIME, "node").values for key, values in step_columns(plan).items()}
    return step_table(plan, {label: flows[key] for key, label in labels_for(flows).items()})
