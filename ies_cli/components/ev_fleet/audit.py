"""The audit of vehicles, chance constraints, wear and risk aversion."""

from typing import TYPE_CHECKING

import numpy as np
import xarray as xr
from xarray import DataArray

if TYPE_CHECKING:
    from ies_cli.results.audit import _Audit


def _share_of_days(p: xr.Dataset, failing: DataArray) -> DataArray:
    days = p.probability * p.day_weight
    return (failing * days).sum(["scenario", "day"]) / days.sum()


def check_vehicles(audit: "_Audit", p: xr.Dataset) -> None:
    charge, discharge, level = p.vehicle_charge, p.vehicle_discharge, p.vehicle_level
    there, normal = p.vehicle_plugged * audit.active, ~p.get("is_outage", DataArray(False))
    audit.at_most("a vehicle charges too fast, or while away", charge, there * p.vehicle_charge_power)
    audit.at_most("a vehicle discharges too fast, or while away", discharge, there * p.vehicle_discharge_power)
    early = (charge - p.vehicle_at_once) * (p.vehicle_uncontrolled & normal)
    audit.at_most("an uncontrolled vehicle does not charge at once", early if audit.may_fail else abs(early), 0)
    audit.not_both("a vehicle charges and discharges at once", charge, discharge)
    before = audit.before(level).where(~p.vehicle_arrives, p.vehicle_brings)
    change = (charge * p.vehicle_charge_efficiency - discharge / p.vehicle_discharge_efficiency) * audit.dt
    audit.at_most("a vehicle's charge does not follow from its flows", abs(level - before - change) * (there > 0), 0)
    audit.at_most("a vehicle is above its max_soc", level, p.vehicle_highest)
    audit.at_most("a vehicle is below its min_soc", p.vehicle_lowest * (there > 0), level)

    member = (p.vehicle_fleet == DataArray(np.arange(p.sizes["fleet"]), dims="fleet")) * 1.0
    power = xr.dot(charge + discharge, member, dim="vehicle")
    audit.at_most("a fleet draws more than its chargers' capacity", power, audit.size(p.fleet_asset).sum("node"))
    short = (p.vehicle_target - level).clip(min=0) * (p.vehicle_leaves & normal)
    failing = (short > audit.slack).any("hour")
    with_fleet = xr.dot((xr.dot(failing * 1.0, member, dim="vehicle") > 0) * 1.0, member, dim="fleet") > 0
    share = _share_of_days(p, with_fleet.where(p.vehicle_joint, failing))
    audit.at_most(
        "vehicles leave below their target on too many days", share, 1 if audit.may_fail else p.vehicle_risk, 1e-8
    )

    at = (p.vehicle_node == audit.node) * (p.fleet_carrier.isel(fleet=p.vehicle_fleet) == audit.carrier) * 1.0
    audit.net = audit.net + xr.dot(discharge - charge, at, dim="vehicle")
    audit.costs["variable_om"] += audit.yearly(p.fleet_variable_om.isel(fleet=p.vehicle_fleet), discharge)
    audit.costs["shortfall"] += audit.yearly(p.vehicle_penalty / audit.dt, short)


def check_reliability(audit: "_Audit", p: xr.Dataset) -> None:
    failing = (p.unserved > audit.slack).any("hour")
    share = _share_of_days(p, failing.any("node").where(p.unserved_joint, failing))
    audit.at_most("demand goes unserved on too many days", share, 1 if audit.may_fail else p.unserved_risk, 1e-8)


def check_wear(audit: "_Audit", p: xr.Dataset) -> None:
    stored = p.storage_charge * p.storage_charge_efficiency
    audit.costs["wear"] += audit.yearly(p.storage_wear_cost, stored)
    a_day = (stored * audit.dt * p.day_weight).sum(["day", "hour"]) / p.day_weight.sum()
    limited = np.isfinite(p.storage_cycles_a_year) & ~p.get("is_outage", DataArray(False))
    allowed = p.storage_cycles_a_year.where(limited, 0) * audit.size(p.storage_asset) / p.day_weight.sum()
    audit.at_most("a store is cycled too often", a_day * limited, allowed)


def risk_premium(audit: "_Audit", p: xr.Dataset) -> float:
    """From the scenarios' costs, once these are seen to have the right mean."""
    costs, probability = np.nan_to_num(p.scenario_cost.values), p.probability.values
    mean = sum(audit.costs.values())
    audit.at_most(
        "the scenarios' costs have the wrong mean",
        DataArray(abs(costs @ probability - mean)),
        0,
        1e-3 + 1e-6 * abs(mean),
    )
    dearest, share = np.argsort(-costs), 1 - float(p.risk_level)
    in_tail = np.diff(np.minimum(np.cumsum(probability[dearest]), share), prepend=0)
    return float(p.risk_weight) * (float(costs[dearest] @ in_tail) / share - mean)
