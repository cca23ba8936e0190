"""Inputs for the vehicles: their stays, laid out on the steps."""

import numpy as np

from ies_cli.aggregation.days import Days
from ies_cli.components.ev_fleet.schema import EvFleet
from ies_cli.inputs.arrays import TIME, Array, Role
from ies_cli.inputs.table import Table

STAY = " ".join((*TIME, "vehicle"))
ARRAYS = {
    "fleet_asset": Array("fleet node", refused_by={"nsga2": "vehicles"}),
    "fleet_carrier": Array("fleet", key="carrier"),
    "fleet_variable_om": Array("fleet", "$/kWh", Role.PRICE, "variable_om"),
    **dict.fromkeys(("vehicle_fleet", "vehicle_node"), Array("vehicle")),
    **dict.fromkeys(("vehicle_charge_power", "vehicle_discharge_power"), Array("vehicle", "kW")),
    **dict.fromkeys(("vehicle_charge_efficiency", "vehicle_discharge_efficiency"), Array("vehicle")),
    **dict.fromkeys(("vehicle_battery", "vehicle_lowest", "vehicle_highest"), Array("vehicle", "kWh")),
    "vehicle_target": Array("vehicle", "kWh"),
    "vehicle_uncontrolled": Array("vehicle"),
    "vehicle_penalty": Array("vehicle", "$/kWh", Role.PRICE),
    "vehicle_risk": Array("vehicle", role=Role.RISK),
    "vehicle_joint": Array("vehicle"),
    **dict.fromkeys(("vehicle_plugged", "vehicle_arrives", "vehicle_leaves"), Array(STAY, role=Role.EVENT)),
    "vehicle_brings": Array(STAY, "kWh", Role.EVENT),
    "vehicle_at_once": Array(STAY, "kW", Role.EVENT),
    **dict.fromkeys(("vehicle_least_short", "vehicle_most_short"), Array(STAY, "kWh", Role.EVENT)),
}
SCALINGS = 20


def add_inputs(table: Table) -> None:
    if not (fleets := table.put_technologies("fleet", EvFleet)):
        return
    members = [
        (position, name, fleet) for position, (name, fleet) in enumerate(fleets.items()) for _ in range(fleet.vehicles)
    ]
    table.coords["vehicle"] = [f"{name} {n + 1}" for name, fleet in fleets.items() for n in range(fleet.vehicles)]
    table.put("vehicle_fleet", [position for position, _, _ in members])
    table.put("vehicle_node", [(fleet.at or table.nodes)[0] for _, _, fleet in members])
    rows = [_figures(fleet) for _, _, fleet in members]
    for name in rows[0]:
        table.put(name, [row[name] for row in rows])
    laid_out = [
        _on_steps(fleet, _on_days(fleet, table.year.stays[name], table.days), table) for name, fleet in fleets.items()
    ]
    for name in laid_out[0]:
        table.put(name, np.concatenate([each[name] for each in laid_out], axis=-1))


def _figures(fleet: EvFleet) -> dict[str, float | bool]:
    """A risk of 0 is a promise kept always, and one of 1 is none."""
    is_soft = fleet.shortfall_penalty is not None or fleet.mode == "uncontrolled"
    return {
        "vehicle_charge_power": float(fleet.charger_power),
        "vehicle_discharge_power": float(fleet.discharge_power or fleet.charger_power) * (fleet.mode == "v2g"),
        "vehicle_charge_efficiency": float(fleet.charge_efficiency),
        "vehicle_discharge_efficiency": float(fleet.discharge_efficiency),
        "vehicle_battery": float(fleet.battery),
        "vehicle_lowest": float(fleet.min_soc * fleet.battery),
        "vehicle_highest": float(fleet.max_soc * fleet.battery),
        "vehicle_target": float(fleet.target_soc * fleet.battery),
        "vehicle_uncontrolled": fleet.mode == "uncontrolled",
        "vehicle_penalty": float(fleet.shortfall_penalty or 0),
        "vehicle_risk": float(fleet.chance.risk if fleet.chance else is_soft),
        "vehicle_joint": not fleet.chance or fleet.chance.joint,
    }


