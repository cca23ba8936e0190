"""A pathway as a dataset: the plans of its periods, what each buys, and the figures of all years."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.case.periods.period import Period
from ies_cli.inputs.arrays import in_currency
from ies_cli.inputs.finance import present_factors
from ies_cli.results.pathway.packing import packed
from ies_cli.results.pathway.stock import stock_arrays


def with_totals(plans: dict[int, xr.Dataset], spans: Sequence[tuple[int, int]], rate: float) -> xr.Dataset:
    """Money is the equal yearly payment with the same present value, and emissions are the mean a year."""
    data, first = packed(plans), next(iter(plans.values()))
    factors, years = present_factors(rate, spans), np.diff(spans).ravel()
    weights, money = factors / factors.sum(), in_currency(first, "$")
    arrays: dict[str, tuple[Any, Any, str]] = {
        "period_end": ("period", [end for _, end in spans], "yr"),
        "period_present_factor": ("period", factors, "yr"),
        "present_value": ((), factors @ data.period_cost.values, money),
        "total_cost": ((), weights @ data.period_cost.values, f"{money}/yr"),
        "cost": ("cost_part", weights @ np.nan_to_num(data.period_cost_by_part.values), f"{money}/yr"),
        "total_emissions": ((), years @ data.period_emissions.values, "t"),
        "emissions": ((), years @ data.period_emissions.values / years.sum(), "t/yr"),
    }
    return data.assign({name: (dims, values, {"units": unit}) for name, (dims, values, unit) in arrays.items()})


def pathway_dataset(periods: Sequence[Period], plans: dict[int, xr.Dataset], carbon_budget: float) -> xr.Dataset:
    data = with_totals(plans, [(each.year, each.end) for each in periods], periods[0].case.discount_rate)
    data = data.assign(stock_arrays(periods, plans)).assign(carbon_budget=((), carbon_budget, {"units": "t"}))
    if "vintage" not in data.dims:
        return data
    families = {own: name for period in periods for own, name in period.families.items()}
    names = xr.DataArray([families.get(name, name) for name in data.vintage.values.tolist()], dims="vintage")
    return data.assign(capacity=data.vintage_capacity.groupby(names.rename("technology")).sum(keep_attrs=True))
