"""The fields of a URDB rate as the keys of a tariff. What would change the bill and cannot be kept is refused."""

import re
from collections import defaultdict
from itertools import pairwise
from math import inf
from typing import Any

from ies_cli.components.tariff.schema import Urdb
from ies_cli.components.tariff.urdb.periods import (
    Period,
    Window,
    in_months,
    period_numbers,
    read_periods,
    read_schedule,
    read_schedules,
    windows_of,
)
from ies_cli.components.tariff.urdb.record import Record, holds_a_figure, listed, number, says_something
from ies_cli.errors import Fault, InputError

_BILLED = (
    "energyratestructure energyweekdayschedule energyweekendschedule fueladjustmentsmonthly dgrules usenetmetering "
    "demandratestructure demandweekdayschedule demandweekendschedule flatdemandstructure flatdemandmonths "
    "demandrateunit flatdemandunit demandwindow lookbackpercent lookbackrange lookbackmonths "
    "demandratchetpercentage coincidentratestructure coincidentrateunit coincidentrateschedule "
    "fixedchargefirstmeter fixedchargeunits fixedmonthlycharge mincharge minchargeunits minmonthlycharge "
    "annualmincharge"
)
# Who may take the rate, and where it comes from. Each node has one meter, so none is an additional one.
_NOT_BILLED = (
    "label uri name utility eiaid country sector servicetype description source sourceparent startdate enddate "
    "latest_update revisions supercedes supersedes approved is_default phasewiring fixedchargeeaaddl "
    "voltageminimum voltagemaximum voltagecategory peakkwcapacitymin peakkwcapacitymax peakkwcapacityhistory "
    "peakkwhusagemin peakkwhusagemax peakkwhusagehistory demandunits mindemand maxdemand servicemax servicemin "
    "demandmin demandmax demandhist energymin energymax energyhist voltagemin voltagemax effectivedate"
)
_KNOWN = frozenset(f"{_BILLED} {_NOT_BILLED}".split())
_UNSUPPORTED = {"demandreactivepowercharge": "reactive power is not modelled"}
_OF_MONEY = re.compile(
    "rate(?!id|code|name|no|num)|charge|structure|adj|price|fee|credit|tax|ratchet|cost|rider|discount|bill|sell|percent"
)
_REMARKS = ("attrs", "keyvals")
_CARRY = "net_metering: rollover to carry surplus kWh from month to month, as NREL's SAM does"
_AMOUNT_KEYS = {"$/day": "per_day", "$/month": "per_month", "$/year": "per_year"}


def _refusal(field: str, reason: str) -> str:
    return f"{field} is not supported: {reason}; to plan without it, add ignore: [{field}]"


