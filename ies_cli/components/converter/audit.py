"""The audit of converters."""

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    audit.not_negative("converter_power")
    power, size = p.converter_power, audit.size(p.converter_asset)
    fuel = _along_curve(audit, power, size) / p.converter_efficiency
    audit.add(power, p.converter_output, "converter")
    audit.add(-fuel, p.converter_input, "converter")
    audit.net = audit.net + xr.dot(fuel, p.converter_byproducts, dim="converter")
    audit.costs["variable_om"] += audit.yearly(p.converter_variable_om, power)

    on = (p.converter_on > 0.5) | (p.converter_min_load == 0)
    audit.at_most("a converter runs above its capacity, or while off", power, size * on)
    audit.at_most("a converter runs below its min_load", p.converter_min_load * size * on, power)
    was_on = audit.before(on)
    ramp = (p.converter_ramp * audit.dt).clip(max=1)
    allowed = ramp.where((on == was_on) | (ramp > p.converter_min_load), p.converter_min_load)
    audit.at_most("a converter ramps too fast", abs(power - audit.before(power)) * audit.active, allowed * size)
    starts = (on & ~was_on).sum("hour")
    audit.at_most("a converter starts too often", starts, p.converter_max_starts_per_day, 0)
    audit.costs["starts"] += float((p.probability * p.day_weight * p.converter_start_cost * starts).sum())


def _along_curve(audit: Audit, power: DataArray, size: DataArray) -> DataArray:
    drawn, load = power.copy(), power / size.where(size > 0, 1)
    for index in range(power.sizes["converter"]) if "curve_load" in audit.plan else ():
        at = {"converter": index}
        loads, fuels = (audit.plan[name][at].dropna("point").values for name in ("curve_load", "curve_fuel"))
        if len(loads):
            fuel = load[at].copy(data=np.interp(load[at].values, loads, fuels))
            drawn[at] = fuel * size[at] * (power[at] > 0)
    return drawn
