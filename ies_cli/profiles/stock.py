"""The buildings of one case: their simulated demands, and what each scheme on offer saves them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.loading.source import CheckedCase
from ies_cli.components.building.description import Description
from ies_cli.components.building.schema import Building
from ies_cli.components.retrofit.choices import EnvelopeChoice, envelope_choices
from ies_cli.errors import Fault, InputError, KeyPath
from ies_cli.physics.buildings.fabric import Fabric, fabric_of, transmission, upgraded
from ies_cli.physics.buildings.simulation import Simulated, Variants, is_too_exposed, simulate
from ies_cli.physics.weather import Weather
from ies_cli.profiles.saving import Saving
from ies_cli.profiles.scheme_table import table_shares
from ies_cli.readers.tables.reader import TableReader
from ies_cli.readers.totals import monthly_scaling

BALANCE_CELSIUS = 18
_PLAUSIBLE_FACTOR = 3


class Stock:
    """Demands and savings are in kW, for the whole `count`."""

    def __init__(
        self, checked: CheckedCase, calendar: Calendar, tables: TableReader, weather: Callable[[], Weather]
    ) -> None:
        self.case, self.calendar, self.tables, self.weather = checked.case, calendar, tables, weather
        self.faults: list[Fault] = []
        self.warnings: list[Fault] = []
        self.demands: dict[KeyPath, np.ndarray] = {}
        self.end_uses: dict[str, dict[str, np.ndarray]] = {}
        spoilt = {fault.path[:2] for fault in checked.faults}
        self.buildings = {n: b for n, b in sorted(self.case.buildings.items()) if ("buildings", n) not in spoilt}
        self.choices = [choice for choice in envelope_choices(self.case) if ("envelopes", choice.name) not in spoilt]
        self._simulated: dict[str, Simulated] = {}
        self._factors: dict[tuple[str, str], float | np.ndarray] = {}

    def simulate(self, known: dict[str, Simulated]) -> None:
        """`known` holds the last case's simulations, and is left holding this one's."""
        variants = self._variants()
        keys = {name: self._key(*each) for name, each in variants.items()}
        for stale in known.keys() - keys.values():
            del known[stale]
        if batch := {key: variants[name] for name, key in keys.items() if key not in known}:
            with self._faults_at(("buildings", next(iter(variants)), "use")):
                if self.calendar.given_days:
                    raise InputError("a described building needs a calendar; use time.typical_days, not time.days")
                known.update(zip(batch, simulate(list(batch.values()), self.weather(), self.calendar), strict=True))
        for name, key in keys.items():
            if key in known:
                self._simulated[name] = known[key]
                self._add_demands(name, self.buildings[name], known[key])

    def savings(self, demands: dict[KeyPath, np.ndarray]) -> dict[tuple[str, str], Saving]:
        """By building and carrier. `demands` are the metered and the simulated ones."""
        savings = {}
        for choice in self.choices:
            results = choice.envelope.results
            with self._faults_at(("envelopes", choice.name, "results" if results else "degree_days")):
                table = results and table_shares(results, choice.envelope, choice.options.values(), self.tables)
                for name in choice.buildings:
                    for carrier in self.buildings[name].carriers if name in self.buildings else ():
                        if (demand := demands.get(("buildings", name, "demand", carrier))) is None:
                            continue
                        if table:
                            saving = Saving.of_shares(table[carrier], demand) if carrier in table else None
                        elif self.buildings[name].use:
                            saving = self._by_model(name, carrier, demand)
                        else:
                            saving = self._by_degree_days(name, choice, demand) if carrier == "heat" else None
                        if saving:
                            savings[name, carrier] = saving
        return savings

    def _variants(self) -> dict[str, Variants]:
        modelled = {name: each for each in self.choices if not each.envelope.results for name in each.buildings}
        variants: dict[str, Variants] = {}
        for name, building in self.buildings.items():
            if not (building.use and building.floor_area):
                continue
            after = _fabrics(building, modelled[name]) if name in modelled else []
            if is_too_exposed(each := (building, (fabric_of(building), *after))):
                message = "is too small for the heat that its walls, roof and floor conduct; check areas and U-values"
                self.faults.append(Fault(message, ("buildings", name, "floor_area")))
            else:
                variants[name] = each
        return variants

    def _key(self, building: Description, fabrics: tuple[Fabric, ...]) -> str:
        description = [getattr(building, key) for key in Description.model_fields]
        return repr((description, fabrics, self.case.site, self.calendar))

    def _add_demands(self, name: str, building: Building, simulated: Simulated) -> None:
        self.end_uses[name] = {}
        for carrier in building.simulated_carriers:
            parts = _parts(building, simulated, carrier)
            demand = np.sum(list(parts.values()), axis=0)
            factor, even = (building.count * each for each in self._to_bills(name, carrier, demand))
            self._factors[name, carrier] = factor
            self.demands["buildings", name, "demand", carrier] = demand * factor + even
            self.end_uses[name] |= {end_use: values * factor + even / len(parts) for end_use, values in parts.items()}
        weather = self.weather()
        if building.cooling and building.cooling.humidity < 1 and weather.humidity is None:
            message = f"cooling leaves out dehumidification: {weather.lacks['humidity']}"
            self.warnings.append(Fault(message, ("site", "weather")))

    def _to_bills(self, name: str, carrier: str, demand: np.ndarray) -> tuple[float | np.ndarray, float | np.ndarray]:
        """A factor, and kW to add."""
        building, total = self.buildings[name], self.calendar.annual_total(demand)
        if (months := building.monthly_totals.get(carrier)) is None:
            return self._to_bill(
                building.annual_total.get(carrier), total, ("buildings", name, "annual_total", carrier)
            ), 0
        path, notes = ("buildings", name, "monthly_totals", carrier), list[str]()
        self._to_bill(sum(months), total, path)
        scaling = monthly_scaling(demand, months, self.calendar, notes)
        self.warnings += [Fault(f"the thermal model {note}", path) for note in notes]
        return scaling

    def _to_bill(self, bill: float | None, total: float, path: KeyPath) -> float:
        if bill is None or bill == total:
            return 1
        if not total:
            message = f"the thermal model gives no {path[-1]} at all to scale; check the set points and seasons"
            self.faults.append(Fault(message, path))
            return 1
        if bill and not 1 / _PLAUSIBLE_FACTOR <= bill / total <= _PLAUSIBLE_FACTOR:
            message = f"is {bill / total:.2g} times the model's {total:,.0f} kWh; check that it is kWh for one building"
            self.warnings.append(Fault(message, path))
        return bill / total

    def _by_model(self, name: str, carrier: str, demand: np.ndarray) -> Saving | None:
        simulated = self._simulated.get(name)
        if simulated is None or carrier not in simulated.savings:
            return None
        if (name, carrier) in self._factors:
            return Saving(simulated.savings[carrier], self._factors[name, carrier])
        # The model's hours are not the meter's, so only the year's share carries over.
        total = np.sum(list(_parts(self.buildings[name], simulated, carrier).values()))
        saved = simulated.savings[carrier].sum(axis=(1, 2), dtype=float)
        return Saving.of_shares(saved / total, demand) if total else None

    def _by_degree_days(self, name: str, choice: EnvelopeChoice, demand: np.ndarray) -> Saving | None:
        """Eq. 6 of Jing et al. 2020: the envelope loses 24 h x degree days x the sum of U x area."""
        building = self.buildings[name]
        kwh_per_conductance = 24 * (choice.envelope.degree_days or self._degree_days()) / 1000 * building.count
        before = kwh_per_conductance * transmission(building, fabric_of(building))
        after = kwh_per_conductance * np.array([transmission(building, each) for each in _fabrics(building, choice)])
        metered = self.calendar.annual_total(demand)
        if before > metered:
            message = (
                f"is {metered:,.0f} kWh a year, but by degree days the envelope alone loses {before:,.0f}; "
                "the savings are reduced in proportion"
            )
            self.warnings.append(Fault(message, ("buildings", name, "demand", "heat")))
        return Saving.of_shares((before - after) / max(before, metered), demand) if metered else None

    def _degree_days(self) -> float:
        if self.case.site.weather is None:
            raise InputError("is missing; metered buildings need it, or site.weather, to estimate their savings")
        daily = self.weather().temperature.reshape(-1, 24).mean(axis=1)
        return float(np.maximum(BALANCE_CELSIUS - daily, 0).sum())

    @contextmanager
    def _faults_at(self, path: KeyPath) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += [replace(fault, path=fault.path or path) for fault in error.faults]


def _fabrics(building: Description, choice: EnvelopeChoice) -> list[Fabric]:
    return [upgraded(fabric_of(building), choice.envelope, scheme) for scheme in choice.options.values()]


def _parts(building: Description, simulated: Simulated, carrier: str) -> dict[str, np.ndarray]:
    return {name: simulated.end_uses[name] for name, to in building.end_uses.items() if to == carrier}
