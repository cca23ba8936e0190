"""pydantic's errors in the user's words."""

import re
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ies_cli.case.base import Schema
from ies_cli.case.loading.fields import fields_of, key_of
from ies_cli.case.loading.paths import value_at
from ies_cli.case.schema import Case, technology_types
from ies_cli.case.series.forms import FORMS
from ies_cli.case.units.amounts import Unconvertible
from ies_cli.errors import Fault, KeyPath, did_you_mean

_LIMITS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_KINDS = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "a name",
    "list_type": "a list, as in [a, b]",
    "dict_type": "a mapping, as in {name: value}",
    "model_type": "a mapping, as in {key: value}",
}


def schema_faults(error: ValidationError, data: Any) -> list[Fault]:
    details = error.errors(include_url=False)
    faults = [Fault(_message(detail), _path(detail, data)) for detail in details]
    # A misspelt key is one fault, not an unknown key and a missing one.
    return [
        fault
        for fault, detail in zip(faults, details, strict=True)
        if detail["type"] != "missing"
        or not any(
            other.path[:-1] == fault.path[:-1] and other.message.endswith(f"did you mean {fault.path[-1]}?")
            for other in faults
        )
    ]


def _is_tag(key: str | int) -> bool:
    return isinstance(key, str) and re.fullmatch(r"<.*>|\[key\]", key) is not None


def _path(detail: ErrorDetails, data: Any) -> KeyPath:
    path: KeyPath = ()
    for key in detail["loc"]:
        here = value_at(data, path)
        if isinstance(here, list) or (isinstance(here, dict) and (key in here or not _is_tag(key))):
            path = path if isinstance(here, list) and _is_tag(key) else (*path, key)
    if detail["type"] == "technology_type" and isinstance(detail["input"], dict):
        return (*path, "type")
    return path


def _known_keys(location: KeyPath) -> list[str]:
    """The keys of the schema class that a location leads to."""
    classes: list[type[Schema]] = [Case]
    names_to_skip = 0
    for key in location:
        if _is_tag(key):
            tagged = (technology_types() | FORMS).get(str(key)[1:-1])
            classes = [tagged] if tagged in classes and tagged else classes
        elif names_to_skip:
            names_to_skip -= 1
        elif found := [key_of(each, str(key)) for each in classes if key in fields_of(each)]:
            classes, names_to_skip = found[0].classes, found[0].names
    return [key for each in classes for key in fields_of(each)]


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "a list"
    return str(value).lower() if isinstance(value, bool) else repr(value)[:60]


def _number_hint(value: Any) -> str:
    if isinstance(value, str) and re.fullmatch(r"-?[\d.]+,[\d,.]+", value):
        return "; use a decimal point and no thousands separator"
    if isinstance(value, str) and re.search(r"\.(csv|tsv|txt|xlsx|dat)$", value, re.IGNORECASE):
        return f"; did you mean {{file: {value}}}?"
    if isinstance(value, str) and re.fullmatch(r"-?\d+\.?\d*", value):
        return "; write it without quotes"
    if isinstance(value, str) and re.fullmatch(r"-?[\d.]+ ?[^\d\s.,:-].*", value):
        return "; this key takes no unit"
    return ""


def _is_by_year(value: Any) -> bool:
    return bool(isinstance(value, dict) and value) and all(re.fullmatch(r"(19|2\d)\d\d", str(key)) for key in value)


def _message(detail: ErrorDetails) -> str:
    kind, value, context = detail["type"], detail["input"], detail.get("ctx", {})
    if kind == "extra_forbidden":
        return f"unknown key; {did_you_mean(str(detail['loc'][-1]), _known_keys(detail['loc'][:-1]))}"
    if isinstance(value, Unconvertible):
        return value.reason
    if kind == "missing":
        return "is missing, and has no default"
    if kind == "value_error":
        return str(context["error"])
    if kind == "technology_type" and isinstance(value, dict):
        if "type" not in value:
            return f"is missing; {did_you_mean('', technology_types())}, or give a preset"
        return f"unknown type {_shown(value['type'])}; {did_you_mean(str(value['type']), technology_types())}"
    if kind in ("series_form", "float_type") and _is_by_year(value):
        return "takes one value; to change it by year, give the years under its dotted path in pathway.set"
    if kind == "dict_type" and detail["loc"][:1] == ("pathway",) and len(detail["loc"]) == 3:
        return f"must be values by year, as in {{2030: 1, 2040: 2}}, not {_shown(value)}"
    if kind == "series_form":
        if isinstance(value, list):
            return "a bare list is not a series; did you mean {daily: [..]}?"
        if "sum" in value or "minus" in value:
            return (
                "a sum cannot stand within a sum; list its terms here"
                if "sum" in value
                else "minus needs a sum beside it"
            )
        first = next((key for key in value if key not in FORMS["file"].model_fields), "file")
        return f"not a known form of series; {did_you_mean(first, FORMS)}"
    if kind == "literal_error":
        return f"must be {context['expected']}, not {_shown(value)}"
    if kind in ("too_short", "too_long", "string_too_short"):
        size = f"at least {context['min_length']}" if "min_length" in context else f"at most {context['max_length']}"
        return f"must have {size} entries, not {len(value)}" if value else "is empty"
    if limit := next((key for key in _LIMITS if key in context), None):
        hint = f"; for {value:g}% write {value / 100:g}" if limit in ("lt", "le") and context[limit] == 1 else ""
        return f"must be {_LIMITS[limit]} {context[limit]:g}, not {value:g}{hint if 1 < value <= 100 else ''}"
    expected = _KINDS.get("model_type" if kind == "technology_type" else kind)
    return f"must be {expected}, not {_shown(value)}{_number_hint(value)}" if expected else detail["msg"]
