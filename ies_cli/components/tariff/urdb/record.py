"""One rate out of a URDB file, with its fields checked for their kind."""

import json
import re
from contextlib import suppress
from math import isfinite
from typing import Any

from ies_cli.case.loading.files import decode
from ies_cli.components.tariff.schema import Urdb
from ies_cli.errors import Fault, InputError, did_you_mean

Record = dict[str, Any]
# The versions of the API and the full download spell some fields differently.
_SPELLINGS = {
    "strux$": "structure",
    "sched$": "schedule",
    "(?<=flatdemand)units$|(?<=rate)units$": "unit",
    "^coincidentschedule$": "coincidentrateschedule",
    "^_id$": "label",
}


def read_record(content: bytes, spec: Urdb) -> Record:
    """Field names come back in lower case, and in one spelling."""
    # Nothing that is billed lies outside ASCII, so a name in a strange code page does no harm.
    text = decode(content, errors="replace")
    try:
        document = json.loads(text, object_pairs_hook=_fields, strict=False)
        # A script may have saved the text of the API's answer as one JSON string.
        if isinstance(document, str):
            document = json.loads(document, object_pairs_hook=_fields, strict=False)
    except json.JSONDecodeError as error:
        cause = f"is not JSON ({error.msg.lower()}); download the rate again, as JSON"
        raise InputError(Fault(cause, line=error.lineno)) from None
    except (RecursionError, ValueError):
        raise InputError("is not a URDB rate; download the rate again, as JSON") from None
    record = _chosen(document.get("items", document) if isinstance(document, dict) else document, spec.label)
    if not any(name.endswith("structure") for name in record):
        raise InputError("has no energyratestructure and no demand rates; download the rate with detail=full")
    ignored = {_usual_name(name) for name in spec.ignore or ()}
    if absent := sorted(ignored - set(record)):
        raise InputError(f"has no {absent[0]} to ignore; {did_you_mean(absent[0], record)}")
    return {name: value for name, value in record.items() if name not in ignored}


def _usual_name(written: str) -> str:
    name = written.strip().lower()
    for pattern, usual in _SPELLINGS.items():
        name = re.sub(pattern, usual, name)
    return name


def _fields(pairs: list[tuple[str, Any]]) -> Any:
    """The database's full download wraps each list of tiers, and each label, in an object."""
    if len(pairs) == 1 and pairs[0][0].lower().endswith(("tiers", "$oid")):
        return pairs[0][1]
    fields: Record = {}
    for written, value in pairs:
        name = _usual_name(written)
        if value not in (None, "") and fields.setdefault(name, value) is not value and fields[name] != value:
            raise InputError(f"{name} is given twice, with different values; remove one")
    return fields


def _chosen(items: Any, label: str | None) -> Record:
    records = items if isinstance(items, list) else [items]
    if not records or not all(isinstance(record, dict) for record in records):
        raise InputError("holds no rate; expected the JSON of one rate, or a list of them under items")
    by_label = {str(record["label"]): record for record in records if "label" in record}
    if label is None and len(records) > 1:
        raise InputError(f"holds {len(records)} rates; name one with label: {did_you_mean('', by_label)}")
    if label is not None and label not in by_label:
        raise InputError(f"has no rate with the label {label}; {did_you_mean(label, by_label)}")
    return records[0] if label is None else by_label[label]


def number(value: Any, place: str) -> float:
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, bool) and isfinite(float(value)):
            return float(value)
    raise InputError(f"{place} must be a number, not {json.dumps(value)[:40]}")


def listed(value: Any, place: str, length: int | None = None) -> list[Any]:
    if not isinstance(value, list) or not value or len(value) != (length or len(value)):
        found = "is missing" if value is None else f"has {len(value)}" if isinstance(value, list) else "is no list"
        raise InputError(f"{place} must be a list of {length or 'one or more'} entries, but {found}")
    return value


def says_something(value: Any) -> bool:
    """The database fills fields that a rate does not use with zeros."""
    if isinstance(value, dict):
        return any(says_something(item) for name, item in value.items() if name not in ("unit", "max"))
    return any(map(says_something, value)) if isinstance(value, list) else bool(value)


def holds_a_figure(value: Any) -> bool:
    """Other than 0. Words, links and flags bill nothing."""
    if isinstance(value, dict | list):
        return any(map(holds_a_figure, value.values() if isinstance(value, dict) else value))
    with suppress(InputError):
        return bool(number(value, ""))
    return False
