"""Rules that join several keys of a tariff."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.errors import Fault

BY_THE_MONTH = ("demand_charge", "demand_charges", "minimum_charge", "net_metering")


def faults(case: Case) -> Iterator[Fault]:
    for name, tariff in case.tariffs.items():
        if (shares := sum(fuel.share for fuel in tariff.fuel_mix.values())) > 1 + 1e-6:
            yield Fault(f"its shares add up to {shares:g}, which is more than 1", ("tariffs", name, "fuel_mix"))
        if tariff.price is None and tariff.export_price is None:
            yield Fault("is missing; a tariff needs a price, or an export_price", ("tariffs", name, "price"))


def refusals(case: Case, study: str) -> Iterator[Fault]:
    for name, tariff in case.tariffs.items() if study == "sampled" else ():
        for key in BY_THE_MONTH:
            if getattr(tariff, key):
                yield Fault("is settled over a month or a year", ("tariffs", name, key))
        for key, charge in tariff.energy_charges.items():
            if len(charge.all_tiers) > 1:
                yield Fault("its tiers fill over a month", ("tariffs", name, "energy_charges", key))
