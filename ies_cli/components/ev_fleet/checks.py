"""Rules that join the keys of a fleet with others."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.components.ev_fleet.schema import EvFleet
from ies_cli.errors import Fault


def faults(case: Case) -> Iterator[Fault]:
    for name, fleet in case.of_type(EvFleet).items():
        if len(fleet.at or case.nodes) > 1:
            message = f"a fleet parks at one node; name it in `at`, from {', '.join(case.nodes)}"
            yield Fault(message, ("technologies", name))


def refusals(case: Case, study: str) -> Iterator[Fault]:
    for name in case.of_type(EvFleet) if study == "coordinate" else ():
        yield Fault("is no user, so nobody would pay for its charging; give that as a demand", ("technologies", name))
