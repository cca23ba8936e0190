"""The schema for others to read: as JSON Schema for editors, and as a page for people."""

import json
from typing import Any

from ies_cli.case.base import Schema
from ies_cli.case.loading.fields import fields_of, key_of
from ies_cli.case.schema import Case
from ies_cli.case.units.measures import may_take_a_unit

SERIES = {
    "FileSeries",
    "Daily",
    "ByDay",
    "TimeOfUse",
    "PvSeries",
    "SolarThermalSeries",
    "WindSeries",
    "HeatPumpSeries",
    "DegreeHoursSeries",
}
_WITH_UNIT = r"^[-+]?([$€£¥₹] ?[-+]?[0-9.]|[0-9.][0-9._eE+-]*\s*[^0-9\s.,])"
_WORDS = {"string": "text", "integer": "whole number", "boolean": "true or false"}
_LIMITS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


def _without_null(schema: Any) -> Any:
    """An optional key may be left out, but not left empty."""
    if isinstance(schema, list):
        return [_without_null(item) for item in schema if item != {"type": "null"}]
    if not isinstance(schema, dict):
        return schema
    kept = {key: value for key, value in schema.items() if value is not None and (key, type(value)) != ("title", str)}
    return {key: _without_null(value) for key, value in kept.items()}


def _schema() -> dict[str, Any]:
    header = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "ies case"}
    return header | _without_null(Case.model_json_schema())


def _classes(owner: type[Schema]) -> set[type[Schema]]:
    inner = {each for name in fields_of(owner) for each in key_of(owner, name).classes}
    return {owner}.union(*map(_classes, inner))


def _with_units(schema: Any) -> Any:
    if isinstance(schema, list):
        return [_with_units(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    if schema.get("type") == "number":
        return schema | {"type": ["number", "string"], "pattern": _WITH_UNIT}
    return {key: _with_units(value) for key, value in schema.items()}


def json_schema() -> str:
    schema = _schema()
    for owner in _classes(Case):
        keys = (schema if owner is Case else schema["$defs"][owner.__name__])["properties"]
        keys |= {name: _with_units(keys[name]) for name in keys if may_take_a_unit(key_of(owner, name))}
    return json.dumps(schema, indent=1) + "\n"


def _choices(schema: dict[str, Any]) -> list[dict[str, Any]]:
    members = schema.get("anyOf") or schema.get("oneOf")
    return [choice for member in members for choice in _choices(member)] if members else [schema]


def _kind(schema: dict[str, Any]) -> str:
    choices = _choices(schema)
    if {choice.get("$ref", "").rpartition("/")[2] for choice in choices} >= SERIES:
        return "series"
    if len(choices) > 1 or choices[0] is not schema:
        return " or ".join(dict.fromkeys(map(_kind, choices)))
    if name := schema.get("$ref", "").rpartition("/")[2]:
        return f"[{name}](#{name.lower()})"
    if values := schema.get("enum", [schema["const"]] if "const" in schema else []):
        return ", ".join(f"`{value}`" for value in values)
    if schema.get("type") == "array":
        return f"list of {_kind(schema.get('items', {}))}"
    if isinstance(inner := schema.get("additionalProperties"), dict):
        return f"name: {_kind(inner)}"
    limits = [f"{sign} {schema[key]:g}" for key, sign in _LIMITS.items() if key in schema]
    kind = schema.get("type", "any")
    return " ".join([_WORDS.get(kind, kind), ", ".join(limits)]).strip()


def key_reference() -> str:
    schema = _schema()
    preface = "Written by `ies schema --markdown`. [case-file.md](case-file.md) explains them."
    lines = ["# Every key of a case", "", preface]
    for name, part in {"Case": schema, **schema["$defs"]}.items():
        lines += ["", f"## {name}", "", *([part["description"], ""] if "description" in part else [])]
        lines += ["| key | takes | default | meaning |", "| --- | --- | --- | --- |"]
        for key, field in part["properties"].items():
            default = f"`{json.dumps(field['default'])}`" if "default" in field else ""
            default = "required" if key in part.get("else", part).get("required", ()) else default
            meaning = " ".join(field.get("description", "").split())
            lines.append(f"| `{key}` | {_kind(field)} | {default} | {meaning} |")
    return "\n".join(lines) + "\n"
