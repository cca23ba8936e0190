"""Presets written out into the data of a case, so that dotted paths reach their keys like any other."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from ies_cli.case.base import as_list, is_number
from ies_cli.case.catalogue.presets import MONEY, Preset, presets
from ies_cli.case.loading.paths import replaced, value_at
from ies_cli.case.schema import Case
from ies_cli.case.series.forms import FORMS
from ies_cli.case.units.parsing import parse_unit
from ies_cli.errors import Fault, KeyPath, did_you_mean, dotted

PRICED_BY = ("exchange_rates", "preset_year")

Inherited = frozenset[KeyPath]
"""The paths in the data whose values are a preset's, and not the user's."""


def overlap(first: KeyPath, second: KeyPath) -> bool:
    """Whether one path lies within the other."""
    return first[: len(second)] == second[: len(first)]


def _parts(data: dict[str, Any]) -> Iterator[tuple[KeyPath, dict[str, Any]]]:
    for section in ("technologies", "links", "networks"):
        if isinstance(parts := data.get(section), dict):
            yield from (((section, name), part) for name, part in parts.items() if isinstance(part, dict))


def _why_unusable(part: dict[str, Any], section: str | int) -> str | None:
    name, section = part["preset"], "links" if section == "networks" else section
    if not isinstance(name, str):
        return "must be one name; `ies catalogue` lists them"
    if name not in presets():
        hint = did_you_mean(name, (other for other, preset in presets().items() if preset.section == section))
        return f"unknown preset {name!r}; {hint}" + " `ies catalogue` lists all" * hint.endswith("?")
    preset = presets()[name]
    if preset.section != section:
        return f"{name} is a {preset.kind}; move this under {preset.section}"
    if part.get("type", preset.kind) != preset.kind:
        return f"{name} is a {preset.kind}, not {part['type']}; remove type, or take another preset"
    return None


def _preset_of(part: dict[str, Any], path: KeyPath) -> Preset | None:
    return presets()[part["preset"]] if "preset" in part and not _why_unusable(part, path[0]) else None


def _left_out(part: dict[str, Any]) -> list[KeyPath]:
    return [tuple(key.split(".")) for key in as_list(part.get("without", [])) if isinstance(key, str)]


def _is_open(part: Any, key: KeyPath) -> bool:
    """Whether the user's own keys leave room for this one."""
    # Byproducts go as a whole: one under another name would else be made on top of the preset's.
    if key[0] in ("byproducts", "extra_inputs"):
        return key[0] not in part
    for step in key:
        if not isinstance(part, dict):
            return False
        if step not in part:
            return not (step in FORMS and part.keys() & FORMS.keys())
        part = part[step]
    return False


def _values(preset: Preset, data: dict[str, Any], year: int | None = None) -> dict[KeyPath, Any]:
    """A year or a rate that is no number is reported with the rest of the schema."""
    given = year or data.get("preset_year"), value_at(data, ("exchange_rates", preset.currency))
    return preset.values(*(each if is_number(each) else None for each in given))


def repriced(data: dict[str, Any], inherited: Inherited, year: int | None) -> dict[str, Any]:
    for path, part in _parts(data):
        if preset := _preset_of(part, path):
            for key, value in _values(preset, data, year).items():
                if (*path, *key) in inherited and is_number(value):
                    data = replaced(data, (*path, *key), value)
    return data


def expand(data: dict[str, Any], inherited: Inherited, within: KeyPath = ()) -> tuple[dict[str, Any], Inherited]:
    """Write out the presets of the parts within a path, in place of what they had inherited."""
    stale = {path for path in inherited if overlap(path, within)}
    for path in stale:
        while len(path) > 3 and len(value_at(data, path[:-1])) == 1:
            path = path[:-1]
        data = replaced(data, path, None)
    added = set()
    for path, part in _parts(data):
        if overlap(path, within) and (preset := _preset_of(part, path)):
            for key, value in _values(preset, data).items():
                if _is_open(part, key) and not any(overlap(key, other) for other in _left_out(part)):
                    data = replaced(data, (*path, *key), value)
                    added.add((*path, *key))
    return data, (inherited - stale) | added


def preset_faults(data: dict[str, Any]) -> Iterator[Fault]:
    for path, part in _parts(data):
        if part.get("preset") is not None and (reason := _why_unusable(part, path[0])):
            yield Fault(reason, (*path, "preset"))
        elif "without" in part and "preset" not in part:
            yield Fault("needs a preset, whose keys it leaves out", (*path, "without"))
        elif preset := _preset_of(part, path):
            yield from (
                replace(f, path=(*path, *f.path)) for f in without_faults(part, part["preset"], preset.values())
            )


def without_faults(part: dict[str, Any], name: str, keys: Iterable[KeyPath]) -> Iterator[Fault]:
    known = dict.fromkeys(key[:depth] for key in keys for depth in range(1, len(key) + 1))
    for key in _left_out(part):
        if key not in known:
            yield Fault(f"{name} has no {dotted(key)}; {did_you_mean(dotted(key), map(dotted, known))}", ("without",))


def may_mean(label: str, code: str) -> bool:
    """$ may mean USD. A label that is not a known currency, such as kEUR, means none."""
    unit = parse_unit(f"{label}/kWh")
    return unit is not None and bool(unit.money) and not unit.clashes_with(code)


def rate_faults(case: Case) -> Iterator[Fault]:
    for code, rate in case.exchange_rates.items():
        if rate != 1 and case.currency in (code, {"EUR": "€"}.get(code, code)):
            message = f"the case is in {case.currency} itself; remove this rate, or change `currency`"
            yield Fault(message, ("exchange_rates", code))


def currency_doubts(data: dict[str, Any], inherited: Inherited, case: Case) -> Iterator[Fault]:
    """A case that names no currency is taken to be in that of its first preset without a rate."""
    currency, ours = case.currency, f"the case is in {case.currency}"
    for path, part in _parts(data):
        if not (preset := _preset_of(part, path)) or preset.currency in case.exchange_rates:
            continue
        prices = [key for key in preset.values() if key[-1] in MONEY and (*path, *key) in inherited]
        if prices and currency is None:
            currency, ours = preset.currency, f"those of {part['preset']} are in {preset.currency}"
        if prices and currency and not may_mean(currency, preset.currency):
            message = (
                f"the prices of {part['preset']} are in {preset.currency}, but {ours}, and they are not converted; "
                f"give {' and '.join(map(dotted, prices))} in {currency}, "
                f"or exchange_rates: {{{preset.currency}: the {currency} that one buys}}"
            )
            yield Fault(message, (*path, "preset"))
