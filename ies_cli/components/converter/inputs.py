"""Inputs for the converters."""

from math import inf

import numpy as np
import xarray as xr

from ies_cli.components.converter.schema import Converter
from ies_cli.inputs.arrays import Array, Role, optional
from ies_cli.inputs.table import Table, padded
from ies_cli.names import labels_for

ARRAYS = {
    "converter_asset": Array("converter node"),
    "converter_input": Array("converter", key="input"),
    "converter_output": Array("converter", key="output"),
    "converter_efficiency": Array("converter", key="efficiency"),
    "converter_byproducts": Array("converter carrier"),
    "converter_min_load": Array("converter", key="min_load"),
    "converter_ramp": Array("converter", "1/h", key="ramp", unset=inf),
    "converter_max_starts_per_day": Array("converter", "1/d", key="max_starts_per_day", unset=inf),
    "converter_start_cost": Array("converter", "$", Role.PRICE, "start_cost"),
    "converter_variable_om": Array("converter", "$/kWh", Role.PRICE, "variable_om"),
    "converter_extra_inputs": Array("converter carrier", refused_by={"nsga2": "extra_inputs"}),
    "converter_unit": Array("converter", "kW", refused_by={"nsga2": "commitment: units"}),
    **{
        f"converter_{key}": Array("converter", unit, role, key, unset, optional=True, refused_by={"nsga2": key})
        for key, unit, role, unset in (
            ("min_up_hours", "h", Role.PARAMETER, 0),
            ("min_down_hours", "h", Role.PARAMETER, 0),
            ("running_cost", "$/h", Role.PRICE, 0),
            ("max_hours", "h/yr", Role.PARAMETER, inf),
        )
    },
    "converter_one_mode_a_step": Array("converter", key="one_mode_a_step", optional=True),
    "mode_converter": Array("mode", refused_by={"nsga2": "modes"}),
    **dict.fromkeys(("mode_input", "mode_output", "mode_efficiency", "mode_rating"), Array("mode")),
    **dict.fromkeys(("mode_byproducts", "mode_extra_inputs"), Array("mode carrier")),
    **dict.fromkeys(("curve_load", "curve_fuel"), Array("converter point")),
}


def add_inputs(table: Table) -> None:
    if converters := table.put_technologies("converter", Converter):
        table.put_by_carrier("converter_byproducts", [("technologies", name, "byproducts") for name in converters])
    if any(converter.further_inputs for converter in converters.values()):
        shares = [
            _further(table, name, each, carrier) for name, each in converters.items() for carrier in table.carriers
        ]
        table.put_series("converter_extra_inputs", shares)
    units = [
        each.capacity.unit_size if each.commitment == "units" and (each.is_switched or each.part_load) else 0
        for each in converters.values()
    ]
    if any(units):
        table.put("converter_unit", np.array(units, float))
    if any(converter.modes for converter in converters.values()):
        _add_modes(table, converters)
    if any(converter.part_load for converter in converters.values()):
        curves = [_load_curve(converter) for converter in converters.values()]
        load, fuel = padded(curves, 2)
        table.put("curve_load", load)
        table.put("curve_fuel", fuel)


def _further(table: Table, name: str, converter: Converter, carrier: str) -> np.ndarray:
    """kWh of a further input per kWh of input."""
    if carrier == converter.draws_on:
        return np.maximum(table.values(("technologies", name, "efficiency")) - 1, 0)
    return table.values(("technologies", name, "extra_inputs", carrier))


def _add_modes(table: Table, converters: dict[str, Converter]) -> None:
    modes = {(name, key): mode for name, each in converters.items() for key, mode in sorted(each.modes.items())}
    paths = [("technologies", name, "modes", key) for name, key in modes]
    table.coords["mode"] = list(labels_for(modes).values())
    table.put("mode_converter", [list(converters).index(name) for name, _ in modes])
    table.put("mode_input", [mode.input or converters[name].input for (name, _), mode in modes.items()])
    table.put("mode_output", [mode.output for mode in modes.values()])
    table.put("mode_rating", [float(mode.rating) for mode in modes.values()])
    table.put_series("mode_efficiency", [table.values((*path, "efficiency")) for path in paths])
    for key in ("byproducts", "extra_inputs"):
        table.put_by_carrier(f"mode_{key}", [(*path, key) for path in paths])


def is_switched(data: xr.Dataset) -> xr.DataArray:
    """By converter, whether it is either on or off."""
    has_hours = (optional(data, "converter_running_cost", 0) > 0) | np.isfinite(
        optional(data, "converter_max_hours", inf)
    )
    return (data.converter_min_load > 0) | has_hours | (optional(data, "converter_unit", 0) > 0)


def _load_curve(converter: Converter) -> list[tuple[float, float]]:
    """Output, and input times the nominal efficiency, per kW of capacity. Below the first pair its factor holds."""
    points = [(load, load / factor) for load, factor in converter.part_load or ()]
    return [(0, 0), *points] if points and points[0][0] > converter.min_load else points
