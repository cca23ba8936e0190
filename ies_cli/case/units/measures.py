"""What each number of a case measures, and so the units in which it may be written."""

import re
from dataclasses import dataclass
from typing import Any

from ies_cli.case.base import as_list
from ies_cli.case.loading.fields import Key, keys_along
from ies_cli.case.loading.paths import value_at
from ies_cli.case.schema import technology_types
from ies_cli.case.series.forms import Operating
from ies_cli.case.units.parsing import (
    EXAMPLES,
    KILOGRAMS,
    NOUNS,
    Unit,
    parse_unit,
    spellings,
    suited_unit,
    with_slashes,
)
from ies_cli.components.constraint.schema import ENERGIES, KINDS
from ies_cli.components.sizing.schema import Sized
from ies_cli.errors import KeyPath

_SIZES = {
    "mass": KILOGRAMS | {"kt": 1e6},
    "length": spellings({"mm": 1e-3, "cm": 0.01, "m": 1, "km": 1e3, "in": 0.0254, "ft": 0.3048}),
    "area": spellings({"m2 sqm": 1, "ft2 sqft": 0.3048**2, "ha": 1e4}),
    "year": spellings({"a y yr yrs year years": 1}),
    "hour": spellings({"h hr hrs hour hours": 1, "min minutes": 1 / 60, "d day days": 24}),
    "month": spellings({"mo month months": 1}),
}


@dataclass(frozen=True)
class Measure:
    """`above` per `below`. A dimension is money, a key of the table of sizes, or a quantity of a series."""

    example: str
    above: str
    below: str | None = None
    period: str | None = None
    """The key holds for a year or a month, and the unit may say so."""
    factor: float = 1
    """For keys that count in tonnes."""

    def unit(self, text: str, currency: str | None) -> Unit:
        if self.above in NOUNS and not (self.below or self.period):
            return suited_unit(text, self.above, currency)
        plain = with_slashes(text)
        if self.period:
            plain = re.sub(rf"[/·*-]\s*({'|'.join(_SIZES[self.period])})\s*$", "", plain)
        words = re.sub(r"co2(eq?)?|[\s^()]", "", plain).split("/")
        dimensions = [self.above, self.below] if self.below else [self.above]
        parts = [_part(word, dimension, currency) for word, dimension in zip(words, dimensions, strict=False)]
        known = [part for part in parts if part]
        if not len(known) == len(words) == len(dimensions):
            raise ValueError(f"{text} is not a unit for this key; it takes units such as {self.example}")
        factor = known[0].factor / (known[1].factor if self.below else 1)
        return Unit(text, "ratio", factor * self.factor, known[0].money)


def _part(word: str, dimension: str, currency: str | None) -> Unit | None:
    if dimension in _SIZES:
        return Unit(word, "ratio", _SIZES[dimension][word]) if word in _SIZES[dimension] else None
    unit = parse_unit(f"{word}/kWh" if dimension == "money" else word, currency)
    return unit if unit and unit.quantity == ("price" if dimension == "money" else dimension) else None


_QUANTITIES = {quantity: Measure(example, quantity) for quantity, example in EXAMPLES.items()}
_SHARE = _QUANTITIES["ratio"]
_PER_KW_MONTH = Measure("EUR/kW or USD/kW/month", "money", "power", "month")
_LENGTH = Measure("mm, m, km or ft", "length")
_BY_KEY = {
    name: measure
    for names, measure in {
        "capex fixed_capex connection_capex investment_budget start_cost amount per_day per_month per_year": Measure(
            "EUR or USD", "money"
        ),
        "capex_per_metre": Measure("EUR/m or USD/ft", "money", "length"),
        "cost base_cost": Measure("EUR/m2 or USD/ft2", "money", "area"),
        "carbon_tax": Measure("EUR/t or USD/kg", "money", "mass", factor=1e3),
        "carbon_cap": Measure("t, kt or kg", "mass", period="year", factor=1e-3),
        "carbon_budget": Measure("t, kt or kg", "mass", factor=1e-3),
        "demand_charge": _PER_KW_MONTH,
        "unserved_cost value_of_lost_load variable_om max_rebate per_kwh": _QUANTITIES["price"],
        "annual_total": Measure(EXAMPLES["energy"], "energy", period="year"),
        "monthly_totals": Measure(EXAMPLES["energy"], "energy", period="month"),
        "running_cost": Measure("EUR/h or USD/h", "money", "hour"),
        "min_up_hours min_down_hours min_hours": Measure("h or min", "hour"),
        "max_hours": Measure("h or h/year", "hour", period="year"),
        "lifetime": Measure("years", "year"),
        "length thickness base_thickness storey_height hub_height measured_at elevation x y max_distance": _LENGTH,
        "inner tolerance max_service_length": _LENGTH,
        "connection_capex_per_kw per_unit": Measure("EUR/kW or USD/MW", "money", "power"),
        "heat_loss": Measure("W/m or kW/km", "power", "length", factor=1e3),
        "peak net_metering_limit": _QUANTITIES["power"],
        "area floor_area roof_area area_each": Measure("m2 or ft2", "area"),
        "export_share margin ramp rating scale share temperature_coefficient": _SHARE,
    }.items()
    for name in names.split()
}
_PASSED_DOWN = {"time_of_use", "value", "daily", "days", "sum", "minus", "at_least"}
_PASSED_DOWN |= {"existing", "min", "max", "unit_size", "min_if_built"}
"""Keys that measure whatever the key above them does."""


