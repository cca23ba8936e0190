"""The fields of a URDB rate as the keys of a tariff. What would change the bill and cannot be kept is refused."""

from collections import defaultdict
from typing import Any

from ies_cli.components.tariff.schema import Urdb
from ies_cli.components.tariff.urdb.periods import (
    Period,
    Window,
    in_months,
    period_numbers,
    read_periods,
    read_schedules,
    windows_of,
)
from ies_cli.components.tariff.urdb.record import Record, listed, number, says_something
from ies_cli.errors import Fault, InputError

_BILLED = (
    "energyratestructure energyweekdayschedule energyweekendschedule fueladjustmentsmonthly dgrules usenetmetering "
    "demandratestructure demandweekdayschedule demandweekendschedule flatdemandstructure flatdemandmonths "
    "demandrateunit flatdemandunit demandunits demandwindow lookbackpercent lookbackrange lookbackmonths "
    "fixedchargefirstmeter fixedchargeunits fixedmonthlycharge mincharge minchargeunits minmonthlycharge "
    "annualmincharge"
)
# Who may take the rate, and where it comes from. Each node has one meter, so none is an additional one.
_NOT_BILLED = (
    "label uri name utility eiaid country sector servicetype description source sourceparent startdate enddate "
    "latest_update revisions supercedes supersedes approved is_default phasewiring fixedchargeeaaddl "
    "voltageminimum voltagemaximum voltagecategory peakkwcapacitymin peakkwcapacitymax peakkwcapacityhistory "
    "peakkwhusagemin peakkwhusagemax peakkwhusagehistory coincidentrateunit coincidentrateschedule"
)
_KNOWN = frozenset(f"{_BILLED} {_NOT_BILLED}".split())
_UNSUPPORTED = {
    "coincidentratestructure": "it bills the demand at the utility's own peak, whose time is not known",
    "demandreactivepowercharge": "reactive power is not modelled",
    "demandratchetpercentage": "it does not say which months count (a ratchet can be written in demand_charges)",
}
_AMOUNT_KEYS = {"$/day": "per_day", "$/month": "per_month", "$/year": "per_year"}


def _refusal(field: str, reason: str) -> str:
    return f"{field} is not supported: {reason}; to plan without it, add ignore: [{field}]"