def _on_days(fleet: EvFleet, stays: np.ndarray, days: Days) -> np.ndarray:
    """A typical day has the stays of its own date, with the need scaled to the mean of the dates that it stands for.

    No need is raised beyond an empty battery, or beyond what the stay could deliver.
    """
    own = stays[:, days.picked]
    if days.stands_in is None or days.in_order or not fleet.is_random:
        return own
    need = (fleet.target_soc - stays[..., 2]).clip(min=0) * (stays[..., 1] > 0)
    stands_for = (days.stands_in == np.arange(len(days.picked))[:, None]) / days.weights[:, None]
    mean, scaled = (need.sum(axis=2) @ stands_for.T)[..., None], need[:, days.picked]
    deliverable = own[..., 1] * fleet.charger_power * fleet.charge_efficiency / fleet.battery
    most, needy = np.maximum(scaled, deliverable.clip(max=fleet.target_soc - fleet.min_soc)), scaled > 0
    for _ in range(SCALINGS):
        total = scaled.sum(axis=2, keepdims=True)
        scaled = np.minimum(scaled * np.divide(mean, total, out=np.ones_like(total), where=total > 0), most)
    own[..., 2] = np.where(needy, fleet.target_soc - scaled, own[..., 2])
    return own


def _on_steps(fleet: EvFleet, stays: np.ndarray, table: Table) -> dict[str, np.ndarray]:
    """A stay that passes midnight goes on in the next date, or on a day that wraps, in its own morning."""
    dt, steps = table.year.calendar.step_hours, table.year.calendar.shape[1]
    stays = np.broadcast_to(stays, (len(table.year.scenarios), *stays.shape[1:]))
    arrival, stay, soc = (each[..., None] for each in np.moveaxis(stays, -1, 0))
    first, later = (arrival // dt).astype(int), np.arange(steps)
    begins = (first + later) * dt
    plugged = (np.minimum(arrival + stay, begins + dt) - np.maximum(arrival, begins)).clip(min=0) / dt
    plugged[plugged < 1e-9] = 0
    plugged[plugged > 1 - 1e-5] = 1
    if table.days.in_order:
        next_first = np.roll(np.where(stay > 0, first, steps), -1, axis=1)
        plugged *= first + later < steps + next_first
    arrives, leaves = (later == 0) & (plugged > 0), later == (plugged > 0).sum(axis=-1, keepdims=True) - 1

    hours = np.cumsum(plugged, axis=-1) * dt
    brings, target = soc * fleet.battery, fleet.target_soc * fleet.battery
    drawn = np.minimum(hours * fleet.charger_power, (target - brings).clip(min=0) / fleet.charge_efficiency)
    given = hours * _figures(fleet)["vehicle_discharge_power"] / fleet.discharge_efficiency
    by_offset = {
        "vehicle_plugged": plugged,
        "vehicle_arrives": arrives,
        "vehicle_leaves": leaves,
        "vehicle_brings": brings * arrives,
        "vehicle_at_once": np.diff(drawn, prepend=0) / dt,
        "vehicle_least_short": (target - brings - drawn * fleet.charge_efficiency).round(9).clip(min=0) * leaves,
        "vehicle_most_short": (target - np.maximum(brings - given, fleet.min_soc * fleet.battery)).clip(min=0) * leaves,
    }
    scenario, day, vehicle, offset = np.nonzero(plugged)
    step = first[scenario, day, vehicle, 0] + offset
    on_day = (day + step // steps * table.days.in_order) % stays.shape[1]
    laid_out = {}
    for name, values in by_offset.items():
        laid_out[name] = np.zeros((*stays.shape[:2], steps, fleet.vehicles), values.dtype)
        laid_out[name][scenario, on_day, step % steps, vehicle] = values[scenario, day, vehicle, offset]
    return laid_out
