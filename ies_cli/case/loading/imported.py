"""What comes of writing out the keys that stand for a file, such as a tariff's `urdb` or the `map`."""

from dataclasses import dataclass, field
from typing import Any

from ies_cli.case.schema import Case
from ies_cli.errors import Fault


@dataclass
class Imported:
    data: dict[str, Any]
    site: Any = None
    """The keys of `site`. In a period of a pathway, those of the case as it was written."""
    hashes: dict[str, str] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    doubts: list[Fault] = field(default_factory=list)
    on_exports: dict[str, tuple[list[Fault], list[Fault]]] = field(default_factory=dict)
    """By tariff, the faults and the doubts that concern only a site which can export."""
    mapped: list[str] = field(default_factory=list)
    """The buildings that come from the map."""
    is_whole: bool = True
    """Otherwise a file could not be read on which the rest of the case builds."""

    def add_for_exports(self, case: Case) -> None:
        made = {carrier for part in case.technologies.values() for carrier in part.gives.values()}
        for name, (faults, doubts) in self.on_exports.items():
            if name in case.tariffs and case.tariffs[name].carrier in made:
                self.faults += faults
                self.doubts += doubts
