"""Charges on a month's kWh or highest kW in a window, with tiers and ratchets."""

from collections.abc import Callable

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components.tariff.billing.account import Account
from ies_cli.inputs.arrays import optional
from ies_cli.model.builder import Builder, Term, pick
from ies_cli.model.ledger import ABSENT

Value = Callable[[DataArray], DataArray]


def _base_rate(data: xr.Dataset) -> DataArray:
    """The part of an energy charge that is paid step by step. No tier is below it, so no use is worth inventing.

    A last tier that is the cheapest is left a cost of its own: by that the solver can bound it where nothing else does.
    """
    lowest, highest = data.tier_rate.min("tier"), data.tier_rate.max("tier")
    return (lowest - (highest - lowest) * (data.tier_rate.isel(tier=-1) == lowest)) * ~data.charge_on_peak


def base_price(b: Builder) -> DataArray:
    """The price with the base rate of each energy charge."""
    data = b.inputs
    if not b.has("charge"):
        return data.tariff_price
    own = data.charge_tariff == DataArray(np.arange(data.sizes["tariff"]), dims="tariff")
    return data.tariff_price + xr.dot(data.charge_window, _base_rate(data) * own, dim="charge")


def add_charges(account: Account, net: DataArray | None) -> None:
    b, subperiods = account.b, account.subperiods
    data = b.inputs
    tariff, window, on_peak = data.charge_tariff, data.charge_window, data.charge_on_peak
    imports, offered = account.imports.isel(tariff=tariff), data.tariff_imports.isel(tariff=tariff)
    rate = data.tier_rate - _base_rate(data)
    offered = offered & (rate > 0).any("tier")
    billed = b.normal & offered & (data.charge_carry > 0).any("peak_month")
    # quantity = the sum of its parts in the tiers
    start, per_kw = data.tier_start, optional(data, "tier_start_per_kw", xr.full_like(data.tier_rate, np.inf))
    exists, by_peak = np.isfinite(start) | np.isfinite(per_kw), np.isfinite(per_kw).any("tier")
    part = b.variable("in_tier", billed & exists, "kWh or kW", upper=_widths(start).where(~by_peak, np.inf))

    # quantity >= carry x the highest import of each subperiod
    highest = subperiods.highest("highest_import", offered & on_peak, window, imports)
    carry = (data.charge_carry * (subperiods.hours > 0).rename(month="peak_month")).max("peak_month")
    b.constrain("billed_peak", billed & (highest != ABSENT) & (carry > 0), [(carry, highest), (-1, part)], "<=")

    # quantity >= the kWh in the window
    netted = DataArray(False) if net is None else data.tariff_net_metering.isel(tariff=tariff) != ""
    counted = offered & ~on_peak & subperiods.meets(window)
    drawn = subperiods.mean("mean_import", counted & ~netted, [(window, imports)], lower=0)
    kwh: list[Term] = [(subperiods.hours, drawn)]
    if net is not None:
        share = (window * data.netting_steps).max(["day", "hour"]) * (data.netting_tariff == tariff) * ~on_peak
        kwh.append((share, net))
    b.constrain("billed_energy", billed & ~on_peak, [*kwh, (-1, part)], "<=")

    # The tiers of such a charge go by the peak of all steps, whatever its window.
    overall = subperiods.highest("highest_for_tiers", offered & by_peak, xr.ones_like(window), imports)

    def starts(value: Value) -> DataArray:
        peak = (carry * value(overall)).max("subperiod")
        return np.minimum(start, (per_kw.where(np.isfinite(per_kw)) * peak).fillna(np.inf))

    def least_in_tier(value: Value) -> DataArray:
        energy = sum(xr.dot(factor, value(labels), dim=set(labels.dims) - set(part.dims)) for factor, labels in kwh)
        edges = starts(value)
        return ((carry * value(highest)).max("subperiod") + energy - edges).clip(0, _widths(edges))

    b.settle(part, least_in_tier)
    falls = billed & exists & (rate < rate.shift(tier=1, fill_value=-np.inf))
    if falls.any():
        reached = _fill_in_order(b, part, falls, falls & ~np.isfinite(per_kw))
        if by_peak.any():
            _fill_by_peak(b, part, reached, falls & np.isfinite(per_kw), carry, overall)
        b.sums_in_master = True
        # A net sum has no lower bound, and so gives the solver no upper one for the last tier. The imports do.
        needs_bound = counted & netted & falls.any(["scenario", "month", "tier"])
        if needs_bound.any():
            bought = subperiods.mean("gross_import", needs_bound, [(window, imports)], lower=0, sign=">=")
            rows = billed & needs_bound.any("subperiod")
            b.constrain("net_within_imports", rows, [(1, part), (-subperiods.hours, bought)], "<=")
    account.per_month("energy", rate * ~on_peak, part, tariff)
    account.per_month("demand_charges", rate * on_peak, part, tariff)


