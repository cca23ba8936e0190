"""The audit of stores."""

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.inputs.arrays import is_outage, optional
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    audit.not_negative("storage_charge", "storage_discharge", "storage_level")
    charge, discharge, level = p.storage_charge, p.storage_discharge, p.storage_level
    size = audit.size(p.storage_asset)
    before = audit.before(level)
    kept = before * (1 - p.storage_loss_per_hour) ** audit.dt
    change = (charge * p.storage_charge_efficiency - discharge / p.storage_discharge_efficiency) * audit.dt
    follows = audit.active
    if "storage_seasonal" in p:
        _check_seasons(audit, p, change, size)
        follows = follows & ~(p.storage_seasonal & DataArray(np.arange(p.sizes["hour"]) == 0, dims="hour"))
    audit.at_most("a store's level does not follow from its flows", abs(level - kept - change) * follows, 0)
    audit.at_most("a store is above its capacity", level, size * optional(p, "storage_max_soc", 1))
    audit.at_most("a store is below its min_soc", p.storage_min_soc * size * audit.active, level)
    for store, node in np.argwhere(p.storage_asset.values >= 0) if "storage_from_surplus" in p else ():
        if p.storage_from_surplus[store]:
            _check_surplus(audit, p.isel(storage=store, node=node), audit.node.values[node])
    audit.at_most("a store charges too fast", charge, (p.storage_charge_rate * size).fillna(np.inf))
    audit.at_most("a store discharges too fast", discharge, (p.storage_discharge_rate * size).fillna(np.inf))
    if "storage_power_asset" in p:
        _check_power(audit, p, size)
    audit.not_both("a store charges and discharges at once", charge, discharge)
    audit.add(discharge - charge, p.storage_carrier, "storage")
    audit.costs["variable_om"] += audit.yearly(p.storage_variable_om, discharge)
    if "storage_wear_cost" in p:
        _check_wear(audit, p)


def _check_power(audit: Audit, p: xr.Dataset, size: DataArray) -> None:
    power = audit.size(p.storage_power_asset).where(p.storage_power_asset >= 0)
    audit.at_most(
        "a store runs above its power", np.maximum(p.storage_charge, p.storage_discharge), power.fillna(np.inf)
    )
    if audit.chooses_design:
        audit.at_most("a store has too few kWh for its power", (p.storage_min_hours * power).fillna(0), size)
        audit.at_most("a store has too many kWh for its power", size, (p.storage_max_hours * power).fillna(np.inf))


def _check_seasons(audit: Audit, p: xr.Dataset, change: DataArray, size: DataArray) -> None:
    """Run through the dates of the year, each with the flows of its typical day."""
    seasonal = p.storage_seasonal & ~is_outage(p)
    level, change = p.storage_carried, change.isel(day=p.stands_in)
    for hour in range(p.sizes["hour"]):
        level = level * (1 - p.storage_loss_per_hour) ** audit.dt + change.isel(hour=hour)
        audit.at_most(
            "a seasonal store is above its capacity", level * seasonal, size * optional(p, "storage_max_soc", 1)
        )
        audit.at_most("a seasonal store is below its min_soc", (p.storage_min_soc * size - level) * seasonal, 0)
    audit.at_most("a seasonal store jumps at midnight", abs(level - p.storage_carried.roll(date=-1)) * seasonal, 0)


def _check_surplus(audit: Audit, p: xr.Dataset, node: str) -> None:
    """For one store at one node."""
    carrier, spare = p.storage_carrier.item(), DataArray(0.0)
    for position in range(p.sizes.get("renewable", 0)):
        own = p.isel(renewable=position)
        if own.renewable_asset >= 0 and own.renewable_output == carrier:
            spare = spare + own.renewable_availability * audit.size(own.renewable_asset)
    if "demand" in p:
        spare = spare - (p.demand * (p.building_node == node) * (audit.carrier == carrier)).sum(["building", "carrier"])
    audit.at_most("a store charges from more than the surplus", p.storage_charge, spare.clip(min=0))


def _check_wear(audit: Audit, p: xr.Dataset) -> None:
    stored = p.storage_charge * p.storage_charge_efficiency
    audit.costs["wear"] += audit.yearly(p.storage_wear_cost, stored)
    a_day = (stored * audit.dt * p.day_weight).sum(["day", "hour"]) / p.day_weight.sum()
    limited = np.isfinite(p.storage_cycles_a_year) & ~is_outage(p)
    allowed = p.storage_cycles_a_year.where(limited, 0) * audit.size(p.storage_asset) / p.day_weight.sum()
    audit.at_most("a store is cycled too often", a_day * limited, allowed)
