"""A building's schedules, hour by hour through the year."""

from collections.abc import Mapping

import numpy as np

from ies_cli.case.series.season import dates_in
from ies_cli.components.building.description import Description
from ies_cli.components.building.services import Week
from ies_cli.components.building.uses import Days
from ies_cli.physics.buildings.outdoors import Outdoors

Shifts = Mapping[int, float]
"""By the hours that a building's day runs late, the share of the `count` whose day does."""
WEEKDAY, SATURDAY, SUNDAY, VACATION = range(4)
_ALWAYS: Days = ({0: 1}, {0: 1})


class Schedules:
    def __init__(self, building: Description, outdoors: Outdoors, shifts: Shifts) -> None:
        self.shifts, year = shifts, outdoors.calendar.year
        self.kinds = np.maximum(outdoors.weekday - 4, WEEKDAY)
        if building.vacation:
            self.kinds[outdoors.on_dates(dates_in(year, building.vacation)) & (self.kinds == WEEKDAY)] = VACATION
        if building.holidays is True:
            self.kinds[outdoors.calendar.is_holiday] = SUNDAY
        elif building.holidays:
            self.kinds[outdoors.on_dates(dates_in(year, building.holidays))] = SUNDAY

    def as_written(self, schedule: float | Week | None, by_use: Days = _ALWAYS) -> np.ndarray:
        if schedule is None:
            weekday, weekend = ([day[max(at for at in day if at <= hour)] for hour in range(24)] for day in by_use)
            days = [weekday, weekend, weekend, weekend]
        elif isinstance(schedule, Week):
            weekend = schedule.weekend or schedule.weekday
            days = [schedule.weekday, schedule.saturday or weekend, weekend, schedule.vacation or weekend]
        else:
            days = [[schedule] * 24] * 4
        return np.array(days, float)[self.kinds].ravel()

    def shifted(self, hourly: np.ndarray) -> np.ndarray:
        """The mean over the buildings that one description stands for."""
        return sum((share * np.roll(hourly, hours) for hours, share in self.shifts.items()), np.zeros(len(hourly)))

    def __call__(self, schedule: float | Week | None, by_use: Days = _ALWAYS) -> np.ndarray:
        return self.shifted(self.as_written(schedule, by_use))
