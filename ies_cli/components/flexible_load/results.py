"""What a plan says of its flexible load."""

from collections.abc import Iterator, Mapping
from typing import Any

import xarray as xr

from ies_cli.formatting import number
from ies_cli.inputs.arrays import TIME, hours_a_year
from ies_cli.names import Key


def flexible_energy(plan: xr.Dataset) -> dict[str, dict[str, float]]:
    """Expected kWh a year that are moved and that are curtailed, by carrier."""
    if "load" not in plan.dims:
        return {}
    kw = xr.Dataset({"moved": (plan.load_added - plan.load_deferred).clip(min=0), "curtailed": plan.load_curtailed})
    return (kw * hours_a_year(plan)).sum(TIME).to_pandas().groupby(plan.load_carrier.values).sum().to_dict("index")


def step_columns(plan: xr.Dataset) -> dict[Key, xr.DataArray]:
    change = (plan.load_added - plan.load_deferred - plan.load_curtailed) * (plan.load_node == plan.node)
    return {(name, "change [kW]"): change.sel(load=name) for name in plan.indexes["load"]}


def figures(plan: xr.Dataset) -> dict[str, Any]:
    return {"flexible": flexible_energy(plan)}


def remarks(figures: Mapping[str, Any]) -> Iterator[str]:
    for name, kwh in figures.get("flexible", {}).items():
        yield f"Flexible {name}: {number(kwh['moved'])} kWh a year are moved, and {number(kwh['curtailed'])} curtailed"
