"""Inputs for the converters."""

from math import inf

from ies_cli.components.converter.schema import Converter
from ies_cli.inputs.arrays import Array, Role
from ies_cli.inputs.table import Table, padded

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
    **dict.fromkeys(("curve_load", "curve_fuel"), Array("converter point")),
}


def add_inputs(table: Table) -> None:
    if converters := table.put_technologies("converter", Converter):
        shares = [table.values(("technologies", n, "byproducts", c)) for n in converters for c in table.carriers]
        table.put_series("converter_byproducts", shares)
    if any(converter.part_load for converter in converters.values()):
        curves = [_load_curve(converter) for converter in converters.values()]
        load, fuel = padded(curves, 2)
        table.put("curve_load", load)
        table.put("curve_fuel", fuel)


def _load_curve(converter: Converter) -> list[tuple[float, float]]:
    """Output, and input times the nominal efficiency, per kW of capacity. Below the first pair its factor holds."""
    points = [(load, load / factor) for load, factor in converter.part_load or ()]
    return [(0, 0), *points] if points and points[0][0] > converter.min_load else points
