"""Where each day's energy comes from."""

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.inputs.arrays import days_a_year

RENEWABLE = "renewable"


def supply_shares(plan: xr.Dataset) -> pd.DataFrame:
    """For each scenario and day, the share of each tariff's imports, and of all renewables, in their sum."""
    sources = {name: plan.imported.sel(tariff=name, drop=True) for name in plan.indexes.get("tariff", ())}
    if "renewable" in plan.dims:
        if RENEWABLE in sources:
            sources[f"{RENEWABLE} (tariff)"] = sources.pop(RENEWABLE)
        sources[RENEWABLE] = plan.renewable_power.sum("renewable")
    energy = pd.DataFrame({f"share.{name}": flow.sum(["hour", "node"]).to_series() for name, flow in sources.items()})
    total = energy.sum(axis=1)
    days = days_a_year(plan).to_series().rename("days_a_year")
    shares = energy.div(total.replace(0, np.nan), axis=0)
    return pd.concat([days, (total * float(plan.step_hours)).rename("kwh_a_day"), shares], axis=1).reset_index()
