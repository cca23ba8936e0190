"""The vehicles that a plan leaves short of their target."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ies_cli.results.promises import NEGLIGIBLE, ChanceConstraint, failing_too_often, failure_rates

PROMISES = {"vehicles": "vehicles leave without their promised charge"}


def chance_constraints(plan: xr.Dataset) -> Iterator[ChanceConstraint]:
    for position, name in enumerate(plan.indexes["fleet"]):
        own = np.flatnonzero(plan.vehicle_fleet.values == position)
        failing = (plan.vehicle_shortfall.isel(vehicle=own) > NEGLIGIBLE).any("hour")
        yield ChanceConstraint(name, "vehicle_risk", own, bool(plan.vehicle_joint[own[0]]), failing)


def shortfalls(plan: xr.Dataset) -> dict[str, xr.DataArray]:
    """kWh by scenario, day and fleet."""
    fleet, too_often = plan.vehicle_fleet, plan.fleet.isin(failing_too_often(plan, chance_constraints(plan)))
    promised = (plan.vehicle_risk == 0) | too_often.isel(fleet=fleet).drop_vars("fleet")
    # An uncontrolled vehicle has no target to be held to, but must get all that its charger would draw.
    undelivered = (plan.vehicle_shortfall - plan.vehicle_least_short) * plan.vehicle_uncontrolled
    missed = plan.vehicle_shortfall.where(promised, undelivered)
    member = fleet == xr.DataArray(np.arange(plan.sizes["fleet"]), {"fleet": plan.fleet})
    return {"vehicles": xr.dot(missed.where(missed > NEGLIGIBLE, 0).sum("hour"), member * 1.0, dim="vehicle")}


def out_of_reach(inputs: xr.Dataset) -> Iterator[str]:
    """Vehicles that cannot be charged in time on more days than their fleet allows, whatever is built."""
    at_best = list(chance_constraints(inputs.assign(vehicle_shortfall=inputs.vehicle_least_short)))
    for name in failing_too_often(inputs, at_best):
        rates = failure_rates(inputs, among=at_best)[name]
        yield (
            f"even at full power from arrival, vehicles of {name} miss their target on "
            f"{rates['violation_rate']:.1%} of the days, where {rates['allowed']:.1%} is allowed; raise "
            "charger_power or chance.risk, lower target_soc, or give a shortfall_penalty without a chance"
        )
