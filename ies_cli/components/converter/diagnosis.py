"""The rules of converters that can stand in the way of a plan."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ies_cli.inputs.arrays import optional
from ies_cli.results.diagnosis import key_in

LIMITS = {
    "curve_weight": key_in("technologies", "converter", "capacity", "max"),
    "converter_power": key_in("technologies", "converter", "capacity", "max"),
    "mode_power": lambda inputs, at: (
        *("technologies", str(inputs.converter.values[inputs.mode_converter.values[at["mode"]]])),
        *("capacity", "max"),
    ),
    "ramp_up": key_in("technologies", "converter", "ramp"),
    "ramp_down": key_in("technologies", "converter", "ramp"),
    "max_capacity_started": key_in("technologies", "converter", "max_starts_per_day"),
}


def integer_rules(inputs: xr.Dataset) -> Iterator[str]:
    for name in inputs.converter.values[inputs.converter_min_load > 0]:
        starts = np.isfinite(inputs.converter_max_starts_per_day.sel(converter=name))
        yield f"technologies.{name}.min_load" + (" and max_starts_per_day" if starts else "")
    for name in inputs.converter.values[
        optional(inputs, "converter_one_mode_a_step", 0 * inputs.converter_min_load) > 0
    ]:
        yield f"technologies.{name}.one_mode_a_step"
    made = inputs.converter_byproducts.max(set(inputs.converter_byproducts.dims) - {"carrier"}) > 0
    yield from (f"surplus {name} cannot be vented" for name in inputs.carrier.values[made & ~inputs.vent])
