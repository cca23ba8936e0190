"""First-order Markov chains for the typical days (Ghaemi, Tran and Smith), with the data's own distributions."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from ies_cli.aggregation.days import Days
from ies_cli.errors import KeyPath
from ies_cli.profiles.year import Year


class Chain:
    """For one series and one cluster. A step goes to a random day in the same state, and on to its next value."""

    def __init__(self, days: np.ndarray, states: int) -> None:
        self.days, self.order = days, np.argsort(days, axis=0, kind="stable")
        # Equal values share a state, and a state has two days or more, or the chain would only copy days.
        states = max(1, min(states, len(days) // 2))
        below = np.stack([np.searchsorted(np.sort(hour), hour) for hour in days.T], axis=1)
        state = below * states // len(days)
        self.first = np.stack([np.searchsorted(np.sort(hour), hour) for hour in state.T], axis=1)
        self.count = np.stack([np.bincount(hour)[hour] for hour in state.T], axis=1)

    def draw(self, random: np.random.Generator, samples: int) -> np.ndarray:
        day, drawn = random.integers(len(self.days), size=samples), np.empty((samples, self.days.shape[1]))
        for hour in range(self.days.shape[1]):
            drawn[:, hour] = self.days[day, hour]
            day = self.order[self.first[day, hour] + random.integers(self.count[day, hour]), hour]
        return drawn


def varying(year: Year) -> list[KeyPath]:
    """The demands and availabilities that differ from day to day, other than by a timetable."""
    return [
        path
        for path, profile in sorted(year.base.items(), key=lambda pair: str(pair[0]))
        if ((path[0] == "buildings" and path[2] == "demand") or path[-1] == "availability")
        and len(profile.values) > 1
        and not profile.follows_rules
    ]


def fit_chains(
    year: Year, days: Days, states: int, more: Sequence[Mapping[KeyPath, np.ndarray]] = ()
) -> dict[KeyPath, list[Chain]]:
    """The days of a further year are paired with the most similar of the first, so the clusters keep their weights."""
    assert days.stands_in is not None
    years = {path: [year.base[path].values] for path in varying(year)}
    for other in more:
        distance = sum(
            cdist(years[path][0], new, "sqeuclidean") / (years[path][0].var() or 1) for path, new in other.items()
        )
        for path, new in other.items():
            years[path].append(new[linear_sum_assignment(distance)[1]])
    return {
        path: [Chain(np.vstack([one[days.stands_in == c] for one in each]), states) for c in range(len(days.names))]
        for path, each in years.items()
    }
