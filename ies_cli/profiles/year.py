"""Every series of a case, laid out on its calendar and checked."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.loading.branches import Scenario
from ies_cli.case.loading.source import CheckedCase, Source, check_case
from ies_cli.case.schema import Case
from ies_cli.case.series.file import FileSeries
from ies_cli.case.series.forms import DEMAND, ByDay, Daily, Operating, Series, Sum, TimeOfUse, operating_data
from ies_cli.case.series.weather import FLUID_BELOW_SUPPLY, HeatPumpSeries, SolarThermalSeries
from ies_cli.components import registry
from ies_cli.errors import Fault, InputError, KeyPath, dotted
from ies_cli.formatting import clock_time
from ies_cli.profiles import patterns
from ies_cli.profiles.buildings.saving import Saving
from ies_cli.profiles.clustered import branch_profiles, clustered_path
from ies_cli.profiles.sums import follows_rules, summed, terms_of
from ies_cli.readers.tables.reader import TableReader

if TYPE_CHECKING:
    from ies_cli.physics.weather import Weather
    from ies_cli.profiles.buildings.bills import Fit
    from ies_cli.profiles.buildings.stock import Known


# The threads of a study share a reader.
_READING = threading.RLock()


@dataclass(frozen=True, eq=False)
class Profile:
    values: np.ndarray
    """Days by steps, with length 1 along an axis on which nothing changes."""
    mark: Operating
    follows_rules: bool = False
    """It comes from time-of-use rules, so days of different patterns must not stand for each other."""


@dataclass(frozen=True)
class Year:
    calendar: Calendar
    base: dict[KeyPath, Profile]
    scenarios: list[Scenario]
    replacements: list[dict[KeyPath, Profile]]
    """For each scenario, the series that it sets."""
    warnings: list[Fault]
    hashes: dict[str, str]
    savings: dict[tuple[str, str], Saving] = field(default_factory=dict)
    """By building and carrier, what each envelope scheme on offer saves."""
    end_uses: dict[str, dict[str, np.ndarray]] = field(default_factory=dict)
    """By described building, the kW of which its simulated demands are made up."""
    fits: dict[str, "Fit"] = field(default_factory=dict)
    """By the same, what ties it to its bills."""
    windows: dict[KeyPath, Profile] = field(default_factory=dict)
    """By charge of a tariff, the share of each step that counts towards it; by fleet, the days on which it comes."""

    stays: dict[str, np.ndarray] = field(default_factory=dict)
    """By fleet; scenario (or 1) by day by vehicle: the hour of arrival, the hours of the stay, and the charge."""

    def profile(self, path: KeyPath, scenario: int) -> tuple[Profile, float]:
        """A series as one scenario has it, and the factor on it."""
        return self.replacements[scenario].get(path, self.base[path]), self.scenarios[scenario].factors.get(path, 1.0)

    def scaled(self, paths: Iterable[KeyPath], factor: float) -> "Year":
        """With one more factor on some series, in every scenario."""
        own = dict.fromkeys(paths, factor)
        return replace(self, scenarios=[each.scaled(own) for each in self.scenarios])

    def demands_for(self, carrier: str) -> list[KeyPath]:
        return [path for path in self.base if path[::2] == ("buildings", "demand") and path[3] == carrier]

    def add_window(self, path: KeyPath, shares: np.ndarray) -> None:
        """Days that differ in a window never stand for each other."""
        self.windows[path] = Profile(_without_repeats(shares), Operating("ratio"), follows_rules=True)

    def calibrations(self) -> dict[str, dict[str, Any]]:
        """By building, what was adjusted and how well it fits."""
        return {name: fit.calibration.figures() for name, fit in self.fits.items() if fit.calibration}

    def all_profiles(self) -> dict[Profile, KeyPath]:
        return {profile: path for group in (self.base, *self.replacements) for path, profile in group.items()}


@dataclass
class YearReader:
    """Reads the series of a case. It remembers them, so that the points of a study read each file once."""

    _tables: dict[object, TableReader] = field(default_factory=dict)
    _weather: dict[str, "Weather"] = field(default_factory=dict)
    _profiles: dict[object, tuple[Profile, list[str]]] = field(default_factory=dict)
    _known: "Known | None" = None
    _as_written: tuple[Source, Calendar, dict[str, "Fit"]] | None = None

    def __reduce__(self) -> tuple:
        """A worker is sent the inputs, and reads nothing."""
        return YearReader, ()

    def read(self, checked: CheckedCase) -> Year:
        """Raises with the faults of the case itself too, so that all are reported at once."""
        with _READING:
            return self._read(checked)

    def _read(self, checked: CheckedCase) -> Year:
        case = checked.case
        if any(fault.path[:1] == ("time",) for fault in checked.faults):
            raise InputError(*checked.source.place(checked.faults))
        folder = checked.source.path.parent
        tables = self._tables.setdefault((folder, case.currency), TableReader(folder, case.currency))
        series = {path: (spec, mark) for path, spec, mark in operating_data(case)}
        days = tuple((case.time.days or {}).items())
        year = case.time.year or (None if days else _stamped_year(series, tables)) or Calendar.year
        calendar = Calendar(case.time.step_hours, year, days, case.site.timezone, tuple(case.time.holidays))
        faults, warnings = list(checked.faults), list(checked.doubts)

        def load(path: KeyPath, spec: Series, origin: KeyPath) -> Iterator[tuple[KeyPath, Profile]]:
            if any(fault.path[: len(path)] == path for fault in checked.faults):
                return
            mark = series[path][1] if path in series else DEMAND
            count, spec = _count(case, path, mark), _at_its_level(spec, case, path)
            key = (repr(spec), mark, count, calendar, id(tables), repr(case.site))
            try:
                if key not in self._profiles:
                    one, notes = self._profile(spec, mark, calendar, tables, checked)
                    self._profiles[key] = replace(one, values=one.values * count), notes
                profile, notes = self._profiles[key]
                warnings.extend(Fault(note, origin) for note in notes)
                yield path, profile
            except InputError as error:
                faults.extend(replace(fault, path=fault.path or origin) for fault in error.faults)

        def history(mark: Operating, spec: Series, whole_year: Calendar) -> np.ndarray:
            return self._profile(spec, mark, whole_year, tables, checked)[0].values

        base = dict(pair for path, (spec, _) in series.items() for pair in load(path, spec, path))
        replacements = [
            dict(pair for path, spec in scenario.series.items() for pair in load(path, spec, scenario.origins[path]))
            for scenario in checked.scenarios
        ]
        scenarios = checked.scenarios
        for name, clustered in sorted(case.uncertainty.clustered.items()):
            origin: KeyPath = ("uncertainty", "clustered", name)
            try:
                path = clustered_path(clustered, series, scenarios)
                own, mark = series[path]
                paths = [path, *_of_vintages(path, series, checked)]
                chances, profiles = branch_profiles(clustered, own, calendar, partial(history, mark))
            except InputError as error:
                faults += [replace(fault, path=origin) for fault in error.faults] if not checked.faults else []
                continue
            branches = [Profile(_without_repeats(values * _count(case, path, mark)), mark) for values in profiles]
            replacements = [earlier | dict.fromkeys(paths, branch) for earlier in replacements for branch in branches]
            scenarios = [
                earlier.followed_by(f"{name}={number}", chance, earlier.origins | dict.fromkeys(paths, origin))
                for earlier in scenarios
                for number, chance in enumerate(chances, start=1)
            ]
        result = Year(calendar, base, scenarios, replacements, warnings, dict(checked.source.hashes))
        if case.envelopes or any(building.use for building in case.buildings.values()):
            faults += self._add_buildings(result, checked, tables)
        hashes = result.hashes
        hashes |= tables.hashes
        for add_to_year in registry.hooks("series.add_to_year"):
            faults += add_to_year(result, checked)
        if weather := self._weather.get(repr(case.site)):
            hashes |= weather.hashes
            warnings += [Fault(note, ("site", "weather")) for note in weather.notes]
        faults += _range_faults(result)
        faults = faults or [fault for found in registry.hooks("series.faults") for fault in found(case, result)]
        if faults:
            raise InputError(*checked.source.place(faults))
        warnings[:] = checked.source.place(warnings)
        return result

    def _add_buildings(self, year: Year, checked: CheckedCase, tables: TableReader) -> list[Fault]:
        from ies_cli.profiles.buildings.schemes import savings_of
        from ies_cli.profiles.buildings.stock import Known, Stock

        self._known = self._known or Known()
        kept = self._fits_as_written(checked, year.calendar)
        stock = Stock(checked, year.calendar, lambda: self._load_weather(checked))
        metered = {path: each.values for path, each in year.base.items()}
        stock.simulate(metered, self._known, kept)
        year.base.update({path: Profile(_without_repeats(values), DEMAND) for path, values in stock.demands.items()})
        year.savings.update(savings_of(stock, {path: each.values for path, each in year.base.items()}, tables))
        year.end_uses.update(stock.end_uses)
        year.fits.update(stock.fits)
        year.warnings.extend(stock.warnings)
        return stock.faults

    def _fits_as_written(self, checked: CheckedCase, calendar: Calendar) -> dict[str, "Fit"]:
        """Outside a pathway, a total without a calibration is what the building needs, whatever else changes."""
        source, buildings = checked.source, checked.case.buildings
        names = [name for name, each in buildings.items() if each.calibrate or source.factors is not None]
        if not (names and (written := source.as_written)):
            return {}
        if not (self._as_written and self._as_written[0] is written and self._as_written[1] == calendar):
            self._as_written = written, calendar, {}
            # It may be whole only with what is varied.
            with suppress(InputError):
                alike = replace(written, data=written.data | {"time": source.data.get("time", {})})
                self._as_written = written, calendar, self._read(check_case(alike)).fits
        return {name: fit for name, fit in self._as_written[2].items() if name in names}

    def _profile(
        self, spec: Series, mark: Operating, calendar: Calendar, tables: TableReader, checked: CheckedCase
    ) -> tuple[Profile, list[str]]:
        notes: list[str] = []
        if isinstance(spec, int | float):
            values = np.full((1, 1), float(spec))
        elif isinstance(spec, Daily):
            values = patterns.daily(spec, calendar)
        elif isinstance(spec, ByDay):
            values = patterns.by_day(spec, calendar)
        elif isinstance(spec, TimeOfUse):
            values = patterns.time_of_use(spec, calendar)
        elif isinstance(spec, FileSeries):
            values, notes = tables.read(spec, mark.quantity, calendar, partial(self._longitude, checked))
        elif isinstance(spec, Sum):

            def values_of(term: Series) -> np.ndarray:
                profile, own = self._profile(term, mark, calendar, tables, checked)
                notes.extend(own)
                return profile.values

            values = summed(spec, mark, calendar, values_of, notes)
        else:
            from ies_cli.profiles.weather import weather_series

            values = weather_series(spec, self._load_weather(checked), calendar)
        return Profile(_without_repeats(values), mark, follows_rules(spec)), notes

    def _longitude(self, checked: CheckedCase) -> float | None:
        # Faulty weather is reported by what needs it.
        with suppress(InputError):
            return self._load_weather(checked).place.longitude if checked.case.site.weather else None
        return None

    def _load_weather(self, checked: CheckedCase) -> "Weather":
        from ies_cli.profiles.weather import load_weather

        site = checked.case.site
        if earlier := [fault for fault in checked.faults if fault.path[:1] == ("site",)]:
            raise InputError(*earlier)
        if repr(site) not in self._weather:
            try:
                self._weather[repr(site)] = load_weather(site, checked.source.path.parent)
            except InputError as error:
                path = ("site", "weather") if site.weather else ()
                raise InputError(*(replace(fault, path=path) for fault in error.faults)) from None
        return self._weather[repr(site)]


def _of_vintages(path: KeyPath, series: dict[KeyPath, tuple[Series, Operating]], checked: CheckedCase) -> list[KeyPath]:
    """In a pathway, the same series of a technology's older plant."""
    older = (own for own, name in checked.source.vintages.items() if path[:2] == ("technologies", name))
    paths: list[KeyPath] = [("technologies", own, *path[2:]) for own in older]
    if any(series.get(each) != series[path] for each in paths):
        raise InputError(f"{dotted(path)} differs by the year of building, so it cannot be clustered")
    return paths


