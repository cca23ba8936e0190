"""What each scheme of an envelope saves each building: by a table, by the thermal model, or by degree days."""

from collections.abc import Mapping

import numpy as np

from ies_cli.components.retrofit.choices import EnvelopeChoice
from ies_cli.errors import Fault, InputError, KeyPath
from ies_cli.physics.buildings.fabric import fabric_of, transmission, upgraded
from ies_cli.physics.climate import heating_degree_days
from ies_cli.profiles.buildings.saving import Saving
from ies_cli.profiles.buildings.scheme_table import table_shares
from ies_cli.profiles.buildings.stock import Stock
from ies_cli.readers.tables.reader import TableReader


def savings_of(
    stock: Stock, demands: Mapping[KeyPath, np.ndarray], tables: TableReader
) -> dict[tuple[str, str], Saving]:
    """By building and carrier, in kW for the whole `count`. `demands` are the metered and the simulated ones."""
    savings = {}
    for choice in stock.choices:
        results = choice.envelope.results
        with stock.faults_at(("envelopes", choice.name, "results" if results else "degree_days")):
            table = results and table_shares(results, choice.envelope, choice.options.values(), tables)
            for name in choice.buildings:
                for carrier in stock.buildings[name].carriers if name in stock.buildings else ():
                    if (demand := demands.get(("buildings", name, "demand", carrier))) is None:
                        continue
                    if table:
                        saving = Saving.of_shares(table[carrier], demand) if carrier in table else None
                    elif stock.buildings[name].use:
                        saving = _by_model(stock, name, carrier, demand)
                    else:
                        saving = _by_degree_days(stock, name, choice, demand) if carrier == "heat" else None
                    if saving:
                        savings[name, carrier] = saving
    return savings


def _by_model(stock: Stock, name: str, carrier: str, demand: np.ndarray) -> Saving | None:
    simulated, building = stock.simulated.get(name), stock.buildings[name]
    if simulated is None or carrier not in simulated.savings:
        return None
    fit, saved = stock.fits[name], simulated.savings[carrier]
    if carrier in fit.scaling:
        return Saving(saved, building.count * fit.scaling[carrier][0])
    # The model's hours are not the meter's, so only the year's share carries over; once calibrated, each month's.
    calendar, modelled = stock.calendar, simulated.by_carrier(building)[carrier]
    if not modelled.any():
        return None
    if not fit.calibration:
        return Saving.of_shares(saved.sum(axis=(1, 2), dtype=float) / modelled.sum(), demand)
    whole = calendar.monthly_totals(modelled)
    shares = np.array([calendar.monthly_totals(each) for each in saved]) / np.maximum(whole, 0.01 * whole.mean())
    return Saving(shares[:, calendar.months, None] * demand)


def _by_degree_days(stock: Stock, name: str, choice: EnvelopeChoice, demand: np.ndarray) -> Saving | None:
    """Eq. 6 of Jing et al. 2020: the envelope loses 24 h x degree days x the sum of U x area."""
    building = stock.buildings[name]
    kwh_per_conductance = 24 * (choice.envelope.degree_days or _degree_days(stock)) / 1000 * building.count
    fabrics = [upgraded(fabric_of(building), choice.envelope, scheme) for scheme in choice.options.values()]
    before = kwh_per_conductance * transmission(building, fabric_of(building))
    after = kwh_per_conductance * np.array([transmission(building, each) for each in fabrics])
    metered = stock.calendar.annual_total(demand)
    if before > metered:
        message = (
            f"is {metered:,.0f} kWh a year, but by degree days the envelope alone loses {before:,.0f}; "
            "the savings are reduced in proportion"
        )
        stock.warnings.append(Fault(message, ("buildings", name, "demand", "heat")))
    return Saving.of_shares((before - after) / max(before, metered), demand) if metered else None


def _degree_days(stock: Stock) -> float:
    if stock.case.site.weather is None:
        raise InputError("is missing; metered buildings need it, or site.weather, to estimate their savings")
    return heating_degree_days(stock.weather().temperature)
