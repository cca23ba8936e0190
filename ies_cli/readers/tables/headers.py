"""What a header says: the name that a user would type for it, and the unit."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from ies_cli.case.units.parsing import Unit, parse_unit
from ies_cli.errors import InputError, did_you_mean
from ies_cli.readers.tables.layout import Column

_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_OTHER_UNIT = re.compile(
    r"(?<![a-z])([kmg]?va(rh?|h)?|m3|ft3|[cm]cf|mbtu|k?lbs?/hr?|gal|gallons|lit(re|er)s|°[cf]|[kmg]?wh?/\S+|\S+/[kmg]?wh?)(?![a-z])"
    r"|^(10+ ?|10\^\d ?)[kmg]?wh?$"
)
_MEASUREMENT = re.compile(r"power|load|demand|energy|elec|heat|cool|leistung|last|consum|usage|value", re.IGNORECASE)
_PRICE = re.compile(r"price|preis|prix|tariff|lmp", re.IGNORECASE)
_UNIT_WORD = "units?|uom|einheit|unit[eéà]|unidad(?:e|es)?|eenheid|enhe[dt]|yksikkö|jednostka|单位"
UNIT_COLUMN = re.compile(
    rf"(?:\w+ )?(?:{_UNIT_WORD}|(?:mess|maß|måle)(?:einheit|enhe[dt]))(?: of measure(?:ment)?| type)?"
)
_IDENTIFIER = re.compile(
    r"(.* )?(id|ptid|mprn|mpan|nmi|ean|prm|pdl|cups|pod|gsrn|esiid|serial|zip|number|nummer|no\.?|nb?r\.?|code)"
    r"|.*(serial|identifi|account|meterid|zählpunkt|målepunkt).*|meter|customer|channel|register"
)
_MONEY = re.compile(r"\b(costs?|charges|kosten|betrag|montant|importe|eur|usd|gbp)\b|[$€£]")


def folded(name: str) -> str:
    return re.sub(r"[\s_\u200b]+", " ", unicodedata.normalize("NFKC", name).casefold()).strip(" '\"")


def is_identifier(column: Column) -> bool:
    """A number that names a meter or a customer."""
    if not re.fullmatch(r"""\s*['="]*\d+([.,\s]\d{3})*(\.0)?["\s]*|\d[.,]\d+E\+1\d""", column.cells[0]) or header_unit(
        column.name
    ):
        return False
    is_long_constant = len(column.cells[0]) >= 8 and len(set(column.cells)) == 1
    return is_long_constant or bool(_IDENTIFIER.fullmatch(folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name))))


def is_price(column: Column) -> bool:
    return bool(_PRICE.search(column.name)) or folded(column.name) == "rrp"


def is_weather(column: Column) -> bool:
    return bool(
        re.search(r"temperat|wind.?speed|albedo|humidity|^(g[bdr]?\(.\)|h sun|t2m|ws10m)$", folded(column.name))
    )


def is_money(column: Column) -> bool:
    """What the energy cost, as against a price for a kWh."""
    name = folded(column.name)
    has_sign = bool(re.match(r"\s*-?[$€£]", column.cells[0])) or bool(_MONEY.search(name))
    return has_sign and not _PRICE.search(name) and not isinstance(header_unit(column.name), Unit)


def find_column(wanted: str, columns: Sequence[Column]) -> Column:
    """By the exact header, then in any case and spacing, then without the header's unit, then by number."""
    readings: list[Callable[[str], str]] = [str, folded, _without_unit, _before_brackets]
    for reading in readings:
        sought = wanted if reading is str else folded(wanted)
        found = [column for column in columns if sought in map(reading, (column.name, *column.aliases))]
        if len(found) == 1:
            return found[0]
        if len({column.name for column in found}) == 1:
            numbers = " or ".join(str(column.position + 1) for column in found)
            raise InputError(f"has {len(found)} columns named {wanted}; give the number of one instead: {numbers}")
        if found:
            raise InputError(f"{wanted} may be {' or '.join(column.name for column in found)}; write it in full")
    if numbered := [column for column in columns if str(column.position + 1) == wanted]:
        return numbered[0]
    if not any(column.is_named for column in columns):
        raise InputError(f"has no header, so no column {wanted}; give the column's number, from 1, or leave column out")
    short = {_before_brackets(column.name): column.name for column in columns}
    advice = did_you_mean(wanted, (column.name for column in columns))
    if (nearest := did_you_mean(wanted, short)).startswith("did") and not advice.startswith("did"):
        advice = f"did you mean {short[nearest.removeprefix('did you mean ').removesuffix('?')]}?"
    raise InputError(f"has no column {wanted}; {advice}")