def _at_its_level(spec: Series, case: Case, path: KeyPath) -> Series:
    """A COP or a collector that gives no temperature goes by the carrier that its plant, or its mode, feeds."""
    if not (path[0] == "technologies" and path[-1] in ("efficiency", "availability")):
        return spec
    level = case.carriers.get(case.technologies[str(path[1])].gives.get((*path[2:-1], "output"), ""))
    if level is None or level.temperature is None:
        return spec
    if isinstance(spec, HeatPumpSeries) and spec.heat_pump.supply_temperature is None:
        return HeatPumpSeries(heat_pump=spec.heat_pump.model_copy(update={"supply_temperature": level.temperature}))
    if isinstance(spec, SolarThermalSeries) and spec.solar_thermal.fluid_temperature is None:
        implied = {"fluid_temperature": level.temperature - FLUID_BELOW_SUPPLY}
        return SolarThermalSeries(solar_thermal=spec.solar_thermal.model_copy(update=implied))
    return spec


def _count(case: Case, path: KeyPath, mark: Operating) -> int:
    """A demand is written for one building, and holds for `count` of them."""
    return case.buildings[str(path[1])].count if mark == DEMAND and path[0] == "buildings" else 1


def _without_repeats(values: np.ndarray) -> np.ndarray:
    return values[:1] if (values == values[0]).all() else values


