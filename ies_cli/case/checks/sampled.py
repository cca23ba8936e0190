"""What a plan on sampled days cannot hold, because each of its scenarios is one day without a date."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.components.sizing.schema import Storage
from ies_cli.errors import Fault

NO_DATES = "and the days of uncertainty.sampled have no dates; remove one of the two"
_BY_THE_MONTH = ("demand_charge", "demand_charges", "minimum_charge", "net_metering")


def sampled_faults(case: Case) -> Iterator[Fault]:
    if not case.uncertainty.sampled:
        return
    if case.time.days:
        message = "needs a year to draw days from, and time.days has none; remove one of the two"
        yield Fault(message, ("uncertainty", "sampled"))
        return
    for name, technology in case.technologies.items():
        if isinstance(technology, Storage) and technology.cycle == "year":
            yield Fault(f"needs a calendar, {NO_DATES}", ("technologies", name, "cycle"))
    for name in case.envelopes:
        yield Fault(f"its savings go by date, {NO_DATES}", ("envelopes", name))
    for name, tariff in case.tariffs.items():
        for key in _BY_THE_MONTH:
            if getattr(tariff, key):
                yield Fault(f"is settled over a month or a year, {NO_DATES}", ("tariffs", name, key))
        for key, charge in tariff.energy_charges.items():
            if len(charge.all_tiers) > 1:
                yield Fault(f"its tiers fill over a month, {NO_DATES}", ("tariffs", name, "energy_charges", key))