def _widths(start: DataArray) -> DataArray:
    exists = np.isfinite(start)
    return (start.shift(tier=-1, fill_value=np.inf) - start.where(exists, 0)).where(exists, 0)


def _parts_below(part: DataArray) -> Term:
    number = DataArray(np.arange(part.sizes["tier"]), dims="tier")
    return 1.0 * (number.rename(tier="lower_tier") < number), part.rename(tier="lower_tier")


def _fill_in_order(b: Builder, part: DataArray, falls: DataArray, at_a_fixed_start: DataArray) -> DataArray:
    """Rising rates fill from below by themselves. Where a rate falls, the tiers from there on wait for those below."""
    number = DataArray(np.arange(part.sizes["tier"]), dims="tier")
    start = b.inputs.tier_start.where(at_a_fixed_start, 0)
    reached = b.variable("tier_reached", falls, upper=1, integer=True)
    # the parts below >= start x reached
    b.constrain("tiers_below_full", at_a_fixed_start, [_parts_below(part), (-start, reached)], ">=")
    last_fall = number.where(falls.any(["scenario", "month", "node"]), -1).transpose("charge", "tier")
    last_fall = last_fall.copy(data=np.maximum.accumulate(last_fall.values, axis=1))
    b.only_if(part, pick(reached.rename(tier="fall"), "fall", last_fall))
    b.settle(reached, lambda value: value(part) > 0)
    return reached


def _fill_by_peak(
    b: Builder, part: DataArray, reached: DataArray, falls: DataArray, carry: DataArray, highest: DataArray
) -> None:
    """A tier is reached only if those below hold its kWh per kW of the peak, or its plain kWh."""
    per_kw, start = b.inputs.tier_start_per_kw.where(falls, 0), b.inputs.tier_start
    below, by_amount = _parts_below(part), falls & np.isfinite(start)
    lacking = b.variable("lacking_for_peak", falls)
    is_short = b.variable("short_of_peak", falls, upper=1, integer=True)
    # the parts below + lacking >= per kW x peak
    rows = falls & (highest != ABSENT) & (carry > 0)
    b.constrain("tiers_fill_peak", rows, [below, (1, lacking), (-per_kw * carry, highest)], ">=")
    b.only_if(lacking, is_short)
    b.constrain("reached_or_short", falls & ~by_amount, [(1, reached), (1, is_short)], "=", 1)
    # the parts below >= start x (reached + short - 1)
    kwh = start.where(by_amount, 0)
    b.constrain("reached_by_amount", by_amount, [below, (-kwh, reached), (-kwh, is_short)], ">=", -kwh)

    def least_lacking(value: Value) -> DataArray:
        needed = per_kw * (carry * value(highest)).max("subperiod") - (below[0] * value(below[1])).sum("lower_tier")
        return needed.where(needed > 1e-6, 0)

    b.settle(lacking, least_lacking)
    b.settle(is_short, lambda value: (value(lacking) > 0) | (value(reached) == 0))
