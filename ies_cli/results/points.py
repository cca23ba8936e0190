"""The headline figures of many plans, as one dataset and one table."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.components.sizing.results import technologies_of
from ies_cli.errors import InfeasibleError, TimeLimitError, UnboundedError
from ies_cli.inputs.arrays import in_currency, with_arrays
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.ledger import COST_PARTS
from ies_cli.names import Key, labels_for
from ies_cli.results.economics.business_case import APPRAISAL

Figures = Mapping[str, Any]
FAILURES = {InfeasibleError: "infeasible", UnboundedError: "unbounded", TimeLimitError: "no_plan"}
COMPARISON = {
    "supply_only_cost": "$/yr",
    "supply_only_emissions": "t/yr",
    "gain": "$/yr",
    "gain_share": "1",
    "gain_error": "$/yr",
    **APPRAISAL,
}
HEADLINE = ("total_cost", "emissions", "gap", "bound")


def variable_name(path: str) -> str:
    """A dotted path as NetCDF allows it."""
    return re.sub(r"^[^A-Za-z0-9_]|/", "_", path)


def column_arrays(table: pd.DataFrame, dim: str, unit_of: Callable[[str], str]) -> dict[str, xr.Variable]:
    """The columns of a table, for a dataset."""
    columns = {str(name): np.array(column.tolist()) for name, column in table.items()}
    return {variable_name(name): xr.Variable(dim, values, {"units": unit_of(name)}) for name, values in columns.items()}


def _cost_parts(results: Sequence[Figures]) -> list[str]:
    return list(dict.fromkeys([*COST_PARTS, *(part for each in results for part in each.get("costs", ()))]))


def names_of(prepared: Prepared) -> xr.Dataset:
    """Inputs with the names of a design. A pathway's is that of its last period, with vintages under one name."""
    if not prepared.periods:
        return prepared.inputs
    period, own = prepared.periods[-1]
    if "asset" not in own.inputs.dims:
        return own.inputs
    return with_arrays(
        own.inputs, asset_name=[period.families.get(n, n) for n in own.inputs.asset_name.values.tolist()]
    )


def points_dataset(results: Sequence[Figures], grid: Mapping[str, Sequence[Any]], inputs: xr.Dataset) -> xr.Dataset:
    """`results` runs through the grid with its last axis fastest. A point without a plan holds NaN."""
    currency = in_currency(inputs, "$")
    grid = {variable_name(path): values for path, values in grid.items()}
    names = {"node": list(inputs.indexes["node"]), "technology": technologies_of(inputs)}
    names |= {"link": list(inputs.indexes.get("link", ())), "cost_part": _cost_parts(results)}
    choices = (inputs[name].values.tolist() for name in ("option_building", "option_group") if name in inputs)
    groups = sorted(set(zip(*choices, strict=True)))
    names["measure"] = list(labels_for(groups, " / ").values())
    axis_units = {"carbon_tax": f"{currency}/t", "carbon_cap": "t/yr"}
    axes = {axis: (axis, list(each), {"units": axis_units.get(axis, "as in the case")}) for axis, each in grid.items()}
    dataset = xr.Dataset(coords=axes | {dim: labels for dim, labels in names.items() if labels})

    def put(name: str, units: str, read: Any, *dims: str, blank: Any = np.nan) -> None:
        shape = [len(names[dim]) for dim in dims]
        if all(shape):
            values = np.array([read(each) if "total_cost" in each else np.full(shape, blank) for each in results])
            dataset[name] = ((*grid, *dims), values.reshape(*map(len, grid.values()), *shape), {"units": units})

    for name in ("status", "note"):
        text = np.array([each.get(name, "") for each in results]).reshape([len(values) for values in grid.values()])
        dataset[name] = (tuple(grid), text, {"units": "1"})
    for name, units in zip(HEADLINE, (f"{currency}/yr", "t/yr", "1", f"{currency}/yr"), strict=True):
        put(name, units, lambda each, name=name: each[name])
    if periods := next((list(each["periods"]) for each in results if "periods" in each), []):
        names["period"], dataset = periods, dataset.assign_coords(period=list(map(int, periods)))
        put("present_value", currency, lambda each: each["present_value"])
        for name, key, units in (("cost", "total_cost", f"{currency}/yr"), ("emissions", "emissions", "t/yr")):
            put(
                f"period_{name}",
                units,
                lambda each, key=key: [each["periods"].get(p, {}).get(key, np.nan) for p in periods],
                "period",
            )
    put("cost", f"{currency}/yr", lambda each: [each["costs"].get(part, 0) for part in names["cost_part"]], "cost_part")
    for name in (name for name in COMPARISON if any(name in each.get("comparison", ()) for each in results)):
        units = COMPARISON[name].replace("$", currency)
        put(name, units, lambda each, name=name: each.get("comparison", {}).get(name, np.nan))

    def sizes(each: Figures) -> list[list[float]]:
        return [[each["capacity"].get(node, {}).get(name, 0) for node in names["node"]] for name in names["technology"]]

    put("capacity", "kW, or kWh for storage", sizes, "technology", "node")
    put("link_capacity", "kW", lambda each: [each["links"][name] for name in names["link"]], "link")
    put("retrofit", "1", lambda each: [each["retrofit"].get(b, {}).get(g, "") for b, g in groups], "measure", blank="")
    return dataset


def points_table(points: Sequence[Mapping[str, Any]], results: Sequence[Figures]) -> pd.DataFrame:
    rows, parts = [], _cost_parts(results)
    items = sorted({item for each in results for item in each.get("costs_by_name", ())})
    designs = [dict(_design(each)) for each in results]
    columns = labels_for(key for design in designs for key in design)
    for point, each, design in zip(points, results, designs, strict=True):
        row = {**point, "status": each["status"], **{name: each.get(name, np.nan) for name in HEADLINE}}
        row |= each.get("comparison", {})
        if periods := each.get("periods"):
            row |= {name: each[name] for name in ("present_value", "total_emissions")}
            keys = ("emissions", "investment", "carbon_tax")
            row |= {f"{key}.{year}": own[key] for key in keys for year, own in periods.items()}
        for name, rates in each.get("reliability", {}).items():
            row |= {f"{key}.{name}": rates[key] for key in ("violation_rate", "days_short")}
        row |= {f"cost.{part}": each.get("costs", {}).get(part, np.nan) for part in parts}
        row |= {columns[key]: value for key, value in design.items()}
        if "costs_by_name" in each:
            row |= {f"cost.{item}": each["costs_by_name"].get(item, 0.0) for item in items}
        rows.append(row | {"note": each.get("note", "")})
    table = pd.DataFrame(rows)
    return table[[*table.columns.drop("note"), "note"]]


def _design(figures: Figures) -> Iterator[tuple[Key, Any]]:
    for node, sizes in figures.get("capacity", {}).items():
        yield from ((("capacity", node, name), size) for name, size in sizes.items())
    yield from ((("link", name), size) for name, size in figures.get("links", {}).items())
    for name, network in figures.get("networks", {}).items():
        if "connected" in network:
            yield ("pipes", name, "connected"), len(network["connected"])
            yield ("pipes", name, "length_m"), network["length_m"]
    for building, groups in figures.get("retrofit", {}).items():
        yield from ((("retrofit", building, group), option) for group, option in groups.items())
