"""The presets that come with ies, each figure with its source."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from ies_cli.case.loading.yaml_reader import read_yaml
from ies_cli.errors import KeyPath

FILE = "catalogue.yaml"
ASSUMED = "assumed"


@dataclass(frozen=True)
class Figure:
    value: Any
    source: str
    """A citation, or `assumed`."""
    year: int | None
    note: str
    """Where in the source it stands, or why it is assumed."""


@dataclass(frozen=True)
class Preset:
    about: str
    currency: str
    keys: dict[str, str]
    """What it is: its type and its carriers."""
    figures: dict[str, Figure]
    """By dotted path."""

    @property
    def kind(self) -> str:
        return self.keys.get("type", "link")

    @property
    def section(self) -> str:
        return "links" if self.kind == "link" else "technologies"

    @property
    def values(self) -> dict[KeyPath, Any]:
        values = self.keys | {path: figure.value for path, figure in self.figures.items()}
        return {tuple(path.split(".")): value for path, value in values.items()}


@cache
def presets() -> dict[str, Preset]:
    data = read_yaml(files("ies_cli.case").joinpath(FILE).read_text(encoding="utf-8"), FILE).data
    sources = data["sources"] | {ASSUMED: {"citation": ASSUMED, "year": None}}

    def figure(value: Any, source: str, note: str) -> Figure:
        return Figure(value, sources[source]["citation"], sources[source]["year"], note)

    return {
        name: Preset(**entry | {"figures": {path: figure(**each) for path, each in entry["figures"].items()}})
        for name, entry in data["presets"].items()
    }
