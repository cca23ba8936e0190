"""Whether a fixed design keeps the case's promises. Every study that runs one judges it here."""

from collections.abc import Collection

import numpy as np
import xarray as xr

from ies_cli.results.reliability import NEGLIGIBLE, failure_rates

DEMAND, OUTAGE, VEHICLES, CARBON_CAP = PROMISES = ("demand", "outage", "vehicles", "carbon_cap")
NOT = xr.DataArray(False)


def _fails_too_often(plan: xr.Dataset, names: xr.DataArray) -> xr.DataArray:
    """For fleets or carriers: whether they fall short on more days than their `chance` allows."""
    too_often = [name for name, each in failure_rates(plan).items() if each["violation_rate"] > each["allowed"] + 1e-9]
    return names.isin(too_often)


def demand_dropped(plan: xr.Dataset) -> xr.DataArray:
    """kW of demand that went unserved, though the case does not allow that."""
    if "unserved" not in plan:
        return xr.zeros_like(plan.vented)
    promised = np.isinf(plan.unserved_cost) | (plan.get("unserved_risk", 1) == 0) | plan.get("is_outage", NOT)
    promised = promised | _fails_too_often(plan.drop_dims(["fleet", "vehicle"], errors="ignore"), plan.carrier)
    return plan.unserved.where(promised & (plan.unserved > NEGLIGIBLE), 0)


def charge_missed(plan: xr.Dataset) -> xr.DataArray:
    """By scenario, day and fleet, the kWh by which vehicles left short, though the case does not allow that."""
    fleet = plan.vehicle_fleet
    too_often = _fails_too_often(plan.drop_vars("unserved_risk", errors="ignore"), plan.fleet)
    promised = (plan.vehicle_risk == 0) | too_often.isel(fleet=fleet).drop_vars("fleet")
    # An uncontrolled vehicle has no target to be held to, but must get all that its charger would draw.
    undelivered = (plan.vehicle_shortfall - plan.vehicle_least_short) * plan.vehicle_uncontrolled
    missed = plan.vehicle_shortfall.where(promised, undelivered)
    member = fleet == xr.DataArray(np.arange(plan.sizes["fleet"]), {"fleet": plan.fleet})
    return xr.dot(missed.where(missed > NEGLIGIBLE, 0).sum("hour"), member * 1.0, dim="vehicle")


def exceeds_cap(tonnes: float, cap: float) -> bool:
    return bool(tonnes > cap + 1e-4 + 1e-6 * abs(cap))


def broken_promises(plan: xr.Dataset, carbon_cap: float) -> list[str]:
    """The cap is the case's, since the plan's own may have been lifted."""
    short, in_outage = demand_dropped(plan) > 0, plan.get("is_outage", NOT)
    broken = {
        DEMAND: (short & ~in_outage).any(),
        OUTAGE: (short & in_outage).any(),
        VEHICLES: "fleet" in plan.dims and charge_missed(plan).any(),
        CARBON_CAP: exceeds_cap(float(plan.emissions), carbon_cap),
    }
    return [promise for promise in PROMISES if broken[promise]]


def status_of(broken: Collection[str], of_the_search: str) -> str:
    return "unserved" if set(broken) - {CARBON_CAP} else "over_cap" if broken else of_the_search
