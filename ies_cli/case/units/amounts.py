"""Numbers that are written with a unit, such as 5 MW or $49/MWh."""

import re
from dataclasses import dataclass
from typing import Any

from ies_cli.case.units.measures import Measure, measure_at
from ies_cli.errors import KeyPath

_AMOUNT = re.compile(r"([-+]?)([$€£¥₹]?) ?([-+]?(?:\d+(?:_\d{3})*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)?")
_SEPARATED = re.compile(r"[-+]?[$€£¥₹]? ?\d[\d.]*[,'’\s]\d")


@dataclass(frozen=True)
class Unconvertible:
    """Stands in the place of an amount, so that the schema refuses it along with every other fault."""

    reason: str


def in_model_units(data: dict[str, Any]) -> dict[str, Any]:
    """The data with a plain number for each amount."""
    stated = data.get("currency")
    return _Converter(data, stated if isinstance(stated, str) else None).converted(data, ())


@dataclass
class _Converter:
    data: dict[str, Any]
    currency: str | None
    first_money: str | None = None

    def converted(self, value: Any, path: KeyPath) -> Any:
        if isinstance(value, dict):
            return {key: self.converted(item, (*path, key)) for key, item in value.items()}
        if isinstance(value, list):
            return [self.converted(item, (*path, index)) for index, item in enumerate(value)]
        if isinstance(value, str) and re.match(r"[-+$€£¥₹. ]*\d", value) and (measure := measure_at(self.data, path)):
            try:
                return self.number(value, measure)
            except ValueError as error:
                return Unconvertible(str(error))
        return value

    def number(self, text: str, measure: Measure) -> float | str:
        if _SEPARATED.match(text):
            raise ValueError(f"must be a number, not {text!r}; use a decimal point and no thousands separator")
        match = _AMOUNT.fullmatch(text.strip())
        if not match or not (match[2] or match[4]) or (match[1] and match[3][0] in "+-"):
            return text
        sign, symbol, digits, rest = match.groups("")
        if re.search(r"\.[a-z]{3,7}$", rest, re.IGNORECASE):
            return text
        unit = measure.unit(symbol + rest, self.currency)
        unit.require_currency(self.currency)
        if unit.money and not self.currency:
            self.first_money = self.first_money or unit.money
            if unit.clashes_with(self.first_money):
                raise ValueError(f"is in {unit.money}, but other amounts are in {self.first_money}; use one currency")
        # Rounded, so that 57% is the same number as 0.57.
        return float(f"{float(sign + digits) * unit.factor:.15g}")