def _by_size(size: str, unit: str) -> dict[str, Measure]:
    return {
        "capacity": _QUANTITIES["energy" if size == "energy" else "power"],
        "capex": Measure(f"EUR/{unit} or USD/M{unit[1:]}", "money", size),
        "fixed_om": Measure(f"EUR/{unit} or USD/{unit}/year", "money", size, "year"),
        "embodied_emissions": Measure(f"kg/{unit} or t/M{unit[1:]}", "mass", size),
        "roof_per_capacity": Measure(f"m2/{unit}", "area", size),
    }


_OF_PLANT, _OF_STORES = _by_size("power", "kW"), _by_size("energy", "kWh")
_WITHIN = {
    "technologies": _OF_PLANT,
    "links": _OF_PLANT,
    "networks": _OF_PLANT,
    "demand_charges": {"rate": _PER_KW_MONTH, "up_to": _QUANTITIES["power"]},
    "energy_charges": {"rate": _QUANTITIES["price"], "up_to": _QUANTITIES["energy"]},
}
"""Keys whose measure depends on the section in which they stand."""


def _own_measure(key: Key) -> Measure | None:
    if float not in key.marks and key.name not in _BY_KEY:
        return None
    if mark := next((mark for mark in key.marks if isinstance(mark, Operating)), None):
        return _QUANTITIES[mark.quantity]
    is_share = any(getattr(mark, limit, None) == 1 for mark in key.marks for limit in ("le", "lt"))
    return _BY_KEY.get(key.name) or (_SHARE if is_share else None)


def may_take_a_unit(key: Key) -> bool:
    return any(key.name in names for names in (_PASSED_DOWN, *_WITHIN.values())) or _own_measure(key) is not None


def _size_unit(data: Any, technology: object) -> str:
    return technology_types().get(str(value_at(data, ("technologies", str(technology), "type"))), Sized).size_unit


def _of_constraint(data: Any, terms: Any) -> Measure | None:
    """That of its terms, if they all have the same."""
    energy = Measure(EXAMPLES["energy"], "energy", period="year")
    by_kind = dict.fromkeys(ENERGIES, energy) | {"investment": _BY_KEY["capex"]}
    found: set[Measure | None] = set()
    for term in (each for each in as_list(terms) if isinstance(each, dict)):
        found |= {by_kind.get(key) for key in term if key in KINDS and key != "capacity"}
        for name in as_list(term.get("capacity", [])):
            found.add(None if name == "*" else _QUANTITIES["energy" if _size_unit(data, name) == "kWh" else "power"])
    return found.pop() if len(found) == 1 else None


def measure_at(data: Any, path: KeyPath) -> Measure | None:
    """None where the schema has no number, or one that takes no unit."""
    keys = keys_along(path)[0]
    local = next((_WITHIN[key.name] for key in keys if key.name in _WITHIN), {})
    if local is _OF_PLANT:
        local = (
            _OF_STORES if path[0] == "technologies" and path[1:] and _size_unit(data, path[1]) == "kWh" else _OF_PLANT
        )
        if path[2:3] == ("power",):
            local = _OF_PLANT | {"power": _QUANTITIES["power"]}
    elif path[2:3] == ("demand_charges",) and value_at(data, (*path[:4], "period")) == "year":
        local = local | {"rate": Measure("EUR/kW or USD/kW/year", "money", "power", "year")}
    elif path[:1] == ("business_case",) and path[3:] == ("max",):
        return _BY_KEY["amount"]
    elif path[:1] == ("business_case",) and path[3:] == ("per_unit",):
        by_size = _OF_STORES if _size_unit(data, path[2]) == "kWh" else _OF_PLANT
        return _BY_KEY["capex_per_metre"] if value_at(data, ("pipes", path[2])) else by_size["capex"]
    elif path[:1] == ("constraints",) and path[2:] in (("min",), ("max",)):
        return _of_constraint(data, value_at(data, (*path[:2], "sum")))
    for key in reversed(keys):
        if measure := local.get(key.name) or _own_measure(key):
            return measure
        if key.name not in _PASSED_DOWN:
            break
    return None
