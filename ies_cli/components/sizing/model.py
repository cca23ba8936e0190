"""The size of every asset, and what it costs."""

from typing import Any

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components.sizing.inputs import ADDED, CAPACITY, owners
from ies_cli.components.sizing.results import installed, technologies_of
from ies_cli.errors import InputError
from ies_cli.inputs.arrays import optional
from ies_cli.model.build import Model
from ies_cli.model.builder import Builder, Labels, pick
from ies_cli.model.design import carried_over

DESIGN = {CAPACITY: "asset"}
OWN_COSTS = ("capital", "fixed_om", "variable_om")
LEAST_SUPPORTED = 1e-3


def add_rules(b: Builder) -> None:
    data = b.inputs
    existing = data.asset_existing
    can_grow = data.asset_max > existing
    every = existing >= 0
    capacity = b.variable(CAPACITY, every, "kW or kWh", lower=data.asset_min, upper=data.asset_max, follows=True)
    # What is new is `bought` less `base`.
    bought, base = (_add_period(b, capacity), 0 * existing) if b.is_period else (capacity, existing)

    # new = unit_size x units
    in_units = can_grow & (data.asset_unit_size > 0)
    most = np.floor((data.asset_max - existing) / data.asset_unit_size.where(in_units, 1) + 1e-9)
    units = b.variable("units", in_units, upper=most, integer=True, follows=True)
    # Where the units of all periods are alike, it is those that stand which are counted, as operation goes by them.
    alike = optional(data, "asset_same_units", False)
    counted, uncounted = (capacity.where(alike, bought), existing.where(alike, base)) if b.is_period else (bought, base)
    b.constrain("whole_units", in_units, [(1, counted), (-data.asset_unit_size, units)], "=", uncounted)

    # built = 0: new = 0.  built = 1: new >= min_if_built
    lumpy = can_grow & (
        (data.asset_annual_fixed_capex > 0) | (data.asset_min_if_built > 0) | optional(data, "asset_counted", False)
    )
    needed = (data.asset_min > existing) & (not b.is_period)
    built = b.variable("built", lumpy, lower=needed, upper=1, integer=True, follows=True)
    b.only_if(bought, built, base=base)
    if b.is_period:
        b.variable("stands", lumpy, upper=1, follows=True)
    least = np.maximum(data.asset_min_if_built, data.asset_unit_size)
    # A lump sum that earns a grant is not to be paid for nothing.
    least = np.maximum(least, LEAST_SUPPORTED) if b.has("outlay") else least
    b.constrain("min_if_built", lumpy & (least > 0), [(1, bought), (-least, built)], ">=", base)

    # At each node: sum of roof x capacity <= roof area
    if "roof_area" in data:
        roof = data.asset_roof * (data.asset_node == b.name_of("node"))
        limited = np.isfinite(data.roof_area) & (roof > 0).any("asset")
        b.constrain("roof", limited, [(roof, capacity)], "<=", data.roof_area)

    owner = owners(data), data.asset_node

    def pay(annual: DataArray, variable: Labels) -> None:
        b.cost("capital", annual, variable, *owner)
        if "asset_annuity" in data:
            b.invest(annual / data.asset_annuity.where(data.asset_annuity > 0, 1), variable, *owner)

    if "segment_from" in data:
        # New capacity lies on at most one segment of the curve, and pays that segment's straight line.
        on_curve = can_grow & data.segment_from.notnull()
        low, high, intercept, slope = (data[f"segment_{name}"].fillna(0) for name in ("from", "to", "base", "slope"))
        part = b.variable("segment_size", on_curve, upper=high, follows=True)
        chosen = b.variable("segment_chosen", on_curve, upper=1, integer=True, follows=True)
        b.only_if(part, chosen)
        b.constrain("segment_from", on_curve & (low > 0), [(1, part), (-low, chosen)], ">=")
        b.constrain("one_segment", on_curve.any("segment"), [(1, chosen)], "<=", 1)
        b.constrain("segment_sizes", on_curve.any("segment"), [(1, bought), (-1, part)], "=", base)
        pay(intercept, chosen)
        pay(slope, part)

    # Only new capacity is invested in.
    for sign, variable in ((1, bought), (-base, None)):
        pay(data.asset_annual_capex * sign, variable)
        b.buy((data.asset_name == owner[0]) * sign, variable, *owner)
        b.emit("embodied", data.asset_annual_embodied * sign, variable, *owner)
    pay(data.asset_annual_fixed_capex, built)
    b.cost("fixed_om", data.asset_fixed_om, capacity, *owner)


