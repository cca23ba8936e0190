"""The periods of a URDB rate: the tiers of each, and the windows in which it holds."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from ies_cli.components.tariff.urdb.record import Record, listed, number
from ies_cli.errors import InputError

# The database writes 1e38, or thereabouts, for a tier without end.
NO_END = 1e30
_TIER_FIELDS = ("rate", "adj", "max", "unit", "sell")
Window = dict[str, Any]
Schedule = list[list[int]]


@dataclass(frozen=True)
class Period:
    rates: tuple[float, ...]
    ends: tuple[float, ...]
    """Of every tier but the last."""
    units: frozenset[str]
    sell: frozenset[float]

    def tiers(self, less: float = 0) -> list[dict[str, float]]:
        ends = [{"up_to": end} for end in self.ends] + [{}]
        return [end | {"rate": rate - less} for end, rate in zip(ends, self.rates, strict=True)]


def read_periods(record: Record, field: str, notes: list[str]) -> list[Period]:
    return [_period(tiers, f"{field}[{index}]", notes) for index, tiers in enumerate(listed(record[field], field))]


def _period(written: Any, place: str, notes: list[str]) -> Period:
    tiers = listed(written, place)
    rates, ends, sell = [], [0.0], set()
    for index, tier in enumerate(tiers):
        at = f"{place}[{index}]"
        if not isinstance(tier, dict):
            raise InputError(f'{at} must be a tier, such as {{"rate": 0.1}}')
        if unknown := [name for name in tier if name not in _TIER_FIELDS]:
            known = ", ".join(_TIER_FIELDS)
            raise InputError(f"{at}.{unknown[0]} is not supported; remove it, as a tier has only {known}")
        rate, adjustment, end, sold = (number(tier.get(k, 0), f"{at}.{k}") for k in ("rate", "adj", "max", "sell"))
        rates.append(rate + adjustment)
        sell |= {sold} if "sell" in tier else set()
        if index == len(tiers) - 1:
            if 0 < end < NO_END:
                notes.append(f"{place} ends at {end:g}; its last rate is used above that too")
        elif not ends[-1] < end < NO_END:
            raise InputError(f"{at} is followed by another tier, so it needs a max above {ends[-1]:g}")
        else:
            ends.append(end)
    units = frozenset(str(tier["unit"]).strip() for tier in tiers if "unit" in tier)
    return Period(tuple(rates), tuple(ends[1:]), units, frozenset(sell))


def period_numbers(written: Any, place: str, length: int, periods: int) -> list[int]:
    numbers = [number(value, place) for value in listed(written, place, length)]
    if wrong := [value for value in numbers if value not in range(periods)]:
        raise InputError(f"{place} names period {wrong[0]:g}, but the rate has periods 0 to {periods - 1}")
    return [int(value) for value in numbers]


def read_schedules(record: Record, kind: str, periods: int) -> list[Schedule]:
    """For weekdays and for weekends, the period of each month and hour."""
    fields = (f"{kind}weekdayschedule", f"{kind}weekendschedule")
    return [
        [period_numbers(row, f"{name}[{m}]", 24, periods) for m, row in enumerate(listed(record.get(name), name, 12))]
        for name in fields
    ]


def in_months(months: list[int]) -> Window:
    return {"months": months} if len(months) < 12 else {}


def windows_of(period: int, schedules: list[Schedule], weekend_on_holidays: bool) -> list[Window]:
    """As few windows as will do, and none that names a month or a weekday without need."""
    working: list[Window] = [{"weekdays": "mon-fri"} | ({"holidays": False} if weekend_on_holidays else {})]
    off: list[Window] = [{"weekdays": "sat-sun"}, *([{"holidays": True}] if weekend_on_holidays else [])]
    months = defaultdict(list)
    for month, rows in enumerate(zip(*schedules, strict=True), start=1):
        months[tuple(_hours(period, row) for row in rows)].append(month)
    windows = []
    for (weekday, weekend), numbers in months.items():
        for hours, kinds in [(weekday, [{}])] if weekday == weekend else [(weekday, working), (weekend, off)]:
            windows += [{"hours": list(hours)} | in_months(numbers) | days for days in kinds if hours]
    return windows


def _hours(period: int, row: list[int]) -> tuple[str, ...]:
    runs = (list(run) for inside, run in groupby(range(24), lambda hour: row[hour] == period) if inside)
    return tuple(f"{run[0]}-{run[-1] + 1}" for run in runs)