class Terms:
    def __init__(self, record: Record, spec: Urdb, step_hours: float) -> None:
        self.record, self.spec, self.step_hours = record, spec, step_hours
        self.keys: dict[str, Any] = {}
        self.notes: list[str] = []
        self.needs_calendar = False
        faults: list[Fault] = []
        for add in (self._other_fields, self._energy, self._demand, self._flat_demand, self._amounts):
            try:
                add()
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*faults)

    def _number(self, field: str) -> float:
        if (value := number(self.record.get(field, 0), field)) < 0:
            raise InputError(_refusal(field, f"it is below 0 ({value:g})"))
        return value

    def _kept(self, windows: list[Window]) -> list[Window]:
        self.needs_calendar |= any(set(window) - {"hours"} for window in windows)
        return windows

    def _other_fields(self) -> None:
        others = [name for name, value in self.record.items() if name not in _KNOWN and says_something(value)]
        remarks = [name for name in others if name.endswith("attrs")]
        self.notes += [f"{name} is free text, and is not billed; see whether it names a charge" for name in remarks]
        if refused := [name for name in others if not name.endswith(("attrs", "comments"))]:
            unknown = "it is not a known field, and may change the bill"
            raise InputError(*(_refusal(name, _UNSUPPORTED.get(name, unknown)) for name in refused))

    def _energy(self) -> None:
        """The first tier is the price, and what later tiers add to it or take off it is a charge."""
        if not self.record.get("energyratestructure"):
            self.notes.append("has no energyratestructure, so energy is free unless the tariff gives a price")
            return
        periods = read_periods(self.record, "energyratestructure", self.notes)
        schedules = read_schedules(self.record, "energy", len(periods))
        fuel = self._fuel_adjustments()
        prices, sold, charges = [], [], {}
        for index, period in enumerate(periods):
            windows = self._kept(windows_of(index, schedules, self.spec.weekend_on_holidays))
            place = f"energyratestructure[{index}]"
            if windows and len(period.sell) > 1:
                raise InputError(f"{place}: a sell rate that differs by tier is not supported; keep one in the file")
            for window in windows:
                sold.append(window | {"value": max(period.sell, default=0)})
                for adjustment, months in fuel.items():
                    if common := [month for month in window.get("months", months) if month in months]:
                        prices.append(window | in_months(common) | {"value": period.rates[0] + adjustment})
            if windows and len(set(period.rates)) > 1:
                tiers = {"tiers": period.tiers(less=period.rates[0]), "daily_tiers": _is_daily(period, place)}
                charges[f"period {index}"] = {"windows": windows} | tiers
        self.keys["price"] = {"time_of_use": self._kept(prices)}
        if charges:
            self.keys["energy_charges"] = charges
        months_periods = ({*weekday, *weekend} for weekday, weekend in zip(*schedules, strict=True))
        if any(len(used) > 1 and any(f"period {index}" in charges for index in used) for used in months_periods):
            self.notes.append(
                "each period's tiers count that period's kWh alone; if the utility counts the whole month's, "
                "give energy_charges without hours"
            )
        if self._nets_by_month():
            self.keys["net_metering"] = "month"
        if "net_metering" in self.keys or any(rule["value"] for rule in sold):
            self.keys["export_price"] = {"time_of_use": sold}

    def _fuel_adjustments(self) -> dict[float, list[int]]:
        field, months = "fueladjustmentsmonthly", defaultdict(list)
        for month, value in enumerate(listed(self.record.get(field) or [0] * 12, field, 12), start=1):
            months[number(value, field)].append(month)
        return months

    def _nets_by_month(self) -> bool:
        default = "Net Metering" if self.record.get("usenetmetering") is True else "Net Billing Instantaneous"
        written = " ".join(str(self.record.get("dgrules", default)).split())
        rule = written.lower()
        if rule == "net billing hourly" and self.step_hours < 1:
            raise InputError(_refusal("dgrules", f"{written} needs steps of an hour or more"))
        if rule not in ("net metering", "net billing instantaneous", "net billing hourly"):
            raise InputError(_refusal("dgrules", f"{written} is neither Net Metering nor Net Billing"))
        return rule == "net metering"

    def _demand_periods(self, field: str, unit_field: str) -> list[Period]:
        if not says_something(self.record.get(field)):
            return []
        periods = read_periods(self.record, field, self.notes)
        stated = str(self.record.get(unit_field, self.record.get("demandunits", "kW")))
        for unit in sorted({stated}.union(*(period.units for period in periods))):
            if unit.strip().lower() != "kw":
                raise InputError(_refusal(field, f"its rates are per {unit}, not per kW"))
        if any(rate < 0 for period in periods for rate in period.rates):
            raise InputError(_refusal(field, "it has a rate below 0"))
        if (minutes := self._number("demandwindow")) not in (0, 60 * self.step_hours):
            self.notes.append(f"demandwindow is {minutes:g} minutes, but peaks are means of {self.step_hours:g} h")
        return periods

    def _add_demand_charge(self, name: str, period: Period, windows: list[Window], **keys: Any) -> None:
        if windows and any(period.rates):
            charge = {"windows": self._kept(windows), "tiers": period.tiers(), **keys}
            self.keys.setdefault("demand_charges", {})[name] = charge

    def _demand(self) -> None:
        if periods := self._demand_periods("demandratestructure", "demandrateunit"):
            schedules = read_schedules(self.record, "demand", len(periods))
            for index, period in enumerate(periods):
                windows = windows_of(index, schedules, self.spec.weekend_on_holidays)
                self._add_demand_charge(f"period {index}", period, windows)

    def _flat_demand(self) -> None:
        ratchet = self._ratchet()
        if not (periods := self._demand_periods("flatdemandstructure", "flatdemandunit")):
            if ratchet and says_something(self.record.get("demandratestructure")):
                raise InputError(_refusal("lookbackpercent", "it applies to flatdemandstructure, and there is none"))
            return
        numbers = period_numbers(self.record.get("flatdemandmonths"), "flatdemandmonths", 12, len(periods))
        # Seasons with equal rates are one charge, so that they do not split the typical days.
        for period in dict.fromkeys(periods):
            months = [month for month, index in enumerate(numbers, start=1) if periods[index] == period]
            windows = [in_months(months)] if months else []
            self._add_demand_charge(f"flat {periods.index(period)}", period, windows, **ratchet)

    def _ratchet(self) -> dict[str, Any]:
        if not (share := self._number("lookbackpercent")):
            return {}
        if share > 1:
            raise InputError(f"lookbackpercent must be a share; for {share:g}% write {share / 100:g}")
        field = "lookbackmonths"
        flags = listed(self.record.get(field) or [False] * 12, field, 12)
        months = [m for m, flag in enumerate(flags, start=1) if flag is True or (flag and number(flag, field))]
        lookback = round(self._number("lookbackrange"))
        if not (months or lookback):
            raise InputError(_refusal("lookbackpercent", "neither lookbackrange nor lookbackmonths says when"))
        self.needs_calendar = True
        return {"ratchet": {"share": share, "lookback": lookback or 11} | ({"months": months} if months else {})}

    def _amounts(self) -> None:
        """Files that carry an amount under both its old and its new name mean it once."""
        standing = {"per_month": self._number("fixedmonthlycharge")}
        minimum = {"per_month": self._number("minmonthlycharge"), "per_year": self._number("annualmincharge")}
        standing = self._amount("fixedchargefirstmeter", "fixedchargeunits") or standing
        minimum = self._amount("mincharge", "minchargeunits") or minimum
        charges = {"standing_charge": standing, "minimum_charge": minimum}
        self.keys |= {key: amounts for key, amounts in charges.items() if any(amounts.values())}

    def _amount(self, field: str, unit_field: str) -> dict[str, float]:
        if not (value := self._number(field)):
            return {}
        unit = self.record.get(unit_field)
        if (key := _AMOUNT_KEYS.get(str(unit).strip().lower())) is None:
            raise InputError(f"{field} needs {unit_field} of {', '.join(_AMOUNT_KEYS)}; it is {unit or 'missing'}")
        return {key: value}


def _is_daily(period: Period, place: str) -> bool:
    units = {unit.lower() for unit in period.units}
    if units not in (set(), {"kwh"}, {"kwh daily"}):
        listing = " and ".join(sorted(period.units))
        raise InputError(f"{place}: tiers in {listing} are not supported; they must be all in kWh, or in kWh daily")
    return units == {"kwh daily"}
