"""Numbers and lists as a reader would write them, in plain ASCII. The report sets them with real dashes."""

from collections.abc import Sequence
from math import isfinite


def number(value: float | None) -> str:
    if value is None or not isfinite(value):
        return "-"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 6) + 0.0:.3g}"


def percent(share: float | None, digits: int = 2, signed: bool = False) -> str:
    if share is None or not isfinite(share):
        return "-"
    return f"{round(share, digits + 2) + 0.0:{'+' if signed else ''},.{digits}%}"


def clock_time(hours: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(60 * hours), 60))


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def some_of(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
