"""A case file, read and checked, with the place of every key."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ies_cli.case.checks import rules as checks
from ies_cli.case.loading import paths, presets
from ies_cli.case.loading.branches import Scenario, resolve_scenarios
from ies_cli.case.loading.fields import as_its_key_takes, is_series
from ies_cli.case.loading.layers import Place, read_layers
from ies_cli.case.loading.messages import schema_faults
from ies_cli.case.schema import Case
from ies_cli.case.units.amounts import in_model_units
from ies_cli.case.units.plausibility import plain_number_doubts
from ies_cli.components import registry
from ies_cli.components.link.network import with_links_laid
from ies_cli.components.sizing.checks import roof_faults
from ies_cli.components.tariff.urdb import import_tariffs
from ies_cli.errors import Fault, InputError, KeyPath, did_you_mean, dotted
from ies_cli.formatting import some_of

SECTIONS = ("buildings", "tariffs", "technologies", "links", "networks", "pipes")


@dataclass(frozen=True)
class Source:
    """The data of a case file, with its presets written out and any settings applied."""

    path: Path
    data: dict[str, Any]
    places: dict[KeyPath, Place] = field(default_factory=dict)
    hashes: dict[str, str] = field(default_factory=dict)
    faults: tuple[Fault, ...] = ()
    inherited: presets.Inherited = frozenset()
    code_pages: dict[str, str] = field(default_factory=dict)
    mapped: frozenset[str] = frozenset()
    """The buildings that stand in the map's file alone."""
    factors: Mapping[KeyPath, float] | None = None
    """For one period of a pathway, those on its numbers and series. None for a case as it was written."""
    vintages: Mapping[str, str] = field(default_factory=dict)
    """For the same, the technology of each older vintage."""
    as_written: "Source | None" = None
    """The case that this is a period or a variation of. Its buildings' bills were paid in that one."""

    def to_vary(self) -> "Source":
        """For a study of what a change does, which a calibration would else undo."""
        return replace(self, as_written=self.as_written or self)

    def with_settings(self, settings: Mapping[str, Any], option: str = "--set") -> "Source":
        """Put values at dotted paths, in the order given. None removes a key."""
        data, places, faults = self.data, dict(self.places), list(self.faults)
        inherited = self.inherited
        for pattern, value in settings.items():
            if pattern == "extends":
                faults.append(Fault("can only stand in a case file", (pattern,), option))
                continue
            targets = paths.matches(data, pattern)
            if not targets:
                reason = paths.why_no_match(data, pattern)
                targets = paths.additions(data, pattern) if value is not None else []
                if not targets or _adds_a_fragment(data, targets[0], settings):
                    faults.append(Fault(f"matches nothing: {reason}", (pattern,), option))
                    continue
            for target in targets:
                data = paths.replaced(data, target, value)
                places = {key: place for key, place in places.items() if key[: len(target)] != target}
                places[target] = (option, None)
                inherited = frozenset(key for key in inherited if not presets.overlap(key, target))
                if len(target) < 3 or target[2] in ("preset", "without"):
                    data, inherited = presets.expand(data, inherited, target[:2])
        changed = replace(self, data=data, places=places, faults=tuple(faults), inherited=inherited)
        return changed._repriced_since(self)

    def with_values(self, values: Mapping[KeyPath, Any], origin: KeyPath) -> "Source":
        """Put values at exact places, on behalf of another key of the case."""
        data = self.data
        for path, value in values.items():
            data = paths.replaced(data, path, value)
        place = self.places.get(origin, (str(self.path), None))
        places = self.places | dict.fromkeys(values, place)
        return replace(self, data=data, places=places)._repriced_since(self)

    def priced_for(self, year: int | None) -> "Source":
        """With the presets' figures for plant that is built in this year. Default: the case's `preset_year`."""
        return replace(self, data=presets.repriced(self.data, self.inherited, year))

    def _repriced_since(self, before: "Source") -> "Source":
        is_same = all(self.data.get(key) == before.data.get(key) for key in presets.PRICED_BY)
        return self if is_same else self.priced_for(None)

    def place(self, faults: Iterable[Fault]) -> list[Fault]:
        """Give each fault its file and line, and put them in the order of the file."""
        placed = (fault if fault.file else self._placed(fault) for fault in self._gathered(faults))
        return sorted(dict.fromkeys(placed), key=lambda fault: (fault.file, fault.line or 0))

    def _gathered(self, faults: Iterable[Fault]) -> Iterator[Fault]:
        """What is wrong with many buildings of the map is said once."""
        alike: dict[tuple[KeyPath, str], list[Fault]] = {}
        for fault in faults:
            if fault.path[:1] == ("buildings",) and fault.path[1:2] and (name := str(fault.path[1])) in self.mapped:
                pattern = re.sub(r"[\d.,]+", "", fault.message.replace(f" {name}", ""))
                alike.setdefault((fault.path[2:], pattern), []).append(fault)
            else:
                yield fault
        for (key, _), (first, *others) in alike.items():
            also = f" (likewise {some_of([str(other.path[1]) for other in others], 3)})" if others else ""
            yield Fault(
                ": ".join(filter(None, [str(first.path[1]), dotted(key), first.message + also])), ("map", "buildings")
            )

    def _placed(self, fault: Fault) -> Fault:
        path, message = fault.path, fault.message
        if len(path) > 2 and path not in self.places and any(presets.overlap(path, key) for key in self.inherited):
            path = (*path[:2], "preset")
            name = paths.value_at(self.data, path)
            message += f" (from preset {name}; give the key yourself, or list it in `without`)"
        known = (path[:depth] for depth in range(len(path), 0, -1))
        file, line = next((self.places[key] for key in known if key in self.places), (str(self.path), None))
        if file in self.code_pages and not f"{path}{message}".isascii():
            message += f" (the case file {_read_as(self.code_pages[file])})"
        return Fault(message, fault.path, file, line)


