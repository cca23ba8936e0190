"""Converters: one input, one main output and byproducts, with minimum load, ramps and starts."""

import numpy as np
from xarray import DataArray

from ies_cli.components.sizing.model import capacity_of
from ies_cli.model.builder import Builder

OWN_COSTS = ("starts",)


def add_rules(b: Builder) -> None:
    data = b.inputs
    offered = b.steps & (data.converter_asset >= 0)
    capacity = capacity_of(b, data.converter_asset)
    output = b.variable("converter_power", offered, "kW")

    # online = on x capacity;  min_load x online <= output <= online
    switched = offered & (data.converter_min_load > 0)
    on = b.variable("converter_on", switched, "1", upper=1, integer=True)
    online = b.variable("online", switched, follows=True)
    b.product(online, on, capacity)
    usable = online.where(switched, capacity)
    b.constrain("converter_capacity", offered, [(1, output), (-1, usable)], "<=")
    b.constrain("min_load", switched, [(1, output), (-data.converter_min_load, online)], ">=")

    # input = output / efficiency;  byproduct = input x share
    drawn = _along_curve(b, offered, output, usable) if b.has("curve_load") else output
    b.flow("output", 1, output, "converter", data.converter_output)
    b.flow("input", -1 / data.converter_efficiency, drawn, "converter", data.converter_input)
    b.flow("byproduct", data.converter_byproducts / data.converter_efficiency, drawn, "converter", b.name_of("carrier"))
    b.cost("variable_om", b.hours_a_year * data.converter_variable_om, output, "converter")

    _add_ramps(b, offered, output, usable)
    _add_starts(b, switched, on, online, capacity)


def _along_curve(b: Builder, offered: DataArray, output: DataArray, usable: DataArray) -> DataArray:
    """The output that the input would give at the nominal efficiency.

    The capacity that is running is shared out over at most two neighbouring points of the curve.
    """
    load, fuel = b.inputs.curve_load, b.inputs.curve_fuel
    at_point = offered & load.notnull()
    curved = at_point.any("point")
    weight = b.variable("curve_weight", at_point)
    drawn = b.variable("drawn", curved)
    b.constrain("curve_capacity", curved, [(1, weight), (-1, usable)], "=")
    b.constrain("curve_output", curved, [(load.fillna(0), weight), (-1, output)], "=")
    b.constrain("curve_input", curved, [(fuel.fillna(0), weight), (-1, drawn)], "=")
    first, second = (DataArray(points, dims="pair") for points in np.triu_indices(load.sizes["point"], 2))
    b.never_both(weight.isel(point=first), weight.isel(point=second))
    b.is_nonconvex = True
    return drawn.where(curved, output)


def _add_ramps(b: Builder, offered: DataArray, output: DataArray, usable: DataArray) -> None:
    """The change is at most ramp x capacity while running, and max(ramp, min_load) x capacity at a start or stop."""
    ramp = b.inputs.converter_ramp * b.step_hours
    limited = offered & (ramp < 1)
    ramp = ramp.clip(max=1)
    jump = np.maximum(ramp, b.inputs.converter_min_load)
    before, usable_before = b.previous(output), b.previous(usable)
    b.constrain("ramp_up", limited, [(1, output), (-1, before), (-jump, usable), (jump - ramp, usable_before)], "<=")
    b.constrain("ramp_down", limited, [(1, before), (-1, output), (-jump, usable_before), (jump - ramp, usable)], "<=")


def _add_starts(b: Builder, switched: DataArray, on: DataArray, online: DataArray, capacity: DataArray) -> None:
    most, price = b.inputs.converter_max_starts_per_day, b.inputs.converter_start_cost
    limited = switched & np.isfinite(most)
    counted = limited | (switched & (price > 0))
    start = b.variable("start", counted, upper=1, follows=True)
    b.constrain("starts", counted, [(1, start), (-1, on), (1, b.previous(on))], ">=")
    b.constrain("max_starts_per_day", limited.any("hour"), [(1, start)], "<=", most)
    b.cost("starts", b.days_a_year * price, start, "converter")

    # The same limit times the capacity. It cuts off no plan, and holds in the relaxation, where `on` means little.
    started = b.variable("started", limited, follows=True)
    b.constrain("capacity_started", limited, [(1, started), (-1, online), (1, b.previous(online))], ">=")
    b.constrain("max_capacity_started", limited.any("hour"), [(1, started), (-most, capacity)], "<=")
