"""Storage: a state of charge, its level, that carries energy from step to step."""

import numpy as np
from xarray import DataArray

from ies_cli.components.sizing.model import capacity_of, costs_nothing
from ies_cli.components.storage.seasonal import add_seasons
from ies_cli.inputs.arrays import optional
from ies_cli.model.builder import Builder, State

OWN_COSTS = ("wear",)


def add_rules(b: Builder) -> None:
    data, dt = b.inputs, b.step_hours
    offered = b.steps & (data.storage_asset >= 0)
    capacity = capacity_of(b, data.storage_asset)
    charge = b.variable("storage_charge", offered, "kW", upper=_most_charged(b))
    discharge = b.variable("storage_discharge", offered, "kW")
    level = b.variable("storage_level", offered, "kWh", follows=costs_nothing(b, data.storage_asset))

    # level = previous x (1 - loss)^dt + (charge x efficiency - discharge / efficiency) x dt
    kept = (1 - data.storage_loss_per_hour) ** dt
    followed, headroom = add_seasons(b, level, kept) if b.has("storage_seasonal") else (level, (0, level))
    change = [
        (1, level),
        (-kept, b.previous(followed)),
        (-data.storage_charge_efficiency * dt, charge),
        (dt / data.storage_discharge_efficiency, discharge),
    ]
    b.constrain("storage_continuity", offered, change, "=")
    b.constrain(
        "storage_capacity", offered, [(1, level), headroom, (-optional(data, "storage_max_soc", 1), capacity)], "<="
    )
    reserve = data.storage_min_soc
    b.constrain("min_soc", offered & (reserve > 0), [(1, level), (-reserve, capacity)], ">=")
    yearly = b.normal & optional(data, "storage_yearly", False)
    b.states.append(State("storage_level", yearly, capacity, reserve, start="storage_start"))

    # Only one of the two runs in a step, so one row holds both rates.
    b.never_both(charge, discharge)
    rates = [(1 / data.storage_charge_rate, charge), (1 / data.storage_discharge_rate, discharge), (-1, capacity)]
    has_rate = np.isfinite(data.storage_charge_rate) | np.isfinite(data.storage_discharge_rate)
    b.constrain("storage_rate", offered & has_rate, rates, "<=")
    if b.has("storage_power_asset"):
        _add_power(b, charge, discharge, capacity)

    b.flow("charge", -1, charge, "storage", data.storage_carrier)
    b.flow("discharge", 1, discharge, "storage", data.storage_carrier)
    b.cost("variable_om", b.hours_a_year * data.storage_variable_om, discharge, "storage")
    if b.has("storage_wear_cost"):
        _add_wear(b, charge, capacity)


def _add_power(b: Builder, charge: DataArray, discharge: DataArray, capacity: DataArray) -> None:
    """charge + discharge <= power;  min_hours x power <= capacity <= max_hours x power."""
    data = b.inputs
    sized, power = data.storage_power_asset >= 0, capacity_of(b, data.storage_power_asset)
    b.constrain("storage_power", b.steps & sized, [(1, charge), (1, discharge), (-1, power)], "<=")
    least, most = data.storage_min_hours, data.storage_max_hours
    b.constrain("storage_min_hours", sized & (least > 0), [(1, capacity), (-least, power)], ">=", kind="design")
    b.constrain("storage_max_hours", sized & np.isfinite(most), [(1, capacity), (-most, power)], "<=", kind="design")


def _add_wear(b: Builder, charge: DataArray, capacity: DataArray) -> None:
    data = b.inputs
    stored = data.storage_charge_efficiency * b.step_hours
    b.cost("wear", b.days_a_year * stored * data.storage_wear_cost, charge, "storage")
    # In each scenario: energy stored in a year <= cycles a year x capacity
    cycles = data.storage_cycles_a_year
    limited = b.normal & np.isfinite(cycles) & (data.storage_asset >= 0)
    b.constrain("max_cycles", limited, [(data.day_weight * stored, charge), (-cycles, capacity)], "<=")


def _most_charged(b: Builder) -> DataArray | float:
    """Under the surplus rule: charge <= max(0, availability x capacity - demand), with renewables of a fixed size."""
    data = b.inputs
    if not b.has("storage_from_surplus"):
        return np.inf
    surplus = DataArray(0.0)
    if b.has("renewable"):
        size = data.asset_existing.isel(asset=data.renewable_asset).where(data.renewable_asset >= 0, 0)
        available = data.renewable_availability * size * (data.renewable_output == data.storage_carrier)
        surplus = available.sum("renewable")
    if b.has("building"):
        own = (data.building_node == b.name_of("node")) * (b.name_of("carrier") == data.storage_carrier)
        surplus = surplus - (data.demand * own).sum(["building", "carrier"])
    return surplus.clip(min=0).where(data.storage_from_surplus, np.inf)
