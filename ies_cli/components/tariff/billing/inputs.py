"""Inputs for what tariffs bill by the month. Each array is there only if some tariff needs it."""

import numpy as np
import xarray as xr

from ies_cli.case.series import clock
from ies_cli.components.tariff.charges import Charge, DemandCharge, EnergyCharge
from ies_cli.components.tariff.schema import Tariff
from ies_cli.components.tariff.series import billed_months
from ies_cli.inputs.table import Table
from ies_cli.names import Key, labels_for

MONTHS = np.arange(12)


def dates_in_month(inputs: xr.Dataset) -> xr.DataArray:
    """How many dates of each month a day stands for."""
    counts = np.zeros((inputs.sizes["day"], 12))
    if "stands_in" in inputs:
        months = [int(date[5:7]) - 1 for date in inputs.date.values.tolist()]
        np.add.at(counts, (inputs.stands_in.values, months), 1)
    else:
        counts += inputs.day_weight.values[:, None] / 12
    return xr.DataArray(counts, dims=("day", "month"))


def add_billing(table: Table, tariffs: dict[str, Tariff]) -> None:
    calendar = table.year.calendar
    days = np.full(12, table.days.weights.sum() / 12) if calendar.given_days else np.bincount(calendar.dates.month - 1)
    standing = np.zeros((12, len(tariffs)))
    for index, tariff in enumerate(tariffs.values()):
        if amount := tariff.standing_charge:
            standing[:, index] = amount.per_day * days + amount.per_month + amount.per_year / 12
    if any(tariff.standing_charge for tariff in tariffs.values()):
        table.put("tariff_standing_charge", standing)
    floored = _add_minimums(table, tariffs, days, standing)
    _add_charges(table, tariffs, days, floored)
    _add_netting(table, tariffs)
    _add_size_limits(table, tariffs)


def _add_minimums(table: Table, tariffs: dict[str, Tariff], days: np.ndarray, standing: np.ndarray) -> np.ndarray:
    """Gives which tariffs have a minimum that may bind."""
    monthly, annual = np.full((12, len(tariffs)), -np.inf), np.full(len(tariffs), -np.inf)
    for index, (name, tariff) in enumerate(tariffs.items()):
        if amount := tariff.minimum_charge:
            # A minimum that the standing charge always covers would only slow the solve.
            certain = np.full(12, -np.inf) if _may_earn(table, name, tariff) else standing[:, index]
            least = amount.per_day * days + amount.per_month
            monthly[:, index] = np.where((least > 0) & (least > certain), least, -np.inf)
            annual[index] = amount.per_year if amount.per_year > max(certain.sum(), 0) else -np.inf
    floored = np.isfinite(monthly).any(axis=0) | np.isfinite(annual)
    if floored.any():
        table.put("tariff_monthly_minimum", monthly)
        table.put("tariff_annual_minimum", annual)
    return floored


def _may_earn(table: Table, name: str, tariff: Tariff) -> bool:
    rebates = sum(min(0, *(tier.rate for tier in charge.all_tiers)) for charge in tariff.energy_charges.values())
    price, export_price = (table.values(("tariffs", name, key)) for key in ("price", "export_price"))
    return bool(tariff.export_share or export_price.max() > 0 or price.min() + rebates < 0)


def _add_charges(table: Table, tariffs: dict[str, Tariff], days: np.ndarray, floored: np.ndarray) -> None:
    shape = (len(table.days.names), table.year.calendar.shape[1])
    found: dict[Key, tuple[int, Charge, np.ndarray]] = {}
    for index, (name, tariff) in enumerate(tariffs.items()):
        for path, charge in tariff.charges.items():
            window = table.days.values(table.year.windows["tariffs", name, *path])
            found[name, *path] = index, charge, np.broadcast_to(window, shape)
        if floored[index] and tariff.demand_charge:
            # A minimum needs each month's own peak, which the plain demand charge does not keep.
            found[name, "demand_charge"] = index, DemandCharge(rate=tariff.demand_charge), np.ones(shape)
            table.variables["tariff_demand_charge"].values[index] = 0
    if not found:
        return
    positions, charges, windows = zip(*found.values(), strict=True)
    table.coords["charge"] = list(labels_for(found).values())
    count = max(len(charge.all_tiers) for charge in charges)
    starts, rates = np.full((12, len(found), count), np.inf), np.empty((len(found), count))
    per_kw = np.full((len(found), count), np.inf)
    for index, charge in enumerate(charges):
        tiers = charge.all_tiers
        edges = np.array([0, *(tier.up_to or np.inf for tier in tiers[:-1])])
        per_kw[index, 1 : len(tiers)] = [tier.up_to_per_kw or np.inf for tier in tiers[:-1]]
        daily = isinstance(charge, EnergyCharge) and charge.daily_tiers
        starts[:, index, : len(tiers)] = days[:, None] * edges if daily else edges
        rates[index] = [tier.rate for tier in tiers] + [tiers[-1].rate] * (count - len(tiers))
    table.put("charge_tariff", positions)
    table.put("charge_on_peak", [isinstance(charge, DemandCharge) for charge in charges])
    table.put("charge_window", np.stack(windows, axis=-1))
    table.put("charge_carry", [_carry(charge) for charge in charges])
    table.put("tier_start", starts)
    table.put("tier_rate", rates)
    if np.isfinite(per_kw).any():
        table.put("tier_start_per_kw", per_kw)


