"""Units as people write them, and their size in the model's: kW, kWh, money or kg per kWh, and shares."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

Quantity = Literal["power", "energy", "price", "emission_factor", "ratio"]

EXAMPLES: dict[Quantity, str] = {
    "power": "W, kW, MW, MMBtu/h or ton",
    "energy": "Wh, kWh, MWh, GJ, MMBtu or therm",
    "price": "EUR/kWh, ct/kWh, USD/MWh or USD/therm",
    "emission_factor": "g/kWh, kg/kWh, t/MWh or lb/MWh",
    "ratio": "% or kW/kW",
}
NOUNS: dict[Quantity, str] = {
    "power": "a power",
    "energy": "an energy",
    "price": "a price",
    "emission_factor": "an emission factor",
    "ratio": "a ratio",
}


def spellings(table: dict[str, float]) -> dict[str, float]:
    return {name: size for names, size in table.items() for name in names.split()}


_BTU = 1055.05585262 / 3.6e6
# Case is ignored: nobody plans a building in milliwatts. MBtu is left out, as it means a thousand or a million.
_KILOWATTS = spellings(
    {
        "w wp watt watts вт": 1e-3,
        "kw kwp kilowatt kilowatts квт 千瓦": 1,
        "mw mwp megawatt megawatts мвт 兆瓦": 1e3,
        "万kw 万千瓦": 1e4,
        "gw": 1e6,
        "btuh": _BTU,
        "mbh": 1e3 * _BTU,
        "ton tons tr rt tonofrefrigeration tonsofrefrigeration": 12e3 * _BTU,
    }
)
_KILOWATT_HOURS = spellings(
    {
        "wh watthour watthours втч": 1e-3,
        "kwh kwhr kilowatthour kilowatthours квтч 千瓦时": 1,
        "mwh mwhr megawatthour megawatthours мвтч 兆瓦时": 1e3,
        "万kwh 万千瓦时": 1e4,
        "gwh": 1e6,
        "j joule joules": 1 / 3.6e6,
        "kj": 1 / 3.6e3,
        "mj": 1 / 3.6,
        "gj": 1e3 / 3.6,
        "kcal": 1.163e-3,
        "gcal": 1163,
        "btu": _BTU,
        "kbtu": 1e3 * _BTU,
        "therm therms thm": 1e5 * _BTU,
        "mmbtu dth": 1e6 * _BTU,
        "tonh tonhr tonhrs tonhour tonhours rth trh": 12e3 * _BTU,
    }
)
_HOURS = spellings({"s": 1 / 3600, "15min": 0.25, "30min": 0.5, "h hr hour": 1, "d day": 24})
KILOGRAMS = spellings({"g": 1e-3, "kg": 1, "t tonne tonnes": 1e3, "lb lbs": 0.45359237})
_RATIOS = spellings({"% percent pct": 0.01, "1 pu share fraction": 1})
_HUNDREDTHS = ("c", "ct", "cts", "cent", "cents", "¢", "p", "pence", "rp", "øre", "öre", "ore", "分")

_CODES = re.compile(
    "AED|ARS|AUD|BDT|BGN|BRL|CAD|CHF|CLP|CNY|COP|CZK|DKK|EGP|EUR|GBP|HKD|HUF|IDR|ILS|INR|IRR|ISK|JPY|KES|KRW|MAD|MXN|"
    "MYR|NGN|NOK|NZD|PEN|PHP|PKR|PLN|QAR|RON|RSD|RUB|SAR|SEK|SGD|THB|TRY|TWD|UAH|USD|VND|ZAR"
)
_SYMBOLS = {
    "$": "USD CAD AUD NZD SGD HKD TWD MXN CLP COP ARS",
    **dict.fromkeys(("dollar", "dollars"), "USD CAD AUD NZD SGD HKD TWD"),
    "us$": "USD",
    "r$": "BRL",
    "€": "EUR",
    "euro": "EUR",
    "euros": "EUR",
    "£": "GBP",
    "¥": "CNY JPY",
    "rmb": "CNY",
    "yuan": "CNY",
    "元": "CNY TWD",
    "円": "JPY",
    "₹": "INR",
    "kr": "DKK NOK SEK ISK",
    "zł": "PLN",
}
_DEAREST_PLAUSIBLE = dict.fromkeys(("USD", "EUR", "GBP", "CHF", "CAD", "AUD", "NZD", "SGD"), 3) | {"CNY": 20}


@dataclass(frozen=True)
class Unit:
    text: str
    quantity: Quantity
    factor: float
    """The size of the unit in the model's."""
    money: str = ""

    def clashes_with(self, currency: str | None) -> bool:
        """A label that is not a known currency, such as kEUR, agrees only with itself."""
        if not (currency and self.money) or currency.casefold() == self.money.casefold():
            return False
        return not _currencies(currency) & _currencies(self.money)

    def require_currency(self, currency: str | None) -> None:
        if self.clashes_with(currency):
            raise ValueError(f"{self.text} is not in the case's currency, {currency}; convert it, or change currency")


