"""The days on which a plan is made, and what each stands for."""

from dataclasses import dataclass, field

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.profiles.year import Profile


@dataclass(frozen=True)
class Days:
    names: list[str]
    picked: np.ndarray
    """For each day, its position in the calendar."""
    weights: np.ndarray
    stands_in: np.ndarray | None = None
    """For each date of the year, the day that stands for it. None for given days."""
    in_order: bool = False
    """One day follows on the other, as against each wrapping round on itself."""
    adjusted: dict[Profile, np.ndarray] = field(default_factory=dict)

    def values(self, profile: Profile) -> np.ndarray:
        if profile in self.adjusted:
            return self.adjusted[profile]
        return profile.values[self.picked] if len(profile.values) > 1 else profile.values


def given_days(calendar: Calendar) -> Days:
    names = [name for name, _ in calendar.given_days]
    order = np.argsort(names)
    return Days(sorted(names), order, calendar.day_weights[order])


def whole_year(calendar: Calendar) -> Days:
    every = np.arange(calendar.shape[0])
    return Days(list(calendar.dates.strftime("%Y-%m-%d")), every, calendar.day_weights, every, in_order=True)
