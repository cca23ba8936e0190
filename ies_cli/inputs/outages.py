"""Outages, as scenarios without probability that branch off from normal operation.

An outage scenario has only the steps of its window. The step before its first is that of the scenario that it branches
from, so stores hold what normal operation left in them. One that passes midnight goes on in another scenario.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.case.outage import Outage
from ies_cli.case.schema import Case
from ies_cli.formatting import clock_time
from ies_cli.inputs.arrays import Role, optional, with_arrays, with_role


@dataclass(frozen=True)
class _Part:
    name: str
    base: int
    follows: int
    """The scenario that holds the step before its first."""
    first: int
    end: int
    days_later: int = 0
    outage: Outage | None = None
    outage_name: str = ""
    times_a_year: float = 0


def _parts(case: Case, names: list[str], steps: int) -> Iterator[_Part]:
    yield from (_Part(name, base, base, 0, steps) for base, name in enumerate(names))
    position, step_hours = len(names), case.time.step_hours
    for name, outage in sorted(case.outages.items()):
        for first in (firsts := sorted({int(hour // step_hours) for hour in outage.start})):
            end = first + round(outage.hours / step_hours)
            for base, scenario in enumerate(names):
                for day in range(-(-end // steps)):
                    label = f"{name} from {clock_time(first * step_hours)}" + (f", day {day + 1}" if day else "")
                    label += f", {scenario}" if len(names) > 1 else ""
                    window = (0 if day else first), min(end - day * steps, steps)
                    times = (outage.probability or 0) / len(firsts)
                    yield _Part(label, base, position - 1 if day else base, *window, day, outage, name, times)
                    position += 1


def _lost_load(inputs: xr.Dataset, parts: list[_Part]) -> dict[str, Any]:
    if not any(part.times_a_year for part in parts):
        return {}
    carriers = inputs.carrier.values
    return {
        "unserved_cost": optional(inputs, "unserved_cost", np.full(len(carriers), np.inf)),
        "outage_name": [part.outage_name for part in parts],
        "outage_frequency": [float(part.times_a_year) for part in parts],
        "outage_lost_load": [
            [part.outage.value_of(name) if part.outage else np.inf for name in carriers] for part in parts
        ],
    }


def with_outages(inputs: xr.Dataset, case: Case) -> xr.Dataset:
    if not case.outages:
        return inputs
    days, steps = inputs.sizes["day"], inputs.sizes["hour"]
    parts = list(_parts(case, inputs.scenario.values.tolist(), steps))
    inputs = inputs.isel(scenario=[part.base for part in parts]).assign_coords(scenario=[part.name for part in parts])
    hour = np.arange(steps)
    active = xr.DataArray([(part.first <= hour) & (hour < part.end) for part in parts], dims=("scenario", "hour"))
    is_outage = xr.DataArray([part.outage is not None for part in parts], dims="scenario")

    numbers = np.arange(len(parts) * days * steps).reshape(len(parts), days, steps)
    before = np.roll(numbers, 1, axis=2)
    if inputs.in_order:
        before[:, :, 0] = np.roll(before[:, :, 0], 1, axis=1)
    wrapped = before.copy()
    for index, part in enumerate(parts):
        before[index, :, part.first] = wrapped[part.follows, :, part.first]

    served = [[part.outage.share_of(name) if part.outage else 1 for name in inputs.carrier.values] for part in parts]
    share = xr.DataArray(served, dims=("scenario", "carrier")) * active
    lost = [
        [bool(part.outage and name in part.outage.failing(case.tariffs)) for name in inputs.tariff.values]
        for part in parts
    ]
    works = ~xr.DataArray(lost, dims=("scenario", "tariff"))
    return with_arrays(
        inputs,
        **_lost_load(inputs, parts),
        **{name: inputs[name] * share for name in with_role(inputs, Role.DEMAND)},
        **{name: inputs[name].where(works, 0) for name in ("tariff_max_import", "tariff_max_export")},
        probability=inputs.probability.where(~is_outage, 0),
        active=active,
        is_outage=is_outage,
        step_before=before,
        branches_from=[part.base for part in parts],
        days_later=[part.days_later for part in parts],
    )
