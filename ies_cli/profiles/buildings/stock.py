"""The described buildings of one case: calibrated, simulated, and scaled to their bills."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.loading.source import CheckedCase
from ies_cli.case.series.season import dates_in
from ies_cli.components.building.description import Description
from ies_cli.components.building.schema import Building
from ies_cli.components.retrofit.choices import EnvelopeChoice, envelope_choices
from ies_cli.components.retrofit.envelope import ELEMENTS
from ies_cli.errors import Fault, InputError, KeyPath
from ies_cli.physics.buildings.fabric import Fabric, fabric_of, upgraded
from ies_cli.physics.buildings.outdoors import Outdoors
from ies_cli.physics.buildings.simulation import Simulated, Variants, simulate
from ies_cli.physics.weather import Weather
from ies_cli.profiles.buildings.adjustments import adjusted
from ies_cli.profiles.buildings.bills import Fit, misfits
from ies_cli.profiles.buildings.calibration import Bills, Calibration, calibrate
from ies_cli.profiles.buildings.diversity import shifts_of

Found = TypeVar("Found")


@dataclass
class Known:
    """What the last case needed, so that the points of a study work nothing out twice."""

    simulations: dict[str, Simulated] = field(default_factory=dict)
    calibrations: dict[str, Calibration] = field(default_factory=dict)


class Stock:
    """Demands are in kW, for the whole `count`."""

    def __init__(self, checked: CheckedCase, calendar: Calendar, weather: Callable[[], Weather]) -> None:
        self.case, self.calendar, self.weather = checked.case, calendar, weather
        self.faults: list[Fault] = []
        self.warnings: list[Fault] = []
        self.demands: dict[KeyPath, np.ndarray] = {}
        self.end_uses: dict[str, dict[str, np.ndarray]] = {}
        self.simulated: dict[str, Simulated] = {}
        self.fits: dict[str, Fit] = {}
        spoilt = {fault.path[:2] for fault in checked.faults}
        self.buildings = {n: b for n, b in sorted(self.case.buildings.items()) if ("buildings", n) not in spoilt}
        self.choices = [choice for choice in envelope_choices(self.case) if ("envelopes", choice.name) not in spoilt]
        self._described = {name: each for name, each in self.buildings.items() if each.use and each.floor_area}
        self._shifts = shifts_of(self._described)

    def simulate(self, metered: Mapping[KeyPath, np.ndarray], known: Known, as_written: Mapping[str, Fit]) -> None:
        """Where the bills are those of the case `as_written`, its fit holds, so that a change is not scaled away."""
        if not self._described:
            return
        first, building = next(iter(self._described.items()))
        with self.faults_at(("buildings", first, building.described_by)):
            if self.calendar.given_days:
                raise InputError("a described building needs a calendar; use time.typical_days, not time.days")
            bills = {name: self._bills(name, metered) for name in self._described}
            kept = {name: fit for name, fit in as_written.items() if fit.bills == bills.get(name)}
            found = self._calibrations({name: own for name, own in bills.items() if name not in kept}, known)
            self.fits = {name: kept.get(name) or Fit(own, found.get(name)) for name, own in bills.items()}
            for name in found:
                self.fits[name].warnings += misfits(found[name], name, self.buildings[name])
            self.simulated = self._simulations(known)
            for name, building in self._described.items():
                self._add_demands(name, building)

    @contextmanager
    def faults_at(self, path: KeyPath) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += [replace(fault, path=fault.path or path) for fault in error.faults]

    @cached_property
    def _outdoors(self) -> Outdoors:
        return Outdoors(self.weather(), self.calendar)

    def _bills(self, name: str, metered: Mapping[KeyPath, np.ndarray]) -> Bills:
        building, bills = self.buildings[name], dict(self.buildings[name].bills)
        for carrier in sorted(set(building.end_uses.values())) if building.calibrate else ():
            if (kw := metered.get(("buildings", name, "demand", carrier))) is not None:
                bills[carrier] = tuple((self.calendar.monthly_totals(kw) / building.count).tolist())
        return bills

    def _key(self, name: str, building: Description, *more: object) -> str:
        description = [getattr(building, key) for key in Description.model_fields]
        return repr((description, self._shifts[name], self.case.site, self.calendar, more))

    def _calibrations(self, bills: Mapping[str, Bills], known: Known) -> dict[str, Calibration]:
        asked = {
            name: (building, self._shifts[name], own)
            for name, building in self._described.items()
            if building.calibrate and (own := {key: kwh for key, kwh in bills.get(name, {}).items() if sum(kwh) > 0})
        }
        if not asked:
            return {}
        keys = {
            name: self._key(name, building, building.calibrate, own, list(map(building.on_bill, own)))
            for name, (building, _, own) in asked.items()
        }
        return _recalled(known.calibrations, keys, lambda names: calibrate([asked[n] for n in names], self._outdoors))

    def _simulations(self, known: Known) -> dict[str, Simulated]:
        modelled = {name: each for each in self.choices if not each.envelope.results for name in each.buildings}
        variants = {}
        for name, described in self._described.items():
            calibration, choice = self.fits[name].calibration, modelled.get(name)
            building = adjusted(described, calibration.adjustments) if calibration else described
            after = self._upgraded(name, building, choice) if choice else []
            variants[name] = Variants(building, (fabric_of(building), *after), self._shifts[name])
        keys = {name: self._key(name, each.building, each.fabrics) for name, each in variants.items()}

        def work_out(names: list[str]) -> list[Simulated]:
            return simulate([variants[name] for name in names], self._outdoors, self.calendar.step_hours)

        return _recalled(known.simulations, keys, work_out)

    def _upgraded(self, name: str, building: Building, choice: EnvelopeChoice) -> list[Fabric]:
        """A level that improves the building as described makes it no worse where the bills have found it better."""
        described, found, fabrics = fabric_of(self.buildings[name]), fabric_of(building), []
        for scheme in choice.options.values():
            after = upgraded(found, choice.envelope, scheme)
            idle = [key for key in ELEMENTS if getattr(found, key) < getattr(after, key) <= getattr(described, key)]
            fabrics.append(after._replace(**{key: getattr(found, key) for key in idle}))
            for key in idle:
                message = (
                    f"its bills give the {key} a U-value of {getattr(found, key):.2g}, so a level above that saves no "
                    f"heat; if you know it, give {key}.u_value and leave it out of calibrate"
                )
                self.warnings.append(Fault(message, ("buildings", name)))
        return fabrics

    def _add_demands(self, name: str, building: Building) -> None:
        simulated, fit = self.simulated[name], self.fits[name]
        self.end_uses[name], demands = {}, simulated.by_carrier(building)
        for carrier in building.simulated_carriers:
            if carrier not in fit.scaling:
                with self.faults_at(("buildings", name)):
                    fit.scale(name, building, building.billed_as.get(carrier, carrier), simulated, self.calendar)
            factor, even = (building.count * each for each in fit.scaling.get(carrier, (1, 0)))
            self.demands["buildings", name, "demand", carrier] = demands[carrier] * factor + even
            parts = [end_use for end_use, to in building.end_uses.items() if to == carrier]
            self.end_uses[name] |= {part: simulated.end_uses[part] * factor + even / len(parts) for part in parts}
        self.warnings += [*fit.warnings, *_doubts(name, building, self.weather())]


def _doubts(name: str, building: Building, weather: Weather) -> Iterator[Fault]:
    if building.cooling and building.cooling.humidity < 1 and weather.humidity is None:
        yield Fault(f"cooling leaves out dehumidification: {weather.lacks['humidity']}", ("site", "weather"))
    closed = dates_in(Calendar.year, building.vacation) if building.vacation and weather.place.latitude < 0 else ()
    if (8, 1) in closed and (1, 15) not in closed:
        message = "has the northern summer off, and the site lies south of the equator; give its own dates"
        yield Fault(message, ("buildings", name, "vacation"))


def _recalled(
    known: dict[str, Found], keys: Mapping[str, str], work_out: Callable[[list[str]], list[Found]]
) -> dict[str, Found]:
    """By name. Names with one key are worked out once, and `known` is left holding these alone."""
    for stale in known.keys() - keys.values():
        del known[stale]
    if missing := {key: name for name, key in keys.items() if key not in known}:
        known.update(zip(missing, work_out(list(missing.values())), strict=True))
    return {name: known[key] for name, key in keys.items()}
