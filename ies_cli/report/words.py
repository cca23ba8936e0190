"""Numbers and keys as a reader would write them."""

from collections.abc import Callable, Mapping, Sequence
from math import isfinite
from typing import Any

NOTHING = "–"
COST_PARTS = {
    "capital": "Plant, annualised",
    "retrofit": "Retrofit, annualised",
    "fixed_om": "Fixed upkeep",
    "variable_om": "Running upkeep",
    "energy": "Energy bought",
    "export": "Energy sold",
    "carbon": "Carbon tax",
    "unserved": "Unserved demand",
    "risk": "Premium for risk, which nobody pays",
    "flexibility": "Moving and curtailing load",
}
STATUSES = {
    "optimal": "proven",
    "time_limit": "not proven",
    "unproven": "not proven",
    "no_plan": "no plan in time",
    "over_cap": "over the carbon cap",
    "unserved": "demand unserved",
}
BROKEN = {
    "demand": "demand goes unserved",
    "outage": "an outage is not ridden through",
    "vehicles": "vehicles leave without their promised charge",
    "carbon_cap": "the carbon cap is exceeded",
}


def number(value: float | None) -> str:
    if value is None or not isfinite(value):
        return NOTHING
    return (f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 5) + 0.0:.3g}").replace("-", "−")


def percent(share: float | None, digits: int = 1, signed: bool = False) -> str:
    if share is None or not isfinite(share):
        return NOTHING
    return f"{round(share, digits + 2) + 0.0:{'+' if signed else ''},.{digits}%}".replace("-", "−")


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def some_of(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def as_usual(figures: Mapping[str, Any], number: Callable[[float], str] = number) -> str:
    """What a plan is compared with. Older results list only what costs something."""
    bought = [f"{name} ({number(each['size'])} {each['unit']})" for name, each in figures.get("buys", {}).items()]
    bought = bought or list(dict.fromkeys(each["name"] for each in figures["investments"]))
    kept = some_of(figures.get("keeps", ["any plant that is there"]))
    return f"Business as usual {f'keeps {kept}, and ' if kept else ''}buys {some_of(bought) or 'no plant'}"


def is_as_usual(figures: Mapping[str, Any]) -> bool:
    """Whether a business case has no money in it, since the plan does what would be done anyway."""
    return not any(figures[key] for key in ("extra_investment", "running_saving", "npv"))


def cost_part(key: str) -> str:
    return COST_PARTS.get(key, key.replace("_", " ").capitalize())


def status(key: str) -> str:
    return STATUSES.get(key, key.replace("_", " "))


def energy_unit(largest_kwh: float) -> tuple[str, float]:
    """A unit in which the largest amount has few digits, and the kWh in it."""
    return ("GWh", 1e6) if largest_kwh >= 1e8 else ("MWh", 1e3) if largest_kwh >= 1e5 else ("kWh", 1)
