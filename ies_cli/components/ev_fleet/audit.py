"""The audit of vehicles."""

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.inputs.arrays import is_outage
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    audit.not_negative("vehicle_charge", "vehicle_discharge", "vehicle_level")
    charge, discharge, level = p.vehicle_charge, p.vehicle_discharge, p.vehicle_level
    there, normal = p.vehicle_plugged * audit.active, ~is_outage(p)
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
    share = audit.share_of_days(with_fleet.where(p.vehicle_joint, failing))
    allowed = 1 if audit.may_fail else p.vehicle_risk
    audit.at_most("vehicles leave below their target on too many days", share, allowed, 1e-8)

    at = (p.vehicle_node == audit.node) * (p.fleet_carrier.isel(fleet=p.vehicle_fleet) == audit.carrier) * 1.0
    audit.net = audit.net + xr.dot(discharge - charge, at, dim="vehicle")
    audit.costs["variable_om"] += audit.yearly(p.fleet_variable_om.isel(fleet=p.vehicle_fleet), discharge)
    audit.costs["shortfall"] += audit.yearly(p.vehicle_penalty / audit.dt, short)