def _add_period(b: Builder, capacity: DataArray) -> DataArray:
    """The pathway ties the capacity to what was added in this period and in those before it."""
    data = b.inputs
    room = data.asset_max - data.asset_existing
    added = b.variable(ADDED, room >= 0, "kW or kWh", follows=True)
    closed = (data.asset_closed_by != "") & (room > 0)
    b.constrain("build_years", closed, [(1, added)], "<=", kind="design", limit=data.asset_closed_by)
    return added


def any_new(b: Builder) -> DataArray:
    """By asset, the yes or no of whether more stands than what exists, where that is asked at all."""
    return b.variables["stands" if b.is_period else "built"].labels


def capacity_of(model: Builder | Model, assets: DataArray) -> DataArray:
    """The columns that hold the capacity of these assets, and none where an asset is -1."""
    return pick(model.variables[CAPACITY].labels, "asset", assets)


def costs_nothing(b: Builder, assets: DataArray) -> DataArray:
    """Whether a size is open and free per unit."""
    data = b.inputs
    free = (data.asset_annual_capex + data.asset_fixed_om == 0) & (data.asset_max > data.asset_min)
    if "segment_from" in data:
        free &= data.segment_from.isnull().all("segment")
    return free.isel(asset=assets) & (assets >= 0)


def fix_design(inputs: xr.Dataset, plan: xr.Dataset, fixed: dict[str, DataArray]) -> None:
    if (chosen := carried_over(inputs, plan, CAPACITY, "asset")) is None:
        return
    sizes = chosen.values.clip(min=inputs.asset_existing.values)
    outside = (sizes > inputs.asset_max.values * (1 + 1e-9)) | (sizes < inputs.asset_min.values * (1 - 1e-9))
    if outside.any():
        raise InputError(f"the design's {', '.join(inputs.asset.values[outside])} is outside this case's capacity")
    new = sizes - inputs.asset_existing.values
    if "asset_closed_by" in inputs:
        fixed["stands"] = DataArray((new > 1e-7) * 1.0, dims="asset")
        new = new if ADDED not in plan else plan[ADDED].reindex(asset=inputs.asset, fill_value=0).values
        fixed[ADDED] = DataArray(new, dims="asset")
    unit = np.where(inputs.asset_unit_size > 0, inputs.asset_unit_size, np.inf)
    for name, values in ((CAPACITY, sizes), ("built", new > 1e-7), ("units", np.round(new / unit))):
        fixed[name] = DataArray(values * 1.0, dims="asset")
    if "segment_from" in inputs:
        on_it = (inputs.segment_from.values < new[:, None]) & (new[:, None] <= inputs.segment_to.values)
        for name, values in (("segment_chosen", on_it * 1.0), ("segment_size", on_it * new[:, None])):
            fixed[name] = DataArray(values, dims=("asset", "segment"))


def more_results(plan: xr.Dataset, model: Model, by_label: np.ndarray) -> dict[str, Any]:
    """The sizes again by technology and node, which is how a reader looks for them."""
    if not (names := technologies_of(plan)):
        return {}
    coords, placed = {"technology": names, "node": plan.node.values}, plan.asset_node.values != ""
    sizes = DataArray(0.0, coords, tuple(coords), attrs={"units": "kW, or kWh for storage"})
    at = {"technology": plan.asset_name[placed].variable, "node": plan.asset_node[placed].variable}
    sizes.loc[at] = installed(plan).values[placed]
    return {"capacity": sizes}