def _carry(charge: Charge) -> np.ndarray:
    """For each month that is billed, the share of each month's peak that it pays for at least."""
    if isinstance(charge, DemandCharge) and charge.period == "year":
        return np.outer(MONTHS == 11, np.ones(12))
    carry = np.eye(12)
    if ratchet := charge.ratchet:
        counts = np.isin(MONTHS + 1, list(clock.month_numbers(ratchet.months or "1-12")))
        recent = (MONTHS[:, None] - MONTHS) % 12 <= ratchet.lookback
        carry = np.maximum(carry, np.array(ratchet.share)[:, None] * (counts & recent))
    return carry * billed_months(charge)[:, None]


def _add_netting(table: Table, tariffs: dict[str, Tariff]) -> None:
    """A netting is the steps of a tariff that agree in every price and in the windows of its energy charges."""
    shape = (len(table.days.names), table.year.calendar.shape[1])
    positions, steps = [], []
    for index, (name, tariff) in enumerate(tariffs.items()):
        if tariff.net_metering:
            marks = [each for key in ("price", "export_price") for each in table.values(("tariffs", name, key))]
            windows = (table.year.windows["tariffs", name, "energy_charges", key] for key in tariff.energy_charges)
            marks += map(table.days.values, windows)
            # Rounded, since the means of steps that span two prices may differ in their last digit.
            by_step = np.stack([np.broadcast_to(mark, shape).ravel() for mark in marks], axis=1).round(12)
            numbers = np.unique(by_step, axis=0, return_inverse=True)[1].reshape(shape)
            steps += [numbers == number for number in range(numbers.max() + 1)]
            positions += [index] * (numbers.max() + 1)
    if steps:
        table.put("tariff_net_metering", [tariff.net_metering or "" for tariff in tariffs.values()])
        table.put("netting_tariff", positions)
        table.put("netting_steps", np.stack(steps, axis=-1))
    if any(tariff.net_metering == "rollover" for tariff in tariffs.values()):
        rolls = np.array([tariff.net_metering == "rollover" for tariff in tariffs.values()])[positions]
        table.put("netting_next", np.where(rolls, _successors(table, np.array(steps), np.array(positions)), -1))


def _add_size_limits(table: Table, tariffs: dict[str, Tariff]) -> None:
    limits = [np.inf if tariff.net_metering_limit is None else tariff.net_metering_limit for tariff in tariffs.values()]
    makes = {name: next(iter(part.gives.values()), None) for name, part in table.case.technologies.items()}
    counted = np.array(
        [[bool(at) and makes.get(name) == t.carrier for name, at in table.assets] for t in tariffs.values()]
    )
    if np.isfinite(limits).any() and counted.any():
        table.put("tariff_netting_limit", np.array(limits, float))
        table.put("tariff_generators", counted)


def _successors(table: Table, steps: np.ndarray, tariffs: np.ndarray) -> np.ndarray:
    """By month, the netting that takes over each one's surplus: itself, or else that with most of its hours of the day.

    It is -1 in December, and where a month has no such netting.
    """
    stands_in, dates = table.days.stands_in, np.ones((12, steps.shape[1]))
    if stands_in is not None:
        dates[:] = 0
        np.add.at(dates, (table.year.calendar.dates.month - 1, stands_in), 1)
    hours = np.einsum("md,ndh->mnh", dates, steps)
    shared = np.einsum("mnh,mkh->mnk", hours[:-1], hours[1:]) * (tariffs[:, None] == tariffs)
    is_there = hours.any(axis=2)
    following = np.where(is_there[1:], np.arange(len(steps)), shared.argmax(axis=2))
    return np.vstack([np.where(is_there[:-1], following, -1), np.full(len(steps), -1)])