class Terms:
    def __init__(self, record: Record, spec: Urdb, step_hours: float) -> None:
        self.record, self.spec, self.step_hours = record, spec, step_hours
        self.keys: dict[str, Any] = {}
        self.notes: list[str] = []
        self.export_notes: list[str] = []
        self.export_refusals: list[str] = []
        """These two matter only to a site that can export, and whose case does not settle the rule."""
        self.needs_calendar = False
        faults: list[Fault] = []
        for add in (self._other_fields, self._energy, self._demand, self._flat_demand, self._coincident, self._amounts):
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
        remarks = [name for name in others if name.endswith(_REMARKS)]
        self.notes += [f"{name} is free text, and is not billed; see whether it names a charge" for name in remarks]
        figures = [name for name in others if name not in remarks and holds_a_figure(self.record[name])]
        refused = [name for name in figures if _OF_MONEY.search(name)]
        self.notes += [f"{name} is not a known field, and is not billed" for name in figures if name not in refused]
        if refused:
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
                self.export_refusals.append(
                    f"{place}: a sell rate that differs by tier is not supported; give export_price"
                )
            for window in windows:
                sold.append(window | {"value": max(period.sell, default=0)})
                for adjustment, months in fuel.items():
                    if common := [month for month in window.get("months", months) if month in months]:
                        prices.append(window | in_months(common) | {"value": period.rates[0] + adjustment})
            if windows and len(set(period.rates)) > 1:
                tiers = {"tiers": period.tiers(less=period.rates[0]), "daily_tiers": _is_daily(period, place)}
                charges[f"period {index}"] = {"windows": windows} | tiers | self._peak_for_tiers(period, place)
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

    def _peak_for_tiers(self, period: Period, place: str) -> dict[str, Any]:
        if all(per_kw == inf for _, per_kw in period.ends):
            return {}
        if any(lower < upper for lower, upper in pairwise(period.rates)):
            raise InputError(f"{place}: tiers in kWh/kW whose rate rises are not supported; give energy_charges")
        return self._ratchet()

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
            self.export_refusals.append(_refusal("dgrules", f"{written} needs steps of an hour or more"))
        if rule not in ("net metering", "net billing instantaneous", "net billing hourly"):
            self.export_refusals.append(_refusal("dgrules", f"{written} is neither Net Metering nor Net Billing"))
        if rule == "net metering":
            self.export_notes.append(
                "has net metering, and does not say what becomes of a month's surplus; it is settled in that month. "
                f"Add net_metering: month to confirm that, or {_CARRY}"
            )
        elif "dgrules" not in self.record and "usenetmetering" not in self.record:
            self.export_notes.append(
                "has no rule for exports, so each earns its sell rate, or nothing. Add export_price to confirm that, "
                f"net_metering: month, or {_CARRY}"
            )
        return rule == "net metering"

    def _demand_periods(self, field: str, unit_field: str) -> list[Period]:
        if not says_something(self.record.get(field)):
            return []
        periods = read_periods(self.record, field, self.notes)
        stated = str(self.record.get(unit_field, "kW"))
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
            ratchet = {} if says_something(self.record.get("flatdemandstructure")) else self._ratchet()
            if ratchet:
                self.notes.append("has a ratchet and no flat demand charge, so each period's own peak is carried")
            for index, period in enumerate(periods):
                windows = windows_of(index, schedules, self.spec.weekend_on_holidays)
                self._add_demand_charge(f"period {index}", period, windows, **ratchet)

    def _coincident(self) -> None:
        if not (periods := self._demand_periods("coincidentratestructure", "coincidentrateunit")):
            return
        if "coincidentrateschedule" not in self.record and len(periods) > 1:
            raise InputError(_refusal("coincidentratestructure", "no coincidentrateschedule says when its periods are"))
        record = {"coincidentrateschedule": [[0] * 24] * 12} | self.record
        schedule = read_schedule(record, "coincidentrateschedule", len(periods))
        for index, period in enumerate(periods):
            self._add_demand_charge(f"coincident {index}", period, windows_of(index, [schedule] * 2, False))
        self.notes.append(
            "the hour of the utility's own peak is not known, so its coincident charge is billed on each month's "
            "highest import in the scheduled hours, which is the most that it can come to"
        )

    def _flat_demand(self) -> None:
        if not (periods := self._demand_periods("flatdemandstructure", "flatdemandunit")):
            return
        ratchet = self._ratchet()
        numbers = period_numbers(self.record.get("flatdemandmonths"), "flatdemandmonths", 12, len(periods))
        # Seasons with equal rates are one charge, so that they do not split the typical days.
        for period in dict.fromkeys(periods):
            months = [month for month, index in enumerate(numbers, start=1) if periods[index] == period]
            windows = [in_months(months)] if months else []
            self._add_demand_charge(f"flat {periods.index(period)}", period, windows, **ratchet)

    def _ratchet(self) -> dict[str, Any]:
        if not (share := self._number("lookbackpercent")):
            return self._ratchet_by_month()
        if says_something(self.record.get("demandratchetpercentage")):
            self.notes.append("has two ratchets; lookbackpercent is billed, and demandratchetpercentage is not")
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

    def _ratchet_by_month(self) -> dict[str, Any]:
        """Each month is billed for its share of the highest peak in the eleven before it."""
        if not says_something(written := self.record.get(field := "demandratchetpercentage")):
            return {}
        shares = [
            number(each, field) for each in listed(written if isinstance(written, list) else [written] * 12, field, 12)
        ]
        if not 0 <= min(shares) <= max(shares) <= 100:
            raise InputError(f"{field} must hold shares from 0 to 1")
        self.needs_calendar = True
        return {"ratchet": {"share": [each / (100 if max(shares) > 1 else 1) for each in shares]}}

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
    if not (units <= {"kwh", "kwh/kw"} or units == {"kwh daily"}):
        listing = " and ".join(sorted(period.units))
        raise InputError(
            f"{place}: tiers in {listing} are not supported; they must be in kWh and kWh/kW, or all in kWh daily"
        )
    return units == {"kwh daily"}
