"""The solver's options. The command line's flags and the Python API's keywords are made from them."""

from dataclasses import dataclass, fields
from typing import Literal, get_args

from ies_cli.errors import Fault, InputError

DEFAULT_GAP = 0.01
DEFAULT_LINEAR_GAP = 0.0001
Method = Literal["auto", "direct", "decompose"]


@dataclass(frozen=True)
class Options:
    gap: float | None = None
    time_limit: float | None = None
    method: Method = "auto"
    solver: str = "highs"
    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.gap is not None and not 0 <= self.gap < 1:
            raise InputError(Fault(f"must be at least 0 and below 1, not {self.gap:g}; 0.01 is 1%", (), "--gap"))
        if self.time_limit is not None and not self.time_limit > 0:
            raise InputError(Fault(f"must be above 0, not {self.time_limit:g}", (), "--time-limit"))
        if self.method not in get_args(Method):
            raise InputError(Fault(f"must be auto, direct or decompose, not {self.method}", (), "--method"))
        if self.solver != "highs" and self.method == "decompose":
            raise InputError(Fault("decompose runs on HiGHS alone; use --method direct", (), "--solver"))


OF_MANY_SOLVES = tuple(each.name for each in fields(Options))
OF_ONE_SOLVE = tuple(name for name in OF_MANY_SOLVES if name not in ("jobs", "scheduler"))
