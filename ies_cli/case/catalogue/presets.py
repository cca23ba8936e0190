"""The presets for technologies and links."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from ies_cli.case.catalogue.figures import Figure, data_of, figures_of
from ies_cli.case.pathway import value_in
from ies_cli.errors import KeyPath

CURRENT, PAPERS = "current", "papers"
MONEY = ("capex", "fixed_capex", "capex_per_metre", "fixed_om", "variable_om", "start_cost")


@dataclass(frozen=True)
class Preset:
    about: str
    currency: str
    keys: dict[str, str]
    """What it is: its type and its carriers."""
    figures: dict[str, Figure]
    """By dotted path."""
    origin: str
    """`current`, or `papers` for the figures of the five studies."""

    @property
    def kind(self) -> str:
        return self.keys.get("type", "link")

    @property
    def section(self) -> str:
        return "links" if self.kind == "link" else "technologies"

    def values(self, year: int | None = None, rate: float | None = None) -> dict[KeyPath, Any]:
        """For plant that is built in this year, with its money times this rate of exchange."""
        values: dict[KeyPath, Any] = {(key,): value for key, value in self.keys.items()}
        for written, figure in self.figures.items():
            path, later = tuple(written.split(".")), value_in(year, figure.by_year) if year else None
            value = figure.value if later is None else later
            values[path] = value * rate if rate and path[-1] in MONEY else value
        return values


@cache
def presets() -> dict[str, Preset]:
    return {
        name: Preset(**entry | {"figures": figures_of(entry["figures"], data["sources"]), "origin": origin})
        for origin, data in ((each, data_of(f"{each}.yaml")) for each in (CURRENT, PAPERS))
        for name, entry in data["presets"].items()
    }
