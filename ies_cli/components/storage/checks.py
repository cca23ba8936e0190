"""Rules that join the keys of a store with others."""

from collections.abc import Iterator
from math import inf

from ies_cli.case.schema import Case
from ies_cli.components.renewable.schema import Renewable
from ies_cli.components.storage.schema import Power, Storage
from ies_cli.errors import Fault, KeyPath


def faults(case: Case) -> Iterator[Fault]:
    for name, store in case.of_type(Storage).items():
        path = ("technologies", name)
        if store.min_soc > store.max_soc:
            yield Fault(f"{store.max_soc:g} is below the min_soc of {store.min_soc:g}", (*path, "max_soc"))
        if store.power:
            yield from _power_faults(store, store.power, (*path, "power"))
        if store.max_cycles and store.lifetime is None:
            yield Fault("needs a lifetime to spread them over", (*path, "max_cycles"))
        for other, part in case.of_type(Renewable).items() if store.charge_from == "surplus" else ():
            if part.output == store.carrier and part.capacity.max != part.capacity.existing:
                message = f"surplus needs renewables of a given size; give {other} one, as in capacity: 100"
                yield Fault(message, (*path, "charge_from"))
        if store.cycle == "year" and case.time.days:
            yield Fault("needs a calendar, and time.days has none; use typical_days", (*path, "cycle"))


def _power_faults(store: Storage, power: Power, path: KeyPath) -> Iterator[Fault]:
    if power.capex and store.lifetime is None:
        yield Fault("needs the store to have a lifetime; add for example lifetime: 15", (*path, "capex"))
    size, most_kw = store.capacity, inf if power.max is None else power.max
    least_kwh, most_kwh = max(size.existing, size.min), inf if size.max is None else size.max
    if power.existing > most_kw:
        yield Fault(f"{most_kw:g} is below the existing {power.existing:g}; max is the total", (*path, "max"))
    elif power.max_hours and power.min_hours > power.max_hours:
        yield Fault(f"{power.max_hours:g} is below the min_hours of {power.min_hours:g}", (*path, "max_hours"))
    elif power.min_hours * power.existing > most_kwh:
        message = f"the existing {power.existing:g} kW would need more than the greatest capacity, {most_kwh:g} kWh"
        yield Fault(message, (*path, "min_hours"))
    elif power.max_hours and power.max_hours * most_kw < least_kwh:
        message = f"the least capacity, {least_kwh:g} kWh, would need more than the greatest power, {most_kw:g} kW"
        yield Fault(message, (*path, "max_hours"))


def refusals(case: Case, study: str) -> Iterator[Fault]:
    for name, store in case.of_type(Storage).items():
        if study == "sampled" and store.cycle == "year":
            yield Fault("needs a calendar", ("technologies", name, "cycle"))
