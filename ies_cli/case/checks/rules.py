"""Rules that join several keys of a case."""

from collections.abc import Iterator
from dataclasses import replace

from ies_cli.case.checks.sections import coordination_faults, outage_faults
from ies_cli.case.checks.supply import loose_ends, supply_faults
from ies_cli.case.schema import Case
from ies_cli.components import registry
from ies_cli.errors import Fault, did_you_mean

STEP_HOURS = (0.25, 0.5, 1, 2, 3, 4, 6)
NO_DATES = "and the days of uncertainty.sampled have no dates; remove one of the two"


def local_faults(case: Case) -> Iterator[Fault]:
    """Faults within one part of the case, which stand whatever else is wrong."""
    if case.time.step_hours not in STEP_HOURS:
        yield Fault(f"must be one of {', '.join(map(str, STEP_HOURS))}", ("time", "step_hours"))
    if case.time.days and case.time.typical_days:
        yield Fault("give either typical_days or days, not both", ("time", "typical_days"))
    for faults in registry.hooks("checks.faults"):
        yield from faults(case)
    if case.uncertainty.sampled and case.time.days:
        message = "needs a year to draw days from, and time.days has none; remove one of the two"
        yield Fault(message, ("uncertainty", "sampled"))
    elif case.uncertainty.sampled:
        for fault in refusals(case, "sampled"):
            yield replace(fault, message=f"{fault.message}, {NO_DATES}")


def refusals(case: Case, study: str) -> Iterator[Fault]:
    """What the components have in the case that a study cannot take, and why."""
    for found in registry.hooks("checks.refusals"):
        yield from found(case, study)


def global_faults(case: Case) -> Iterator[Fault]:
    """Faults that only show in the case as a whole."""
    if not (case.buildings or case.technologies):
        yield Fault("the case has nothing to plan; add buildings with a demand", ("buildings",))
    for name in sorted(set(case.carriers) - set(case.used_carriers)):
        yield Fault(f"nothing uses this carrier; {did_you_mean(name, case.used_carriers)}", ("carriers", name))
    for faults in registry.hooks("checks.global_faults"):
        yield from faults(case)
    yield from outage_faults(case)
    yield from coordination_faults(case)
    yield from supply_faults(case)


def doubts(case: Case) -> Iterator[Fault]:
    """What is allowed, but more often a slip than meant."""
    if case.time.days and not 364.5 <= (total := sum(case.time.days.values())) <= 366.5:
        yield Fault(f"these add up to {total:g} days, not a year; they are used as given", ("time", "days"))
    for found in registry.hooks("checks.doubts"):
        yield from found(case)
    yield from loose_ends(case)
    inhabited = {building.node for building in case.buildings.values()}
    reached = inhabited | {node for link in case.links.values() for node in link.between}
    reached |= {node for pipes in case.pipes.values() for node in pipes.plants}
    for section in ("technologies", "tariffs"):
        for name, part in getattr(case, section).items():
            for node in sorted(set(part.at or ()) - reached) if reached else ():
                hint = did_you_mean(node, sorted(reached))
                yield Fault(f"{node} has no building and no link; {hint}", (section, name, "at"))