def _currencies(label: str) -> set[str]:
    label = unicodedata.normalize("NFKC", label)
    if _CODES.fullmatch(label.upper()):
        return {label.upper()}
    return set(_SYMBOLS.get(label.casefold(), "").split())


def _amount(word: str) -> tuple[Quantity, float] | None:
    for name in (word, re.sub(r"(?<=[wh])(el?|elec|th?|c|ac|dc|hhv|lhv)$", "", word)):
        if name in _KILOWATTS:
            return "power", _KILOWATTS[name]
        if name in _KILOWATT_HOURS:
            return "energy", _KILOWATT_HOURS[name]
    return None


def with_slashes(text: str) -> str:
    """In lower case, and with / for the word per."""
    return re.sub(r"(?<![a-z])(per|pro)(?![a-z])", "/", unicodedata.normalize("NFKC", text).casefold())


def parse_unit(text: str, currency: str | None = None) -> Unit | None:
    """None for what is not a unit. The case's own currency is known, whatever its label."""
    plain = re.sub(r"co2(eq?)?", "", re.sub(r"[\s_.·*-]", "", with_slashes(text)))
    top, slash, bottom = plain.partition("/")
    above, below = _amount(top), _amount(bottom)
    if not slash:
        if top in _RATIOS:
            return Unit(text, "ratio", _RATIOS[top])
        return Unit(text, *above) if above else None
    if above and above[0] == "energy" and bottom in _HOURS:
        return Unit(text, "power", above[1] / _HOURS[bottom])
    if above and below and above[0] == below[0]:
        return Unit(text, "ratio", above[1] / below[1])
    if not below or below[0] != "energy":
        return None
    if top in KILOGRAMS:
        return Unit(text, "emission_factor", KILOGRAMS[top] / below[1])
    if not top or _currencies(top) or top == (currency or "").casefold():
        return Unit(text, "price", 1 / below[1], top.upper())
    for coin in _HUNDREDTHS:
        money = top.removesuffix(coin)
        if top.endswith(coin) and (not money or _currencies(money)):
            return Unit(text, "price", 0.01 / below[1], money.upper())
    return None


def suited_unit(unit: str, quantity: Quantity, currency: str | None = None) -> Unit:
    parsed = parse_unit(unit, currency)
    if parsed is None:
        raise ValueError(f"{unit} is not a known unit; {NOUNS[quantity]} takes units such as {EXAMPLES[quantity]}")
    if parsed.quantity != quantity:
        cause = f"{unit} measures {NOUNS[parsed.quantity]}, but {NOUNS[quantity]} is needed"
        raise ValueError(f"{cause}; use {EXAMPLES[quantity]}")
    return parsed


def implausible(value: float, quantity: Quantity, currency: str | None = None) -> str | None:
    """Why a typical value in the model's unit looks like one in another unit, if it does."""
    codes = _currencies(currency) if currency else {"USD"}
    dearest = max((_DEAREST_PLAUSIBLE[code] for code in codes if code in _DEAREST_PLAUSIBLE), default=None)
    if quantity == "price" and dearest and value > dearest:
        return f"{value:.4g} a kWh is very dear; if it is per MWh or in cents, give the unit, such as ct/kWh"
    if quantity == "emission_factor" and value > 3:
        return f"{value:.4g} kg a kWh is far above any fuel; if it is in grams, give the unit g/kWh"
    if quantity == "ratio" and value > 20:
        return f"{value:.4g} is very high for an efficiency or a ratio; if it is a percentage, give the unit %"
    return None
