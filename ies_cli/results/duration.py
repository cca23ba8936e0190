"""Each series sorted from high to low, as the year has it and as the typical days do."""

import numpy as np
import xarray as xr

from ies_cli.aggregation.fit import shapes_the_days
from ies_cli.errors import dotted
from ies_cli.inputs.prepare import Prepared

POINTS = 200
UNITS = {"power": "kW", "price": "$/kWh", "emission_factor": "kg/kWh", "ratio": "1"}


def duration_curves(prepared: Prepared) -> xr.Dataset:
    """Before any scenario or retrofit, with demands added up by carrier. Only for typical days and `auto`."""
    year, days = prepared.year, prepared.days
    if not (prepared.is_clustered or prepared.is_auto):
        return xr.Dataset()
    series: dict[tuple[str, str], np.ndarray] = {}
    for path, profile in year.base.items():
        is_demand = path[0] == "buildings" and path[2] == "demand"
        if is_demand or shapes_the_days(profile, path):
            typical = days.values(profile)[days.stands_in] if len(profile.values) > 1 else profile.values
            both = np.stack([np.broadcast_to(each, year.calendar.shape).ravel() for each in (profile.values, typical)])
            unit = UNITS[profile.mark.quantity].replace("$", prepared.checked.case.currency or "money")
            key = (f"{path[3]} demand" if is_demand else dotted(path), unit)
            series[key] = series.get(key, 0) + both
    series = {key: both for key, both in series.items() if np.ptp(both[0]) > 0}
    if not series:
        return xr.Dataset()
    # The points crowd towards the peak, where a curve is steepest and sizes are decided.
    ranks = np.unique((np.linspace(0, 1, POINTS) ** 1.5 * (np.prod(year.calendar.shape) - 1)).round().astype(int))
    curves = -np.sort(-np.stack(list(series.values())))[..., ranks]
    dims, units = ("duration_series", "duration"), {"units": "as in duration_unit"}
    hours = ("duration", (ranks + 1.0) * year.calendar.step_hours, {"units": "h"})
    arrays = {"duration_in_year": (dims, curves[:, 0], units), "duration_in_days": (dims, curves[:, 1], units)}
    dataset = xr.Dataset(arrays, {"duration_series": [name for name, _ in series], "duration": hours})
    return dataset.assign(duration_unit=(dims[0], [unit for _, unit in series], {"units": "1"}))
