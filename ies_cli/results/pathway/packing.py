"""The plans of the periods as one dataset, from which each can be taken out again as it was."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.inputs.arrays import TIME, declared

# The dimensions that have no labels, with the arrays that tell their entries apart.
KEYED = {"channel": ("node", "carrier", "name", "kind"), "item": ("part", "name", "node")}
# A period's own, where the pathway has a figure of that name for all years.
RENAMED = {"total_cost": "period_cost", "cost": "period_cost_by_part", "emissions": "period_emissions"}
RENAMED |= {"capacity": "vintage_capacity", "technology": "vintage"}
BY_PERIOD = ("carbon_tax", "carbon_cap")
BLANK: dict[str, Any] = {"f": np.nan, "i": -1, "u": 0, "b": False, "U": "", "O": ""}


def is_pathway(result: xr.Dataset) -> bool:
    return "layout" in result.attrs


def packed(plans: Mapping[int, xr.Dataset]) -> xr.Dataset:
    """Labels are those of all periods together. An input that is the same in all has no dimension `period`."""
    parts = [plan.drop_vars(["bound", "gap"], errors="ignore") for plan in plans.values()]
    parts = [part.rename({old: new for old, new in RENAMED.items() if old in part.variables}) for part in parts]
    labels: dict[str, dict[Any, int]] = {}
    places = [{str(dim): _places(part, str(dim), labels) for dim in part.dims} for part in parts]
    coords: dict[str, Any] = {"period": ("period", list(plans), {"units": "yr"})}
    data: dict[str, Any] = {}
    for dim, known in labels.items():
        for part in (part for part in parts if dim in part.coords):
            coords[dim] = (dim, list(known), part[dim].attrs)
        for column, key in enumerate(KEYED.get(dim, ())):
            data[f"{dim}_{key}"] = (dim, np.array([each[column] for each in known], str), {"units": "1"})
    inputs = declared().keys() - set(BY_PERIOD)
    for name in dict.fromkeys(str(name) for part in parts for name in part.data_vars if name not in data):
        own = [part.variables.get(name) for part in parts]
        data[name] = _stacked(own, places, {dim: len(known) for dim, known in labels.items()}, name in inputs)
    layout = [
        {
            "places": {dim: at for dim, at in own.items() if at != list(range(len(labels[dim])))},
            "dims": {str(name): list(array.dims) for name, array in part.variables.items()},
            "attrs": {key: value for key, value in part.attrs.items() if key != "case_as_written"},
        }
        for part, own in zip(parts, places, strict=True)
    ]
    return xr.Dataset(data, coords, {"layout": json.dumps(layout)})


def _places(plan: xr.Dataset, dim: str, labels: dict[str, dict[Any, int]]) -> list[int]:
    """Where its entries stand among all that are known, to which the new ones are added."""
    keys: Any = plan[dim].values.tolist()
    if dim in KEYED:
        keys = zip(*(plan[f"{dim}_{key}"].values.tolist() for key in KEYED[dim]), strict=True)
    known = labels.setdefault(dim, {})
    return [known.setdefault(key, len(known)) for key in keys]


def _stacked(
    arrays: list[xr.Variable | None], places: list[dict[str, list[int]]], sizes: dict[str, int], is_input: bool
) -> xr.Variable:
    there = [array for array in arrays if array is not None]
    dims = list(dict.fromkeys(str(dim) for array in there for dim in array.dims))
    if any(list(array.dims) != dims for array in there):
        dims.sort(key=lambda dim: TIME.index(dim) if dim in TIME else len(TIME))
    kind = np.result_type(*(array.dtype for array in there))
    values = np.full([len(arrays), *(sizes[dim] for dim in dims)], BLANK[kind.kind], kind)
    for number, (array, own) in enumerate(zip(arrays, places, strict=True)):
        if array is not None:
            at = [own.get(dim, list(range(sizes[dim]))) for dim in dims]
            spread = array.set_dims(dict(zip(dims, map(len, at), strict=True))).values
            is_whole = all(each == list(range(sizes[dim])) for dim, each in zip(dims, at, strict=True))
            where: Any = () if is_whole else np.ix_(*(np.array(each, int) for each in at))
            values[number, *where] = spread
    if is_input and all(np.array_equal(values[0], each, equal_nan=kind.kind == "f") for each in values[1:]):
        return xr.Variable(dims, values[0], there[0].attrs)
    return xr.Variable(["period", *dims], values, there[0].attrs)


def unpacked(pathway: xr.Dataset) -> dict[int, xr.Dataset]:
    """By year. Each has the gap of the whole."""
    plans = {}
    for number, (year, own) in enumerate(
        zip(pathway.period.values.tolist(), json.loads(pathway.attrs["layout"]), strict=True)
    ):
        arrays = {}
        for name, dims in own["dims"].items():
            array = pathway.variables[name]
            array = array[{"period": number}] if "period" in array.dims else array
            at = {dim: np.array(own["places"][dim], int) for dim in dims if dim in own["places"]}
            at |= {str(dim): own["places"].get(dim, [0])[0] for dim in array.dims if dim not in dims}
            arrays[name] = array.to_base_variable()[at].transpose(*dims)
        plan = xr.Dataset(arrays | {"gap": pathway.variables["gap"]}, attrs=own["attrs"])
        plans[year] = plan.rename({new: old for old, new in RENAMED.items() if new in plan.variables})
    return plans
