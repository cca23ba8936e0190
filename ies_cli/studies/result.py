"""What a study tells its caller: its progress, and its result."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ies_cli.errors import IesError

if TYPE_CHECKING:
    import xarray as xr


class Progress:
    """This one keeps quiet; the command line's shows it."""

    def note(self, text: str) -> None: ...

    def step(self, heading: str) -> None: ...

    def search(self, stage: str, cost: float, bound: float) -> None: ...

    def point(self, done: int, total: int) -> None:
        self.step(f"{done + 1:,} of {total:,}")


@dataclass(frozen=True)
class StudyResult:
    dataset: "xr.Dataset"
    """What the Python API gives."""
    files: dict[str, Any]
    """The result folder. None takes an earlier result's file away."""
    summary: Any
    """What --json prints."""
    warnings: Iterable[object] = ()
    """Besides those in the dataset's record."""
    failure: IesError | None = None
    """What the command ends with, once the files are written."""
