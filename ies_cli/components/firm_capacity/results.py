"""The firm capacity that a plan has."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.components.sizing.results import installed
from ies_cli.formatting import number


def firm_and_largest(plan: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray]:
    """By reserve, the kW in all and those of the largest unit."""
    if "asset" not in plan.dims:
        return plan.reserve_bought, plan.reserve_largest_bought
    size = installed(plan)
    unit = size.clip(max=plan.asset_unit_size.where(plan.asset_unit_size > 0, np.inf))
    largest = (plan.reserve_credit * unit).max("asset").clip(min=plan.reserve_largest_bought)
    return (plan.reserve_credit * size).sum("asset") + plan.reserve_bought, largest


def figures(plan: xr.Dataset) -> dict[str, Any]:
    firm, largest = firm_and_largest(plan)
    needed = np.maximum(
        plan.reserve_peak * (1 + plan.reserve_margin), (plan.reserve_peak + largest) * plan.reserve_n_minus_1
    )
    table = xr.Dataset({"peak_kw": plan.reserve_peak, "firm_kw": firm, "largest_unit_kw": largest, "needed_kw": needed})
    return {"firm_capacity": table.to_dataframe().round(6).to_dict("index")}


figures_on_the_year = figures


def remarks(figures: Mapping[str, Any]) -> Iterator[str]:
    reserves = figures.get("firm_capacity", {})
    short = {name: each for name, each in reserves.items() if each["firm_kw"] < each["needed_kw"] * (1 - 1e-6) - 1e-3}
    for name, each in list((short or reserves).items())[:5]:
        verdict = "falls short of" if short else "covers"
        yield (
            f"Firm capacity for {name}: {number(each['firm_kw'])} kW {verdict} the {number(each['needed_kw'])} kW "
            f"that a peak of {number(each['peak_kw'])} kW calls for"
        )
