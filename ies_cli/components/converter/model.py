"""Converters: inputs, one main output and byproducts, in one mode or several, with part load and ramps."""

import numpy as np
from xarray import DataArray

from ies_cli.components.converter.commitment import add_on_off, add_starts_and_hours
from ies_cli.components.converter.inputs import is_switched
from ies_cli.components.sizing.model import capacity_of
from ies_cli.model.builder import Builder
from ies_cli.model.ledger import ABSENT

OWN_COSTS = ("starts", "running")


def add_rules(b: Builder) -> None:
    data = b.inputs
    offered = b.steps & (data.converter_asset >= 0)
    capacity = capacity_of(b, data.converter_asset)
    output = b.variable("converter_power", offered, "kW")
    load = _add_modes(b, offered, output) if b.has("mode") else output

    # min_load x online <= load <= online
    switched = offered & is_switched(data)
    on, online = add_on_off(b, switched, capacity)
    usable, least = online.where(switched, capacity), data.converter_min_load
    b.constrain("converter_capacity", offered, [(1, load), (-1, usable)], "<=")
    b.constrain("min_load", switched & (least > 0), [(1, load), (-least, online)], ">=")

    drawn = _along_curve(b, offered, output, usable) if b.has("curve_load") else output
    _add_flows(b, "converter", b.name_of("converter"), output, drawn)
    b.cost("variable_om", b.hours_a_year * data.converter_variable_om, output, "converter")

    _add_ramps(b, offered, load, usable)
    add_starts_and_hours(b, switched, on, online, capacity)


def _add_flows(b: Builder, dim: str, owner: DataArray, output: DataArray, drawn: DataArray) -> None:
    """input = output / efficiency;  byproduct or further input = input x share."""
    data, carriers = b.inputs, b.name_of("carrier")
    efficiency = data[f"{dim}_efficiency"]
    b.flow("output", 1, output, owner, data[f"{dim}_output"])
    b.flow("input", -1 / efficiency, drawn, owner, data[f"{dim}_input"])
    b.flow("byproduct", data[f"{dim}_byproducts"] / efficiency, drawn, owner, carriers)
    if b.has(f"{dim}_extra_inputs"):
        b.flow("extra_input", -data[f"{dim}_extra_inputs"] / efficiency, drawn, owner, carriers)


def _add_modes(b: Builder, offered: DataArray, output: DataArray) -> DataArray:
    """Gives the capacity that is in use: load = output + the sum over the modes of their output / rating."""
    data, own = b.inputs, {"converter": b.inputs.mode_converter}
    power, owner = b.variable("mode_power", offered.isel(own), "kW"), b.name_of("converter").isel(own)
    _add_flows(b, "mode", owner, power, power)
    b.cost("variable_om", b.hours_a_year * data.converter_variable_om.isel(own), power, owner)

    belongs = owner == b.name_of("converter")
    has_modes = offered & belongs.any("mode")
    load = b.variable("converter_load", has_modes)
    b.constrain("shared_by_modes", has_modes, [(1, output), (belongs / data.mode_rating, power), (-1, load)], "=")
    if b.has("converter_one_mode_a_step"):
        alone, number = (
            power.where(data.converter_one_mode_a_step.isel(own) > 0, ABSENT),
            b.position("mode", b.name_of("mode")),
        )
        b.never_both(output.isel(own), alone)
        is_pair = (owner == owner.rename(mode="other")) & (number < number.rename(mode="other"))
        b.never_both(alone, alone.rename(mode="other").where(is_pair, ABSENT))
        b.is_nonconvex = True
    return load.where(has_modes, output)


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
    if not limited.any():
        return
    ramp = ramp.clip(max=1)
    jump = np.maximum(ramp, b.inputs.converter_min_load)
    before, usable_before = b.previous(output), b.previous(usable)
    b.constrain("ramp_up", limited, [(1, output), (-1, before), (-jump, usable), (jump - ramp, usable_before)], "<=")
    b.constrain("ramp_down", limited, [(1, before), (-1, output), (-jump, usable_before), (jump - ramp, usable)], "<=")
