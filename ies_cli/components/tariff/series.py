"""The windows of a case's charges on its calendar, and the tariff rules that need the series to be checked."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.loading.source import CheckedCase
from ies_cli.case.schema import Case
from ies_cli.case.series import clock
from ies_cli.components.tariff.charges import Charge, DemandCharge
from ies_cli.errors import Fault, InputError
from ies_cli.profiles.patterns import window_minutes
from ies_cli.profiles.year import Year


def billed_months(charge: Charge) -> np.ndarray:
    months = set().union(*(clock.month_numbers(window.months or "1-12") for window in charge.all_windows))
    return np.isin(np.arange(1, 13), list(months))


def add_to_year(year: Year, checked: CheckedCase) -> Iterator[Fault]:
    """For each charge, the share of each step that counts towards it."""
    for name, tariff in checked.case.tariffs.items():
        for path, charge in tariff.charges.items():
            try:
                year.add_window(("tariffs", name, *path), _shares(charge, year.calendar))
            except InputError as error:
                yield from (replace(fault, path=("tariffs", name, *path)) for fault in error.faults)


def _shares(charge: Charge, calendar: Calendar) -> np.ndarray:
    ratchet = charge.ratchet
    dated = ratchet or any(w.months or w.weekdays or w.dates or w.holidays is not None for w in charge.all_windows)
    if dated and calendar.given_days:
        raise InputError("months, weekdays, dates, holidays and ratchets need a calendar, and time.days has none")
    minutes = np.any([window_minutes(window, calendar) for window in charge.all_windows], axis=0)
    if ratchet and isinstance(charge, DemandCharge):
        # A month without the charge can still set the peak that a later one is billed for.
        unbilled = ~billed_months(charge)[calendar.dates.month - 1]
        for window in charge.all_windows:
            minutes[unbilled] |= window_minutes(window.model_copy(update={"months": None}), calendar)[unbilled]
    if not minutes.any():
        raise InputError(f"no time of {calendar.year} lies in this window; widen it, or remove the charge")
    steps = minutes.reshape(*calendar.shape, -1)
    return steps.any(axis=2) * 1.0 if isinstance(charge, DemandCharge) else steps.mean(axis=2)


def faults(case: Case, year: Year) -> Iterator[Fault]:
    for name, tariff in case.tariffs.items():
        for scenario in range(len(year.scenarios)) if tariff.net_metering else ():
            prices = {}
            for key in ("price", "export_price"):
                if (path := ("tariffs", name, key)) in year.base:
                    profile, factor = year.profile(path, scenario)
                    prices[key] = profile.values * factor
                    if len(profile.values) > 1 and not (profile.follows_rules or year.calendar.given_days):
                        message = (
                            "net_metering nets within the periods of a tariff, so this must be a number or "
                            "time_of_use; to credit each step at its own price, use export_share: 1 instead"
                        )
                        yield Fault(message, path)
            surplus = prices.get("export_price", (tariff.export_share or 0) * prices["price"])
            rates = {key: min(tier.rate for tier in charge.all_tiers) for key, charge in tariff.energy_charges.items()}
            charged = (year.windows["tariffs", name, "energy_charges", key].values * rates[key] for key in rates)
            lowest = prices["price"] + sum(charged)
            if (surplus < 0).any() or (surplus > lowest + 1e-12).any():
                message = (
                    "a surplus must earn from 0 up to the lowest price of an import at that time; "
                    "change export_price, or remove net_metering"
                )
                yield Fault(message, ("tariffs", name, "net_metering"))
