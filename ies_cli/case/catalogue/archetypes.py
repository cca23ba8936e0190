"""The archetypes of buildings.

Each family has a folder. Its sources.yaml names the archetypes and gives the source of every figure, with the values
that all share. An archetype may have a file of its own, and classes.csv has what goes by region and age.
"""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from ies_cli.case.catalogue.figures import Figure, data_of, figures_of, text_of
from ies_cli.errors import Fault, InputError, KeyPath, did_you_mean, dotted

FAMILIES = ("doe", "tabula", "iwu")
_WHOLE = ("schedule", "hours_of_use", "share")
"""Keys whose mapping is one figure."""


@dataclass(frozen=True)
class AgeClass:
    region: str
    first_year: int
    last_year: int
    code: str
    """Its name in the source, if it has one."""
    values: dict[KeyPath, Any]

    @property
    def years(self) -> str:
        if not self.first_year:
            return f"until {self.last_year}"
        return f"from {self.first_year}" if self.last_year > 9000 else f"{self.first_year} to {self.last_year}"


@dataclass(frozen=True)
class Archetype:
    name: str
    about: str
    family: str
    values: dict[str, Any] | None
    """Its own figures. None where they stand in a file under its name."""

    @property
    def default_year(self) -> int | None:
        return _family(self.family).get("default_year")

    @property
    def goes_by_climate(self) -> bool:
        """Whether its regions are climate zones, and not countries."""
        return bool(_family(self.family).get("by_climate"))

    @property
    def classes(self) -> list[AgeClass]:
        return _classes(self.family)[self.name]

    @property
    def regions(self) -> list[str]:
        return list(dict.fromkeys(each.region for each in self.classes))

    def class_of(self, region: str | None, built: int | None) -> AgeClass:
        """The last that had begun by then. Raises with the key that is at fault as the path."""
        if region is None and len(self.regions) > 1:
            raise InputError(Fault(f"is missing; {self.name} needs one of {', '.join(self.regions)}", ("region",)))
        region = (region or self.regions[0]).upper().replace("UK", "GB")
        if not (own := [each for each in self.classes if each.region == region]):
            raise InputError(Fault(f"{self.name} has no {region}, only {', '.join(self.regions)}", ("region",)))
        if not (year := built or self.default_year):
            raise InputError(
                Fault(f"is missing; {self.name} needs the year in which the building was built", ("built",))
            )
        return next((each for each in reversed(own) if each.first_year <= year), own[0])

    def figures(self, age_class: AgeClass) -> dict[KeyPath, Figure]:
        """Each has the source of the longest path in sources.yaml that leads to it."""
        sources = _sources(self.family)
        values = {path: each.value for path, each in sources.items() if each.value is not None}
        own = _own_file(self.family, self.name) if self.values is None else self.values
        found = {}
        for path, value in (dict(_leaves(values)) | dict(_leaves(own)) | age_class.values).items():
            leads = (dotted(path[:depth]) for depth in range(len(path), 0, -1))
            found[path] = replace(next(sources[lead] for lead in leads if lead in sources), value=value)
        return found


def _leaves(data: Mapping[str, Any], within: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    for key, value in data.items():
        path = (*within, *key.split("."))
        if isinstance(value, dict) and path[-1] not in _WHOLE:
            yield from _leaves(value, path)
        else:
            yield path, value


@cache
def _family(family: str) -> dict[str, Any]:
    return data_of(family, "sources.yaml")


@cache
def _sources(family: str) -> dict[str, Figure]:
    return figures_of(_family(family)["figures"], _family(family)["sources"])


@cache
def _own_file(family: str, name: str) -> dict[str, Any]:
    return data_of(family, f"{name}.yaml")


@cache
def _classes(family: str) -> dict[str, list[AgeClass]]:
    found: dict[str, list[AgeClass]] = {}
    for row in csv.DictReader(text_of(family, "classes.csv").splitlines()):
        name, region, first, last = map(row.pop, ("archetype", "region", "first_year", "last_year"))
        code = row.pop("code", "")
        values: dict[KeyPath, Any] = {tuple(key.split(".")): float(cell) for key, cell in row.items()}
        found.setdefault(name, []).append(AgeClass(region, int(first), int(last), code, values))
    return found


@cache
def archetypes() -> dict[str, Archetype]:
    return {
        name: Archetype(name, entry["about"], family, entry.get("values"))
        for family in FAMILIES
        for name, entry in _family(family)["archetypes"].items()
    }


def archetype_named(name: object) -> Archetype:
    if not isinstance(name, str):
        raise InputError(Fault("must be one name; `ies catalogue --archetypes` lists them", ("archetype",)))
    if name not in archetypes():
        raise InputError(Fault(f"unknown archetype {name!r}; {did_you_mean(name, archetypes())}", ("archetype",)))
    return archetypes()[name]
