"""Electric vehicles: batteries that come, and have to leave charged."""

import numpy as np
from xarray import DataArray

from ies_cli.components.sizing.model import capacity_of
from ies_cli.model.builder import Builder, Promise, State
from ies_cli.model.chance import limit_failures
from ies_cli.model.ledger import ABSENT


def add_rules(b: Builder) -> None:
    data, dt, fleet = b.inputs, b.step_hours, b.inputs.vehicle_fleet
    plugged = b.steps & (data.vehicle_plugged > 0)
    # In an outage even an uncontrolled charger goes without, and no target is held.
    at_once = data.vehicle_uncontrolled & b.normal
    most = (data.vehicle_plugged * data.vehicle_charge_power).where(~at_once, data.vehicle_at_once)
    charge = b.variable("vehicle_charge", plugged, "kW", lower=most * at_once * (not b.may_fail), upper=most)
    gives = plugged & (data.vehicle_discharge_power > 0)
    discharge = b.variable("vehicle_discharge", gives, "kW", upper=data.vehicle_plugged * data.vehicle_discharge_power)
    level = b.variable("vehicle_level", plugged, "kWh", lower=data.vehicle_lowest, upper=data.vehicle_highest)
    b.never_both(charge, discharge)

    # level = (previous level, or the charge on arrival) + (charge x efficiency - discharge / efficiency) x dt
    change = [
        (1, level),
        (-1, b.previous(level).where(~data.vehicle_arrives, ABSENT)),
        (-data.vehicle_charge_efficiency * dt, charge),
        (dt / data.vehicle_discharge_efficiency, discharge),
    ]
    b.constrain("vehicle_continuity", plugged, change, "=", data.vehicle_brings)
    b.states.append(State("vehicle_level", b.normal))

    # On leaving: level + shortfall >= target
    leaves = plugged & b.normal & (data.vehicle_most_short > 0)
    may_fail = leaves & ((data.vehicle_risk > 0) | b.may_fail)
    shortfall = b.variable("vehicle_shortfall", may_fail, "kWh", upper=data.vehicle_most_short, follows=True)
    b.constrain("vehicle_target", leaves, [(1, level), (1, shortfall)], ">=", data.vehicle_target)
    promised = (data.vehicle_risk < 1) | data.vehicle_uncontrolled
    b.promises.append(Promise("vehicles", "vehicle_shortfall", b.days_a_year * promised, data.vehicle_risk == 0))
    first_of_fleet = DataArray(np.searchsorted(fleet.values, fleet.values), dims="vehicle")
    leader = first_of_fleet.where(data.vehicle_joint, np.arange(fleet.size))
    if not b.may_fail:
        limit_failures(b, "vehicle", shortfall, "vehicle", leader, data.vehicle_risk, data.vehicle_least_short > 0)

    # The chargers of a fleet share its capacity.
    member = fleet == DataArray(np.arange(len(b.names["fleet"])), dims="fleet")
    capacity = capacity_of(b, data.fleet_asset.max("node"))
    in_use = (plugged & member).any("vehicle")
    b.constrain("charger_capacity", in_use, [(member, charge), (member, discharge), (-1, capacity)], "<=")

    owner, carrier = b.name_of("fleet").isel(fleet=fleet), data.fleet_carrier.isel(fleet=fleet)
    b.flow("charge", -1, charge, owner, carrier, data.vehicle_node)
    b.flow("discharge", 1, discharge, owner, carrier, data.vehicle_node)
    wear = b.hours_a_year * data.fleet_variable_om.isel(fleet=fleet)
    b.cost("variable_om", wear, discharge, owner, data.vehicle_node)
    b.cost("shortfall", b.days_a_year * data.vehicle_penalty, shortfall, owner, data.vehicle_node)
