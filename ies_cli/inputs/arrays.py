"""Every array of the inputs is declared once: here, or in the `ARRAYS` of its component."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import xarray as xr

from ies_cli.components import registry

TIME = ("scenario", "day", "hour")
DAYS = tuple(dim for dim in TIME if dim != "hour")
TIME_AXES = tuple(range(len(TIME)))
"""Of a bare array that starts with all of those dimensions."""
BEFORE = "_before"
"""In a period of a pathway, ends the name of a design variable as the period before left it."""
GIVEN_DESIGN = "design_is_given"
"""In a plan whose design did not have to keep the rules for choosing one, such as a budget."""


class Role(Enum):
    """What a study may assume of an array."""

    PARAMETER = "may enter rows and bounds"
    PRICE = "is paid for operation"
    DESIGN_COST = "is paid for the design, and follows from the case alone"
    EMISSION_FACTOR = "weighs a flow or a size in the emissions"
    DEMAND = "shrinks to its critical share in an outage"
    RISK = "is the share of days on which a promise may be broken"
    EVENT = "has no mean over the scenarios"


@dataclass(frozen=True)
class Array:
    dims: str
    """Separated by spaces. A series also has those of TIME along which it varies, in front."""
    unit: str = "1"
    """$ stands for the case's currency."""
    role: Role = Role.PARAMETER
    key: str | None = None
    """The key of the case from which it is filled."""
    unset: float = 0
    """Its value where that key is left out."""
    optional: bool = False
    """It is there only if some part has another value, so that other cases spend no time on it."""
    refused_by: Mapping[str, str] = field(default_factory=dict)
    """The studies that cannot take a case with this array, and what they call the feature."""


ARRAYS = {
    "probability": Array("scenario"),
    "day_weight": Array("day", "d/yr"),
    "step_hours": Array("", "h"),
    "in_order": Array(""),
    "stands_in": Array("date"),
    "in_month": Array("day month"),
    "risk_weight": Array("", refused_by={"nsga2": "risk aversion"}),
    "risk_level": Array(""),
    "carbon_tax": Array("", "$/t", Role.PRICE),
    "carbon_cap": Array("", "t/yr"),
    "vent": Array("carrier"),
    "distribution_efficiency": Array("carrier"),
    "is_outage": Array("scenario", refused_by={"nsga2": "outages"}),
    "active": Array("scenario hour"),
    "step_before": Array(" ".join(TIME)),
    "branches_from": Array("scenario"),
    "days_later": Array("scenario"),
    "outage_name": Array("scenario"),
    "outage_frequency": Array("scenario", "1/yr"),
    "outage_lost_load": Array("scenario carrier", "$/kWh", Role.PRICE),
    "promises_may_fail": Array(""),
    **dict.fromkeys(("node_x", "node_y"), Array("node", "m")),
    **dict.fromkeys(("origin_longitude", "origin_latitude"), Array("", "degree")),
    "node_is_own": Array("node"),
}


def declared() -> dict[str, Array]:
    return registry.merged("inputs.ARRAYS", own=ARRAYS)


def optional(data: xr.Dataset, name: str, default: Any = None) -> Any:
    """As `data.get`, which takes milliseconds over a missing name because it looks for similar ones."""
    return data[name] if name in data.variables else default


def gained(plan: xr.Dataset, name: str) -> xr.DataArray:
    """A design variable, less what earlier periods of a pathway have seen to."""
    return plan[name] - plan[name + BEFORE] if name + BEFORE in plan.variables else plan[name]


def with_role(inputs: xr.Dataset, *roles: Role) -> list[str]:
    return [name for name, array in declared().items() if array.role in roles and name in inputs]


def refused_features(inputs: xr.Dataset, study: str) -> list[str]:
    return [each.refused_by[study] for name, each in declared().items() if name in inputs and study in each.refused_by]


def with_arrays(inputs: xr.Dataset, **arrays: Any) -> xr.Dataset:
    """The inputs with more arrays, or other values for some, in their declared dimensions and units."""
    known, added = declared(), {}
    for name, values in arrays.items():
        array = values if isinstance(values, xr.DataArray) else xr.DataArray(values, dims=known[name].dims.split())
        array = array.transpose(*TIME, ..., missing_dims="ignore")
        added[name] = array.assign_attrs(units=in_currency(inputs, known[name].unit))
    return inputs.assign(added)


def in_currency(data: xr.Dataset, unit: str) -> str:
    """A unit such as $/kWh, in the currency of some inputs or of a plan."""
    return unit.replace("$", data.carbon_tax.attrs["units"].removesuffix("/t"))


def time_sizes(data: xr.Dataset | xr.DataArray) -> dict[str, int]:
    return {dim: data.sizes[dim] for dim in TIME}


def days_a_year(data: xr.Dataset) -> xr.DataArray:
    return data.probability * data.day_weight


def hours_a_year(data: xr.Dataset) -> xr.DataArray:
    """The expected hours for which one step of each day stands."""
    return days_a_year(data) * data.step_hours


def is_outage(data: xr.Dataset) -> xr.DataArray:
    return optional(data, "is_outage", xr.DataArray(False))


def outage_hours(data: xr.Dataset) -> xr.DataArray:
    """The expected hours a year of one step of an outage that has a probability."""
    interrupted = data.probability.copy(data=data.probability.values[data.branches_from.values])
    return interrupted * data.outage_frequency * data.day_weight / data.day_weight.sum() * data.step_hours


def may_be_lost(data: xr.Dataset) -> xr.DataArray:
    """By scenario and carrier, whether an outage may leave demand unserved, at its value."""
    return data.outage_lost_load < float("inf") if "outage_lost_load" in data else xr.DataArray(False)
