"""A figure of the catalogue, and the files in which they stand."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

from ies_cli.case.loading.yaml_reader import read_yaml

ASSUMED = "assumed"


@dataclass(frozen=True)
class Figure:
    value: Any
    source: str
    """A citation, or `assumed`."""
    year: int | None
    """Of the source, and of any money in it."""
    note: str
    """Where in the source it stands, or why it is assumed."""
    by_year: dict[str, float] = field(default_factory=dict)
    """Its path, where it changes with the year of building. `value` is then the first."""


def text_of(*path: str) -> str:
    return files("ies_cli.case.catalogue").joinpath("/".join(path)).read_text(encoding="utf-8")


def data_of(*path: str) -> dict[str, Any]:
    return read_yaml(text_of(*path), path[-1]).data


def figures_of(entries: Mapping[str, Mapping[str, Any]], sources: Mapping[str, Mapping[str, Any]]) -> dict[str, Figure]:
    found = {}
    for path, entry in entries.items():
        source = {ASSUMED: {"citation": ASSUMED, "year": None}, **sources}[entry["source"]]
        by_year = entry.get("by_year", {})
        value = next(iter(by_year.values()), entry.get("value"))
        found[path] = Figure(value, source["citation"], source["year"], entry["note"], by_year)
    return found
