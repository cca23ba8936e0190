"""Numbers and keys as a reader would write them."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ies_cli import formatting
from ies_cli.formatting import some_of

NOTHING = "–"
COST_PARTS = {
    "capital": "Plant, annualised",
    "retrofit": "Retrofit, annualised",
    "fixed_om": "Fixed upkeep",
    "variable_om": "Running upkeep",
    "running": "Hours that plant is on",
    "energy": "Energy bought",
    "export": "Energy sold",
    "carbon": "Carbon tax",
    "unserved": "Unserved demand",
    "lost_load": "Load lost in outages",
    "outage_energy": "Energy bought in outages",
    "extension": "Added from Python",
    "escalation": "Price rises",
    "incentives": "Incentives per kWh",
    "income_tax": "Income tax on running costs and income",
    "depreciation": "Tax saved by depreciation",
    "risk": "Premium for risk, which nobody pays",
    "flexibility": "Moving and curtailing load",
}
STATUSES = {
    "optimal": "proven",
    "time_limit": "not proven",
    "unproven": "not proven",
    "no_plan": "no plan in time",
    "over_cap": "over the carbon cap",
    "over_limit": "a constraint is broken",
    "unserved": "demand unserved",
}


def typeset(text: str) -> str:
    return NOTHING if text == "-" else text.replace("-", "−")


def number(value: float | None) -> str:
    # Five decimals keep a solver's noise out of a client's tables.
    return typeset(formatting.number(value and round(value, 5)))


def percent(share: float | None, digits: int = 1, signed: bool = False) -> str:
    return typeset(formatting.percent(share, digits, signed))


def as_usual(figures: Mapping[str, Any], number: Callable[[float], str] = number) -> str:
    """What a plan is compared with. Older results list only what costs something."""
    bought = []
    for name, each in figures.get("buys", {}).items():
        years = [str(year) for year in each.get("years", ())]
        when = " in all" * (len(years) > 1) + f", in {' and '.join(years)}" * bool(years)
        bought.append(f"{name} ({number(each['size'])} {each['unit']}{when})")
    bought = bought or list(dict.fromkeys(each["name"] for each in figures.get("investments", ())))
    kept = some_of(figures.get("keeps", ["any plant that is there"]))
    return f"Business as usual {f'keeps {kept}, and ' if kept else ''}buys {some_of(bought) or 'no plant'}"


def price_rises(terms: Mapping[str, Any]) -> str:
    rises = [*terms.get("escalation", {}).items(), ("upkeep", terms.get("om_escalation"))]
    rises.append(("the carbon tax", terms.get("carbon_tax_escalation")))
    return ", ".join(f"{name} by {percent(rise, 1 if round(rise, 3) == rise else 2)}" for name, rise in rises if rise)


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


def span(values: Any) -> str:
    low, high = number(float(np.min(values))), number(float(np.max(values)))
    return low if low == high else f"{low} to {high}"
