"""The periods of a URDB rate: the tiers of each, and the windows in which it holds."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import inf
from typing import Any

from ies_cli.components.tariff.urdb.record import Record, holds_a_figure, listed, number
from ies_cli.errors import InputError

# The database writes 1e38, or thereabouts, for a tier without end.
NO_END = 1e30
_TIER_FIELDS = ("rate", "adj", "max", "unit", "sell")
Window = dict[str, Any]
Schedule = list[list[int]]


@dataclass(frozen=True)
class Period:
    rates: tuple[float, ...]
    ends: tuple[tuple[float, float], ...]
    """Of every tier but the last: in kWh or kW, and in kWh per kW."""
    units: frozenset[str]
    sell: frozenset[float]

    def tiers(self, less: float = 0) -> list[dict[str, float]]:
        named = (zip(("up_to", "up_to_per_kw"), each, strict=True) for each in self.ends)
        ends = [{key: end for key, end in each if end < inf} for each in named] + [{}]
        return [end | {"rate": rate - less} for end, rate in zip(ends, self.rates, strict=True)]


def read_periods(record: Record, field: str, notes: list[str]) -> list[Period]:
    return [_period(tiers, f"{field}[{index}]", notes) for index, tiers in enumerate(listed(record[field], field))]


def _period(written: Any, place: str, notes: list[str]) -> Period:
    rates, ends, units, sell = [], [], list[str](), set()
    for index, tier in enumerate(listed(written, place)):
        at = f"{place}[{index}]"
        if not isinstance(tier, dict):
            raise InputError(f'{at} must be a tier, such as {{"rate": 0.1}}')
        if unknown := [name for name, value in tier.items() if name not in _TIER_FIELDS and holds_a_figure(value)]:
            known = ", ".join(_TIER_FIELDS)
            raise InputError(f"{at}.{unknown[0]} is not supported; remove it, as a tier has only {known}")
        rate, adjustment, end, sold = (number(tier.get(k, 0), f"{at}.{k}") for k in ("rate", "adj", "max", "sell"))
        rates.append(rate + adjustment)
        ends.append(end if 0 < end < NO_END else inf)
        units.append(str(tier.get("unit", units[-1] if units else "")).strip())
        sell |= {sold} if "sell" in tier else set()
    if ends[-1] < inf:
        notes.append(f"{place} ends at {ends[-1]:g}; its last rate is used above that too")
    limits = _limits(ends[:-1], units)
    for index, (before, limit) in enumerate(pairwise([(0.0, 0.0), *limits])):
        if limit in (before, (inf, inf)) or limit[0] < before[0] or limit[1] < before[1]:
            least = before[0] if limit[1] == inf else before[1]
            raise InputError(f"{place}[{index}] is followed by another tier, so it needs a max above {least:g}")
    if _opens_a_block(units):
        del rates[0]
    # The unit of the last tier measures nothing.
    return Period(tuple(rates), tuple(limits), frozenset(units[:-1] or units) - {""}, frozenset(sell))


def _is_per_kw(unit: str) -> bool:
    return unit.lower() == "kwh/kw"


def _opens_a_block(units: list[str]) -> bool:
    """A first tier in kWh/kW that is followed by tiers in kWh has no rate of its own: they divide it."""
    return len(units) > 2 and _is_per_kw(units[0]) and units[1].lower() == "kwh"


def _limits(ends: list[float], units: list[str]) -> list[tuple[float, float]]:
    """Where each tier ends, in kWh or kW, and in kWh per kW."""
    limits = [(inf, end) if _is_per_kw(unit) else (end, inf) for end, unit in zip(ends, units, strict=False)]
    if not _opens_a_block(units):
        return limits
    block, count = ends[0], next((at for at, unit in enumerate(units[1:]) if _is_per_kw(unit)), len(units) - 1)
    # The last of them takes the rest of the block.
    within = [(end, block) for end in ends[1:count]] + [(inf, block)] * (count < len(ends))
    return within + limits[count + 1 :]


def period_numbers(written: Any, place: str, length: int, periods: int) -> list[int]:
    numbers = [number(value, place) for value in listed(written, place, length)]
    if wrong := [value for value in numbers if value not in range(periods)]:
        raise InputError(f"{place} names period {wrong[0]:g}, but the rate has periods 0 to {periods - 1}")
    return [int(value) for value in numbers]


def read_schedules(record: Record, kind: str, periods: int) -> list[Schedule]:
    """For weekdays and for weekends, the period of each month and hour."""
    return [read_schedule(record, f"{kind}{days}schedule", periods) for days in ("weekday", "weekend")]


def read_schedule(record: Record, name: str, periods: int) -> Schedule:
    return [
        period_numbers(row, f"{name}[{m}]", 24, periods) for m, row in enumerate(listed(record.get(name), name, 12))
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
