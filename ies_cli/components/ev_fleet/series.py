"""When each vehicle comes, how long it stays, and how full it is."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.loading.source import CheckedCase
from ies_cli.case.series import clock
from ies_cli.case.uncertainty import Distribution
from ies_cli.components.ev_fleet.charging_log import read_charging_log
from ies_cli.components.ev_fleet.schema import EvFleet
from ies_cli.errors import Fault, InputError
from ies_cli.profiles.year import Year

LONGEST_STAY = 24 - 1e-6


def add_to_year(year: Year, checked: CheckedCase) -> Iterator[Fault]:
    # Sampled days are drawn from one year of history.
    years = 1 if checked.case.uncertainty.sampled else len(year.scenarios)
    for name, fleet in checked.case.of_type(EvFleet).items():
        path, notes = ("technologies", name), list[str]()
        try:
            year.stays[name] = _draw_stays(fleet, year.calendar, years, checked.source.path.parent, notes, year.hashes)
            year.add_window(path, _days_present(fleet, year.calendar)[:, None] * 1.0)
        except InputError as error:
            yield from (replace(fault, path=path) for fault in error.faults)
        year.warnings.extend(Fault(note, (*path, "log")) for note in notes)


def _draw_stays(
    fleet: EvFleet, calendar: Calendar, scenarios: int, folder: Path, notes: list[str], hashes: dict[str, str]
) -> np.ndarray:
    """Scenario by day by vehicle: the hour of arrival, the hours of the stay, and the charge on arrival."""
    random, shape = np.random.default_rng(fleet.seed), (scenarios, calendar.shape[0], fleet.vehicles)

    def draw(number: float | Distribution | None) -> tuple[np.ndarray, float]:
        """The draws, and their median."""
        if not isinstance(number, Distribution):
            return np.full(shape, number, float), number or 0
        from ies_cli.profiles.distributions import quantiles

        return quantiles(number, random.uniform(1e-9, 1 - 1e-9, shape)), float(quantiles(number, np.array(0.5)))

    if log := fleet.log:
        events, found, hashes[log.file] = read_charging_log(folder, log.file, log.arrival, log.departure, log.energy)
        notes += found
        arrival, stay, energy = np.moveaxis(events[random.integers(len(events), size=shape)], -1, 0)
        soc = fleet.target_soc - energy * fleet.charge_efficiency / fleet.battery
    else:
        (arrival, comes), (departure, leaves), (soc, _) = map(draw, (fleet.arrival, fleet.departure, fleet.arrival_soc))
        stay = departure + 24 * (leaves <= comes) - arrival
    stay = stay * _days_present(fleet, calendar)[:, None]
    return np.stack([arrival % 24, stay.clip(0, LONGEST_STAY), soc.clip(fleet.min_soc, fleet.max_soc)], axis=-1)


def _days_present(fleet: EvFleet, calendar: Calendar) -> np.ndarray:
    if not fleet.weekdays:
        return np.ones(calendar.shape[0], bool)
    if calendar.given_days:
        raise InputError("weekdays need a calendar, and time.days has none")
    return (calendar.dates.weekday + 1).isin(clock.weekday_numbers(fleet.weekdays))
