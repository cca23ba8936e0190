"""Numbers and lists as a reader would write them, in plain ASCII. The report sets them with real dashes."""

import re
from collections.abc import Mapping, Sequence
from json import dumps
from math import isfinite
from typing import Any

_ADJUSTED = {
    "u_values": "U-values",
    "air_changes": "air changes",
    "sunlight": "sunlight",
    "hot_water": "hot water",
    "appliances": "appliances",
}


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


def basis(time: Mapping[str, Any]) -> str:
    """What a claim holds for, from the record of a result's days. Nothing where the case has no calendar."""
    if time["kind"] == "typical_days":
        return f" on {count(time['days'], 'typical day')}"
    return " on the whole year" * (time["kind"] == "whole_year")


def standing(time: Mapping[str, Any]) -> tuple[bool, str]:
    """For a result on typical days: whether it is known to be true to the year, and how it stands to it."""
    days = count(time["days"], "typical day")
    if time.get("is_first_design"):
        return False, f"This is the first design, on {days}. The search on the whole year was stopped without a plan."
    if not (year := time.get("on_the_year")):
        return False, f"These figures are for {days}, and the real year may differ."
    cost = f"costs {number(year['total_cost'])} there, {percent(year['cost_error'], signed=True)} on what they give"
    holds = f"breaks its promises ({', '.join(year['broken']).replace('_', ' ')})" if year["broken"] else "holds"
    text = f"These figures are for {days}, refined against the year. The design {holds} on the year, and {cost}."
    return year["agrees"] and not year["broken"], text


def as_yaml(value: Any) -> str:
    """On one line, to be pasted into a case."""
    if isinstance(value, list):
        return f"[{', '.join(map(as_yaml, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{as_yaml(key)}: {as_yaml(item)}" for key, item in value.items()) + "}"
    if not isinstance(value, str) or not value.isprintable():
        return dumps(value)
    is_plain = re.fullmatch(r"([^\W\d]|\.*/)([\w ./()-]*[\w)])?", value)
    if is_plain and value.lower() not in ("true", "false", "null"):
        return value
    return "'" + value.replace("'", "''") + "'"


FACTOR, RATE = "times the case's", "a year"
"""The units of an input that is moved, where it is no plain number or is a rate."""


def input_value(value: float, unit: str) -> str:
    """A factor is shown as the change that it makes."""
    if unit == FACTOR:
        return percent(value - 1, 0, signed=True) if value != 1 else "as it is"
    return percent(value, 1) if unit == RATE else number(value)


def input_unit(unit: str) -> str:
    return "" if unit in (FACTOR, "as in the case") else unit


def calibrated(figures: Mapping[str, Any]) -> str:
    """What a calibration changed in a building, and how far the model was and is from its bills."""

    def off(errors: Mapping[str, Any]) -> str:
        months = "" if errors["cv_rmse"] is None else f" (month by month {errors['cv_rmse']:.0%})"
        return f"{round(errors['nmbe'], 3) + 0:+.1%}{months}"

    changes = [
        f"{name} set point {value:+.1f} K" if name in ("heating", "cooling") else f"{_ADJUSTED[name]} × {value:.2f}"
        for name, value in figures["adjustments"].items()
    ]
    fits = [
        f"{carrier} was off by {off(each['before'])} and is by {off(each['after'])}"
        + ", which is no fit" * (not each["fits"])
        for carrier, each in figures["carriers"].items()
    ]
    return f"calibrated with {', '.join(changes) or 'nothing to adjust'}. Against the bills, {'; '.join(fits)}"
