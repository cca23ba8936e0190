"""Archetypes written out into the keys of their buildings. What the case gives itself stays."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ies_cli.case.base import as_list, is_number
from ies_cli.case.catalogue.archetypes import archetype_named
from ies_cli.case.loading import paths
from ies_cli.case.loading.imported import Imported
from ies_cli.case.loading.presets import overlap, without_faults
from ies_cli.case.site import Site
from ies_cli.components.building.schema import ADJUSTABLE, ELEMENTS
from ies_cli.errors import Fault, InputError, KeyPath

_WITHOUT_WEATHER = "4A"
"""Any will do, since the lack of weather is a fault."""
_NAMED_IN = {"shares": "loads", "adjoins": "zones"}
_RATED_BY = ("u_value", "layers")
_KEPT_ON_A_FAULT = ("node", "count", "demand", "retrofit", "fix")


def fill_in(imported: Imported, folder: Path) -> None:
    buildings = imported.data.get("buildings")
    if not isinstance(buildings, dict):
        return
    filled = dict(buildings)
    for name, own in buildings.items():
        if not isinstance(own, dict):
            continue
        try:
            filled[name], doubts = _filled(own, imported, folder)
            imported.doubts += [replace(each, path=("buildings", name, *each.path)) for each in doubts]
        except InputError as error:
            imported.faults += [replace(each, path=("buildings", name, *each.path)) for each in error.faults]
            # A stand-in, so that the rest of the case is checked and blamed for nothing.
            stand_in = {"use": "residential", "floor_area": 1000, "cooling": False} if own.get("archetype") else {}
            filled[name] = stand_in | {key: own[key] for key in own if key in _KEPT_ON_A_FAULT or not stand_in}
    imported.data = imported.data | {"buildings": filled}


def _filled(own: dict[str, Any], imported: Imported, folder: Path) -> tuple[dict[str, Any], list[Fault]]:
    if own.get("archetype") is None:
        if faults := [Fault("needs an archetype", (key,)) for key in ("built", "region", "without") if key in own]:
            raise InputError(*faults)
        return own, []
    archetype, built = archetype_named(own["archetype"]), own.get("built")
    if built is not None and not (is_number(built) and built == int(built) and 1000 <= built <= 2300):
        hint = "; write it without quotes" * (isinstance(built, str) and built.isdigit())
        raise InputError(Fault(f"must be a year, such as 1965, not {built!r}{hint}", ("built",)))
    region = None if own.get("region") is None else str(own["region"])
    if region is None and archetype.goes_by_climate:
        region = _climate_zone(imported.site, folder)
    found = archetype.class_of(region, built)
    values = {path: figure.value for path, figure in archetype.figures(found).items()}
    if faults := list(without_faults(own, archetype.name, values)):
        raise InputError(*faults)
    doubts = []
    if built and not found.first_year <= built <= found.last_year:
        doubts.append(
            Fault(f"{archetype.name} has no class for it in {found.region}; {found.years} is taken", ("built",))
        )
    if ("holidays",) in values and paths.value_at(imported.data, ("time", "holidays")):
        values["holidays",] = True
    if known := [name for name in ELEMENTS if any(paths.value_at(own, (name, key)) is not None for key in _RATED_BY)]:
        # A U-value of the case's own is taken to be known.
        values["calibrate",] = [name for name in ADJUSTABLE if name not in ("u_values", *known)]
    filled = own | {"region": found.region, "built": int(built or archetype.default_year or 0)}
    for path, value in _beside(own, values):
        if _is_open(own, path):
            filled = paths.replaced(filled, path, value)
    return filled, doubts


def _beside(own: dict[str, Any], values: Mapping[KeyPath, Any]) -> Iterator[tuple[KeyPath, Any]]:
    """The archetype's figures, as they go with the keys that the case gives itself."""

    def given(*path: str | int) -> Any:
        return paths.value_at(own, path)

    def without(path: KeyPath) -> bool:
        return any(overlap(path, tuple(str(key).split("."))) for key in as_list(own.get("without", [])))

    for path, value in values.items():
        is_zones, key = path[0] == "zones", path[2:] if path[0] == "zones" else path
        if without(path) or (key[0] in _NAMED_IN and without((_NAMED_IN[key[0]], key[1]))):
            continue
        if key[0] in ("heating", "cooling") and key[1:]:
            # Setbacks, and the set points of zones, keep their distance from the building's set point.
            if is_number(set_point := given(key[0], "set_point")):
                value += set_point - values[key[0], "set_point"]
        elif is_zones and key[0] in ("hours_of_use", "air_system"):
            if given(key[0]) is False or (key[0] == "hours_of_use" and given(*key) is not None):
                continue
            value = value if not key[1:] or given(*key) is None else given(*key)
        elif key[1:] == ("u_value",) and given(key[0], "layers") is not None:
            continue
        elif key in (("roof", "per_floor_area"), ("floor", "per_floor_area")) and is_number(
            storeys := given("storeys")
        ):
            value *= values["storeys",] / max(storeys, 1)
        yield path, value


def _is_open(own: Any, path: KeyPath) -> bool:
    for key in path:
        if not isinstance(own, dict):
            return False
        if key not in own:
            return True
        own = own[key]
    return False


def _climate_zone(keys: Any, folder: Path) -> str:
    with suppress(ValidationError, InputError, OSError):
        site = Site.model_validate(keys)
        file = folder / site.weather if isinstance(site.weather, str) else None
        return _zone_of(
            site.model_dump_json(exclude_none=True), folder, file and file.exists() and file.stat().st_mtime_ns
        )
    return _WITHOUT_WEATHER


@lru_cache(maxsize=16)
def _zone_of(site: str, folder: Path, changed: object) -> str:
    from ies_cli.physics.climate import climate_zone
    from ies_cli.profiles.weather import load_weather

    return climate_zone(load_weather(Site.model_validate_json(site), folder).temperature)