def _before_brackets(name: str) -> str:
    return re.split(r"[(\[{]", folded(name))[0].strip()


def _without_unit(name: str) -> str:
    unit = header_unit(name)
    if not isinstance(unit, Unit):
        return folded(name)
    return re.sub(rf"( in)?[ ,/(\[]*{re.escape(folded(unit.text))}[)\]]?$", "", folded(name))


def header_unit(header: str, currency: str | None = None) -> Unit | str | None:
    """The unit in a header; as text if it is one that cannot be converted, such as m3 or kVA."""
    header = unicodedata.normalize("NFKC", header)
    brackets = [text.strip() for text in _BRACKETED.findall(header)]
    for text in brackets:
        if text != "1" and (unit := parse_unit(text, currency)):
            return _per_energy(unit, header)
        if _OTHER_UNIT.search(text.casefold()) and not _among_words(text, currency):
            return text
        if re.match(r"10+ ?\D|thousand|million", text, re.IGNORECASE) and _among_words(text, currency):
            return text
    if unit := _among_words(header, currency):
        return _per_energy(unit, header)
    other = _OTHER_UNIT.search(folded(header))
    return other[0] if other else None


def _per_energy(unit: Unit, header: str) -> Unit:
    """price_mwh is a price per MWh."""
    return Unit(unit.text, "price", 1 / unit.factor) if unit.quantity == "energy" and _PRICE.search(header) else unit


def _among_words(header: str, currency: str | None) -> Unit | None:
    """Finds the units in load_kw, LoadMW, Preis in ct/kWh and price_eur_mwh."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=(?:[kKMG]Wh?)(?![a-z]))", " ", header)
    words = re.findall(r"[^\s_,;:()\[\]{}-]+", re.sub(r" */ *", "/", spaced))
    for length in (4, 3, 2, 1):
        for start in range(len(words) - length, -1, -1):
            part = words[start : start + length]
            following = " ".join(words[start + length :]).casefold()
            spellings = [" ".join(part), " ".join(part[:-1]) + "/" + part[-1]][: 1 + (length > 1)]
            # Load/kW is how physicists write Load (kW).
            if length == 1 and _MEASUREMENT.search(part[0].partition("/")[0]):
                spellings.append(part[0].partition("/")[2])
            for spelling in spellings:
                unit = parse_unit(spelling, currency)
                if unit and _is_meant(unit, part, header) and not re.match(r"(per )?(m2|sqm|sqft|ft2)", following):
                    return Unit(" ".join(part), unit.quantity, unit.factor, unit.money)
    return None


def _is_meant(unit: Unit, words: list[str], header: str) -> bool:
    """In Building W, Block C kWh or Meter 1, the short word is a name and not part of a unit."""
    if len(words) > 1:
        spelled_out = any(word.casefold() in ("per", "pro") or "/" in word for word in words)
        is_named = _PRICE.search(header) or re.search("co2|carbon|emission", header, re.IGNORECASE)
        if unit.quantity in ("power", "energy"):
            return len(words[0]) > 1 and words[-1].casefold() in ("h", "hr", "hrs", "hour", "hours", "refrigeration")
        return len(words[0]) > 2 or spelled_out or bool(is_named) or not words[0].isalpha()
    word = words[0].casefold()
    if word in ("1", "share", "fraction", "pu", "tr", "rt", "wp", "kwp", "mwp") or re.fullmatch("w(e|t|c|el|ac)", word):
        return False
    if word in ("w", "j"):
        return header.strip() == words[0] or bool(_MEASUREMENT.search(header))
    return unit.quantity != "ratio" or word in ("%", "percent", "pct") or "/" in word


def title_unit(titles: Sequence[str], currency: str | None) -> Unit | None:
    """The one unit that the lines above the header announce, as in 'Unit: MW' or 'Load (MWh)'."""
    texts = []
    for title in (unicodedata.normalize("NFKC", title) for title in titles):
        # A figure of its own, such as a total or a plant's size, has a unit of its own.
        if not re.search(r"((total|sum|peak|max|average|nominal).*[)\]]\W|\):)\W*[\d.,]+$", title, re.IGNORECASE):
            texts += _BRACKETED.findall(title)
        texts += re.findall(rf"(?:\b(?:{_UNIT_WORD}|in)\b|单位)[\s:=,;]*([^\s,;)\]]+)", title, re.IGNORECASE)
    units = {unit.factor: unit for text in texts if text != "1" and (unit := parse_unit(text, currency))}
    return next(iter(units.values())) if len(units) == 1 else None
