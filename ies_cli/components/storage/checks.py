"""Rules that join the keys of a store with others."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.components.renewable.schema import Renewable
from ies_cli.components.storage.schema import Storage
from ies_cli.errors import Fault


def faults(case: Case) -> Iterator[Fault]:
    for name, store in case.of_type(Storage).items():
        path = ("technologies", name)
        if store.max_cycles and store.lifetime is None:
            yield Fault("needs a lifetime to spread them over", (*path, "max_cycles"))
        for other, part in case.of_type(Renewable).items() if store.charge_from == "surplus" else ():
            if part.output == store.carrier and part.capacity.max != part.capacity.existing:
                message = f"surplus needs renewables of a given size; give {other} one, as in capacity: 100"
                yield Fault(message, (*path, "charge_from"))
        if store.cycle == "year" and case.time.days:
            yield Fault("needs a calendar, and time.days has none; use typical_days", (*path, "cycle"))


def refusals(case: Case, study: str) -> Iterator[Fault]:
    for name, store in case.of_type(Storage).items():
        if study == "sampled" and store.cycle == "year":
            yield Fault("needs a calendar", ("technologies", name, "cycle"))