def _stamped_year(series: dict[KeyPath, tuple[Series, Operating]], tables: TableReader) -> int | None:
    terms = [(term, mark) for spec, mark in series.values() for term in terms_of(spec)]
    for spec, mark in sorted(terms, key=lambda pair: pair[1].quantity != "power"):
        # A file that cannot be read is reported when its series is.
        with suppress(InputError):
            if isinstance(spec, FileSeries) and mark.quantity != "ratio" and (year := tables.stamped_year(spec)):
                return year
    return None


def _when(calendar: Calendar, shape: tuple[int, ...], position: int) -> str:
    day, step = np.unravel_index(position, shape)
    name = calendar.given_days[day][0] if calendar.given_days else f"{calendar.dates[day]:%d %B}"
    return f" on {name}" * (shape[0] > 1) + f" at {clock_time(step * calendar.step_hours)}" * (shape[1] > 1)


def _out_of_range(profile: Profile, factor: float, calendar: Calendar) -> str | None:
    values, mark = profile.values * factor, profile.mark
    low = values <= mark.low if mark.above_low else values < mark.low
    if not (wrong := low | (values > mark.high)).any():
        return None
    position = int(wrong.argmax())
    value = values.flat[position]
    least = f"{'above' if mark.above_low else 'at least'} {mark.low:g}"
    limit = least if low.flat[position] else f"at most {mark.high:g}"
    hint = f"; for {value:g}% write {value / 100:g}" if mark.high == 1 and 2 <= value <= 100 else ""
    return f"must be {limit}, but is {value:g}{_when(calendar, values.shape, position)}{hint}"


def _range_faults(year: Year) -> list[Fault]:
    faults = {}
    for path, profile in year.base.items():
        if message := _out_of_range(profile, 1, year.calendar):
            faults[path] = Fault(message, path)
    for index, scenario in enumerate(year.scenarios):
        for path, origin in ({path: path for path in scenario.factors} | scenario.origins).items():
            sound = path in year.base and path not in faults
            if sound and (message := _out_of_range(*year.profile(path, index), year.calendar)):
                faults[path] = Fault(message if origin == path else f"{dotted(path)} {message}", origin)
    return list(faults.values())
