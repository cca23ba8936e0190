"""Plant that still stands but hardly runs any more, vintage by vintage."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

# Plant is stranded once it gives less than this share of the most that its technology has, for its size.
STRANDED_BELOW = 0.1


class Vintage(NamedTuple):
    """One of a technology at one place, in one period."""

    size: float
    output: float
    """kWh a year."""
    unpaid: float
    was_there: bool
    """None of it was bought on the pathway."""

    @property
    def hours(self) -> float:
        return self.output / self.size


def stranded_of(periods: Sequence[Mapping[str, Vintage]], retired: Sequence[float]) -> list[list[Vintage]]:
    """For each period, those of a technology's vintages that are stranded."""
    best, idle = 0.0, []
    for vintages in periods:
        standing = [each for each in vintages.values() if each.size > 1e-6 and each.output >= 0]
        # What is built for the rare peak or the outage is in reserve, and was never used more.
        idle.append([own for own in standing if own.hours < max(STRANDED_BELOW * best, 1e-6 * own.was_there)])
        best = max([best, *(each.hours for each in standing)])
    # What runs again in the next period only waits.
    for number in reversed(range(len(periods) - 1)):
        if not idle[number + 1] and not retired[number + 1]:
            idle[number] = []
    return idle
