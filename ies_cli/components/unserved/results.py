"""The demand that a plan leaves unserved."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.formatting import number
from ies_cli.inputs.arrays import hours_a_year, is_outage, may_be_lost, optional, outage_hours
from ies_cli.results.promises import NEGLIGIBLE, ChanceConstraint, failing_too_often

PROMISES = {"demand": "demand goes unserved", "outage": "an outage is not ridden through"}


def chance_constraints(plan: xr.Dataset) -> Iterator[ChanceConstraint]:
    for at in np.flatnonzero(plan.unserved_risk.values < 1) if "unserved_risk" in plan else ():
        failing = (plan.unserved.isel(carrier=at) > NEGLIGIBLE).any("hour")
        name, joint = str(plan.carrier.values[at]), bool(plan.unserved_joint[at])
        yield ChanceConstraint(name, "unserved_risk", np.array([at]), joint, failing)


def demand_dropped(plan: xr.Dataset) -> xr.DataArray:
    """kW of demand that went unserved, though the case does not allow that."""
    if "unserved" not in plan:
        return xr.zeros_like(plan.vented)
    promised = np.isinf(plan.unserved_cost) | (optional(plan, "unserved_risk", 1) == 0) | is_outage(plan)
    promised = promised | plan.carrier.isin(failing_too_often(plan, chance_constraints(plan)))
    return plan.unserved.where(promised & ~may_be_lost(plan) & (plan.unserved > NEGLIGIBLE), 0)


def shortfalls(plan: xr.Dataset) -> dict[str, xr.DataArray]:
    dropped = demand_dropped(plan)
    return {"demand": dropped * ~is_outage(plan), "outage": dropped * is_outage(plan)}


def unserved_energy(plan: xr.Dataset) -> float:
    """Expected kWh a year, over all carriers."""
    return float((plan.unserved * hours_a_year(plan)).sum()) if "unserved" in plan else 0.0


def figures(plan: xr.Dataset) -> dict[str, Any]:
    """What each outage with a probability is expected to lose in a year."""
    if "outage_lost_load" not in plan:
        return {}
    kwh = (plan.unserved * outage_hours(plan)).sum(["day", "hour", "node"]) * may_be_lost(plan)
    cost, outages = kwh * plan.outage_lost_load.where(may_be_lost(plan), 0), {}
    for name in dict.fromkeys(plan.outage_name.values[plan.outage_frequency.values > 0].tolist()):
        own = plan.outage_name == name
        outages[name] = {"lost_kwh": float((kwh * own).sum()), "cost": float((cost * own).sum())}
    return {"outages": outages}


figures_on_the_year = figures


def remarks(figures: Mapping[str, Any]) -> Iterator[str]:
    for name, lost in figures.get("outages", {}).items():
        expected = f"is expected to lose {number(lost['lost_kwh'])} kWh a year, worth {number(lost['cost'])}"
        yield f"The outage {name} {expected if round(lost['lost_kwh'], 6) else 'is always ridden through'}"
