"""The audit of converters."""

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components.converter.inputs import is_switched
from ies_cli.inputs.arrays import is_outage, optional
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    audit.not_negative("converter_power")
    power, size = p.converter_power, audit.size(p.converter_asset)
    unit = optional(p, "converter_unit", DataArray(0.0))
    # What is switched at once, and how many of those are on.
    block, on = size.where(unit == 0, unit), p.converter_on.round().where(is_switched(p), 1)
    fuel = (
        _along_curve(audit, power, size.where(unit == 0, block * on) if unit.any() else size) / p.converter_efficiency
    )
    _add_flows(audit, p, "converter", power, fuel)
    audit.costs["variable_om"] += audit.yearly(p.converter_variable_om, power)
    load = power + _load_of_modes(audit, p) if "mode" in p.dims else power

    audit.at_most("a converter runs above its capacity, or while off", load, block * on)
    audit.at_most("a converter runs below its min_load", p.converter_min_load * block * on, load)
    audit.at_most("more units run than there are", block * on, size)
    was_on = audit.before(on)
    ramp = (p.converter_ramp * audit.dt).clip(max=1)
    allowed = ramp * np.minimum(on, was_on) + np.maximum(ramp, p.converter_min_load) * abs(on - was_on)
    audit.at_most("a converter ramps too fast", abs(load - audit.before(load)) * audit.active, allowed * block)
    starts = (on - was_on).clip(min=0) * audit.active
    each = starts.sum("hour") / (size / unit.where(unit > 0)).fillna(1).clip(min=1)
    audit.at_most("a converter starts too often", each, p.converter_max_starts_per_day, 1e-6)
    audit.costs["starts"] += float((p.probability * p.day_weight * p.converter_start_cost * starts).sum())
    _check_hours(audit, p, on, block, size)


def _add_flows(audit: Audit, p: xr.Dataset, dim: str, power: DataArray, fuel: DataArray) -> None:
    audit.add(power, p[f"{dim}_output"], dim)
    audit.add(-fuel, p[f"{dim}_input"], dim)
    audit.net = audit.net + xr.dot(fuel, p[f"{dim}_byproducts"] - optional(p, f"{dim}_extra_inputs", 0), dim=dim)


def _load_of_modes(audit: Audit, p: xr.Dataset) -> DataArray:
    audit.not_negative("mode_power")
    _add_flows(audit, p, "mode", p.mode_power, p.mode_power / p.mode_efficiency)
    audit.costs["variable_om"] += audit.yearly(p.converter_variable_om.isel(converter=p.mode_converter), p.mode_power)
    own = 1.0 * (p.mode_converter == DataArray(np.arange(p.sizes["converter"]), dims="converter"))
    running = (p.converter_power > audit.slack) + xr.dot(1.0 * (p.mode_power > audit.slack), own, dim="mode")
    audit.at_most("a converter runs in two modes at once", running * optional(p, "converter_one_mode_a_step", 0), 1, 0)
    return xr.dot(p.mode_power / p.mode_rating, own, dim="mode")


def _check_hours(audit: Audit, p: xr.Dataset, on: DataArray, block: DataArray, size: DataArray) -> None:
    for way, state, words in (("up", on * block, "stops"), ("down", size - on * block, "starts again")):
        if (hours := optional(p, f"converter_min_{way}_hours")) is None:
            continue
        # All that came into the state less than so long ago is still in it.
        entered, bound = (state - audit.before(state)).clip(min=0), 0 * state
        for ago in np.arange(0, float(hours.max()), audit.dt):
            entered, bound = audit.before(entered), bound + entered * (ago < hours - 1e-9)
        audit.at_most(f"a converter {words} before its min_{way}_hours", bound * audit.active, state)
    if "converter_running_cost" in p:
        audit.costs["running"] += audit.yearly(p.converter_running_cost, on)
    if "converter_max_hours" in p:
        year = p.day_weight.sum() * 24
        mean = (on * block * p.day_weight * audit.dt).sum(["day", "hour"]) * ~is_outage(p) / year
        audit.at_most("a converter is on beyond its max_hours", mean, size * (p.converter_max_hours / year).clip(max=1))


def _along_curve(audit: Audit, power: DataArray, size: DataArray) -> DataArray:
    drawn, load = power.copy(), power / size.where(size > 0, 1)
    for index in range(power.sizes["converter"]) if "curve_load" in audit.plan else ():
        at = {"converter": index}
        loads, fuels = (audit.plan[name][at].dropna("point").values for name in ("curve_load", "curve_fuel"))
        if len(loads):
            fuel = load[at].copy(data=np.interp(load[at].values, loads, fuels))
            drawn[at] = fuel * size[at] * (power[at] > 0)
    return drawn
