"""Values on intervals of time."""

from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True)
class Readings:
    values: np.ndarray
    """NaN where the file has a row without a value."""
    lines: np.ndarray
    starts: np.ndarray
    """Seconds since 1970 on the site's wall clock; for given days, since the start of the first."""
    durations: np.ndarray
    step: int
    has_year: bool = False
    is_stamped: bool = False
    is_counted: bool = False
    """The values are what a register counted in each interval."""

    @property
    def ends(self) -> np.ndarray:
        return self.starts + self.durations

    def only(self, kept: np.ndarray) -> "Readings":
        values, lines, starts, durations = (
            each[kept] for each in (self.values, self.lines, self.starts, self.durations)
        )
        return replace(self, values=values, lines=lines, starts=starts, durations=durations)
