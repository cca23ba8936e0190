"""How often a plan breaks its promises, and how long its stores last."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

# Less than so many kWh short is the solver's tolerance.
NEGLIGIBLE = 1e-3
CONFIDENCE = 0.95


def _promises(plan: xr.Dataset) -> Iterator[tuple[str, float, bool, xr.DataArray]]:
    """The name, the risk allowed, whether it is joint, and for each scenario, day and member whether it fell short."""
    for position, name in enumerate(plan.indexes.get("fleet", ())):
        own = plan[["vehicle_shortfall", "vehicle_risk", "vehicle_joint"]].isel(
            vehicle=plan.vehicle_fleet.values == position
        )
        failing = (own.vehicle_shortfall > NEGLIGIBLE).any("hour").rename(vehicle="member")
        yield name, float(own.vehicle_risk[0]), bool(own.vehicle_joint[0]), failing
    for name in plan.indexes["carrier"][plan.unserved_risk.values < 1] if "unserved_risk" in plan else ():
        own = plan[["unserved", "unserved_risk", "unserved_joint"]].sel(carrier=name)
        failing = (own.unserved > NEGLIGIBLE).any("hour").rename(node="member")
        yield name, float(own.unserved_risk), bool(own.unserved_joint), failing


def failure_rates(plan: xr.Dataset, with_interval: bool = False) -> dict[str, dict[str, Any]]:
    """By fleet and carrier. Where each member has a promise of its own, that of the worst."""
    days = (plan.probability * plan.day_weight).values
    days = days / days.sum()
    rates: dict[str, dict[str, Any]] = {}
    for name, risk, joint, failing in _promises(plan):
        failed = failing.transpose("scenario", "day", "member").values
        failed = np.asarray(failed.any(axis=2, keepdims=True)) if joint else failed
        rate = float((failed * days[..., None]).sum(axis=(0, 1)).max())
        rates[name] = {"violation_rate": rate, "allowed": risk, "days_short": int(failed.any(axis=2).sum())}
        if with_interval:
            rates[name] |= {"days_tried": int((days > 0).sum()), "interval": _interval(rate, 1 / (days**2).sum())}
    return rates


def _interval(rate: float, count: float) -> list[float]:
    """Clopper and Pearson's, for so many independent days."""
    from scipy.special import betaincinv

    failed, outside = rate * count, (1 - CONFIDENCE) / 2
    low = betaincinv(failed, count - failed + 1, outside) if rate > 0 else 0
    return [float(low), float(betaincinv(failed + 1, count - failed, 1 - outside) if rate < 1 - 1e-12 else 1)]


def storage_lives(plan: xr.Dataset) -> dict[str, float]:
    """Years = full cycles / sum over a year's half cycles of depth^exponent / 2 (Bai et al. 2022), by asset."""
    lives = {}
    for store, node in np.argwhere(plan.storage_asset.values >= 0) if "storage_cycle_life" in plan else ():
        asset = plan.storage_asset.values[store, node]
        size, cycles = plan.asset_capacity.values[asset], plan.storage_cycle_life.values[store]
        if size > 0 and np.isfinite(cycles):
            levels = (
                plan.storage_level.isel(storage=store, node=node).transpose("scenario", "day", "hour").values / size
            )
            weights = (plan.probability * plan.day_weight).values
            if plan.in_order:
                levels, weights = levels.reshape(len(levels), 1, -1), plan.probability.values
            exponent = plan.storage_wear_exponent.values[store]
            loops = zip(weights.ravel(), levels.reshape(weights.size, -1), strict=True)
            worn = sum(weight * (_depths(loop) ** exponent).sum() / 2 for weight, loop in loops)
            lives[str(plan.asset.values[asset])] = float(cycles / worn) if worn > 0 else np.inf
    return lives


def _depths(loop: np.ndarray) -> np.ndarray:
    """The depth of each charge and each discharge of a level that comes round again."""
    changes = np.diff(loop, append=loop[:1])
    changes = changes[np.abs(changes) > 1e-9]
    turns = np.flatnonzero(np.sign(changes) != np.sign(np.roll(changes, 1)))
    return np.abs(np.add.reduceat(np.roll(changes, -turns[0]), turns - turns[0])) if len(turns) else np.empty(0)


def why_out_of_reach(inputs: xr.Dataset) -> str | None:
    """Vehicles that cannot be charged in time on more days than their fleet allows, whatever is built."""
    if "vehicle" not in inputs.dims or "promises_may_fail" in inputs:
        return None
    stays = inputs[["probability", "day_weight", "vehicle_fleet", "vehicle_risk", "vehicle_joint", "fleet_carrier"]]
    for name, rates in failure_rates(stays.assign(vehicle_shortfall=inputs.vehicle_least_short)).items():
        if rates["violation_rate"] > rates["allowed"] + 1e-9:
            return (
                f"even at full power from arrival, vehicles of {name} miss their target on "
                f"{rates['violation_rate']:.1%} of the days, where {rates['allowed']:.1%} is allowed; raise "
                "charger_power or chance.risk, lower target_soc, or give a shortfall_penalty without a chance"
            )
    return None
