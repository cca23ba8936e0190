"""A year as a table: one row a day, and one column for each thing that can differ between days."""

from dataclasses import dataclass

import numpy as np

from ies_cli.errors import dotted
from ies_cli.profiles.year import Profile, Year

MOST_PATTERNS = 24
"""A series with no more different days than a working day and a day off in each month is a timetable."""
STAY_PARTS = ("arrival", "stay", "charge")


@dataclass(frozen=True)
class History:
    values: np.ndarray
    """Day by variable. NaN where a vehicle does not come; arrivals run on past 24 where they straddle midnight."""
    series: dict[Profile, slice]
    fleets: dict[str, np.ndarray]
    """The columns of each fleet, as scenario by vehicle by part."""
    names: dict[str, np.ndarray]
    """The columns under the names by which their fit is reported."""
    is_timetable: np.ndarray
    """For each column, whether its series may only take whole days that occur."""

    def stays(self, fleet: str, rows: np.ndarray) -> np.ndarray:
        """Scenario by row by vehicle by part, from rows with the columns of the history."""
        stays = np.nan_to_num(rows[:, self.fleets[fleet]]).swapaxes(0, 1)
        stays[..., 0] %= 24
        return stays


def history_of(year: Year) -> History:
    days = year.calendar.shape[0]
    blocks, is_timetable = [np.empty((days, 0))], list[bool]()
    series: dict[Profile, slice] = {}
    fleets: dict[str, np.ndarray] = {}
    names: dict[str, list[int]] = {}

    def add(values: np.ndarray, follows_rules: bool) -> np.ndarray:
        blocks.append(values)
        few = len(np.unique(np.nan_to_num(values), axis=0)) <= MOST_PATTERNS
        is_timetable.extend([follows_rules or few] * values.shape[1])
        return np.arange(len(is_timetable) - values.shape[1], len(is_timetable))

    for group in (year.base, *year.replacements):
        for path in sorted(group, key=dotted):
            if len((profile := group[path]).values) > 1 and profile not in series:
                columns = add(profile.values, profile.follows_rules)
                series[profile] = slice(columns[0], columns[-1] + 1)
                names.setdefault(dotted(path), []).extend(columns)
    for fleet, stays in sorted(year.stays.items()):
        stays = np.broadcast_to(stays, (len(stays), days, *stays.shape[2:]))
        fleets[fleet] = np.array(
            [[add(_as_variables(vehicle), False) for vehicle in scenario.swapaxes(0, 1)] for scenario in stays]
        )
        for position, part in enumerate(STAY_PARTS):
            names[f"technologies.{fleet}.{part}"] = fleets[fleet][..., position].ravel().tolist()
    named = {name: np.array(columns) for name, columns in names.items()}
    return History(np.hstack(blocks), series, fleets, named, np.array(is_timetable, bool))


def _as_variables(stays: np.ndarray) -> np.ndarray:
    comes = stays[:, 1] > 0
    values = np.where(comes[:, None], stays, np.nan)
    if comes.any():
        # 23:30 and 00:30 are an hour apart, so the day is cut where the vehicle is least likely to arrive.
        hours = np.sort(values[comes, 0])
        earliest = hours[np.diff(hours, prepend=hours[-1] - 24).argmax()]
        values[values[:, 0] < earliest, 0] += 24
    return values