def _read_as(code_page: str) -> str:
    return f"is not UTF-8, and was read as {code_page}; save it as UTF-8 if names look wrong"


def _adds_a_fragment(data: Any, target: KeyPath, settings: Mapping[str, Any]) -> bool:
    """One lone key of a part that does not exist is a misspelt name, not a new part."""
    if target[0] not in SECTIONS or len(target) < 3 or target[2] == "preset":
        return False
    keys_set = sum(pattern.startswith(f"{target[0]}.{target[1]}.") for pattern in settings)
    return paths.value_at(data, target[:2]) is None and keys_set < 2


def read_source(path: Path) -> Source:
    # Unlike Path's own, these tests pass over a name that the system refuses.
    path = path / "case.yaml" if os.path.isdir(path) else path  # noqa: PTH112
    if not os.path.exists(path):  # noqa: PTH110
        hint = did_you_mean(path.name, sorted(other.name for other in path.parent.glob("*.y*ml")))
        hint = hint if hint.endswith("?") else "`ies init` writes a case to start from"
        raise InputError(Fault(f"no such file; {hint}", (), str(path)))
    layers = read_layers(path)
    data, inherited = presets.expand(layers.data, frozenset())
    return Source(path, data, layers.places, layers.hashes, tuple(layers.faults), inherited, layers.code_pages)


@dataclass(frozen=True)
class CheckedCase:
    """The sound part of a case, and what is wrong with the rest.

    Checking goes on without the faulty keys, so that the user hears of every fault at once.
    """

    source: Source
    case: Case
    scenarios: list[Scenario]
    faults: list[Fault]
    doubts: list[Fault]

    @property
    def name(self) -> str:
        return self.case.name or self.source.path.stem


