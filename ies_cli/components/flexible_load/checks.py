"""Rules that join flexible demand with the rest of its building."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.components.unserved.checks import UNPAID
from ies_cli.errors import Fault, did_you_mean


def faults(case: Case) -> Iterator[Fault]:
    for name, building in case.buildings.items():
        for key in ("flexible", "response"):
            for carrier in sorted(set(getattr(building, key)) - set(building.carriers)):
                hint = did_you_mean(carrier, building.carriers)
                yield Fault(f"the building has no demand for this carrier; {hint}", ("buildings", name, key, carrier))
        for carrier in sorted(set(building.flexible) & set(building.response)):
            message = "is also under `flexible`; either the plan moves this demand, or its users do"
            yield Fault(message, ("buildings", name, "response", carrier))


def refusals(case: Case, study: str) -> Iterator[Fault]:
    for name, building in case.buildings.items() if study == "coordinate" else ():
        for carrier in (carrier for carrier, load in building.flexible.items() if load.curtail):
            yield Fault(UNPAID, ("buildings", name, "flexible", carrier, "curtail"))