def check_case(source: Source) -> CheckedCase:
    faults = [Fault("has no value; give one or remove the key", path) for path in _empty_keys(source.data, ())]
    imported = import_tariffs(source.data, source.path.parent)
    imported.site = (source.as_written or source).data.get("site")
    for write_out in (*registry.hooks("loading.write_out"), *registry.hooks("loading.fill_in")):
        write_out(imported, source.path.parent)
    source = replace(source, hashes=source.hashes | imported.hashes, mapped=frozenset(imported.mapped))
    data = imported.data
    if not imported.is_whole:
        # All that builds on the map would seem to be wrong too.
        data = {key: value for key, value in data.items() if key not in ("buildings", "pipes", "uncertainty")}
    faults += presets.preset_faults(data)
    # Without its preset, the rest of a part cannot be judged.
    found = [replace(f, path=f.path[:2]) if f.path[2:] == ("preset",) else f for f in faults]
    removed = []
    for attempt in count():
        for path in sorted({_removable(data, fault.path) for fault in found}, key=len, reverse=True):
            data = paths.replaced(data, path, None) if path else {}
            removed.append(path)
        try:
            case = Case.model_validate(_scaled(in_model_units(data), source.factors or {}))
            break
        except ValidationError as error:
            found = schema_faults(error, data)
            # After the first attempt, faults only come of what has been taken out.
            faults += [f for f in found if not attempt and not any(p[: len(f.path)] == f.path for p in removed)]

    faults += [fault for fault in checks.local_faults(case) if not _is_doubtful(fault, faults)]
    imported.add_for_exports(case)
    case = with_links_laid(case)
    meant = [*removed, *((*fault.path[:-1], _suggestion(fault)) for fault in faults if _suggestion(fault))]
    if imported.is_whole and not any(map(_changes_supply, meant)):
        faults += checks.global_faults(case)
    if not faults:
        faults += roof_faults(case)
    scenarios = [Scenario()]
    try:
        scenarios = resolve_scenarios(case, data)
        if on_series := {path: factor for path, factor in (source.factors or {}).items() if is_series(path)}:
            scenarios = [each.scaled(on_series) for each in scenarios]
    except InputError as error:
        spoilt = any(path[:1] == ("uncertainty",) for path in removed)
        faults += [f for f in error.faults if not spoilt and not (removed and "matches nothing" in f.message)]
    faults += presets.rate_faults(case)
    doubts = [*checks.doubts(case), *presets.currency_doubts(data, source.inherited, case)]
    doubts += plain_number_doubts(case, scenarios, data)
    doubts += [Fault(_read_as(code_page), (), file) for file, code_page in source.code_pages.items()]
    return CheckedCase(source, case, scenarios, [*source.faults, *imported.faults, *faults], doubts + imported.doubts)


def _scaled(data: dict[str, Any], factors: Mapping[KeyPath, float]) -> dict[str, Any]:
    for path, factor in factors.items():
        if not is_series(path) and isinstance(value := paths.value_at(data, path), int | float):
            data = paths.replaced(data, path, as_its_key_takes(path, value * factor))
    return data


def _empty_keys(data: Any, path: KeyPath) -> Iterator[KeyPath]:
    if data is None:
        yield path
    elif isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _empty_keys(value, (*path, key))


def _removable(data: Any, path: KeyPath) -> KeyPath:
    """The key to take out so that a fault goes: the whole list for one item, the parent for a missing key."""
    path = path[: next((depth for depth, key in enumerate(path) if isinstance(key, int)), len(path))]
    while path and not (isinstance(parent := paths.value_at(data, path[:-1]), dict) and path[-1] in parent):
        path = path[:-1]
    return path


def _changes_supply(path: KeyPath) -> bool:
    whole_part = len(path) <= 2 and path[:1] in ((), *((section,) for section in SECTIONS))
    return whole_part or path[-1] in ("at", "byproducts", "node", "price", "direction", "plants")


def _suggestion(fault: Fault) -> str:
    return fault.message.partition("unknown key; did you mean ")[2].rstrip("?")


def _is_doubtful(fault: Fault, earlier: list[Fault]) -> bool:
    """Whether a rule fails only because a key that it asks for was misspelt or wrong."""
    nearby = [other for other in earlier if other.path[:2] == fault.path[:2]]
    keys = [_suggestion(other) or str(other.path[: len(fault.path)][-1]) for other in nearby]
    return any(key in fault.message for key in keys)
