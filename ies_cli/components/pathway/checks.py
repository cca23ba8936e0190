"""What a pathway cannot take, and keys that mean nothing without one."""

from collections.abc import Iterator

from ies_cli.case.base import Buildable
from ies_cli.case.schema import Case
from ies_cli.components.sizing.schema import Sized
from ies_cli.errors import Fault, KeyPath, did_you_mean

BUDGET = "investment_budget"
"""The name of the constraint that stands for that key in each period."""
FOR_ALL_YEARS = {"version", "extends", "name", "currency", "discount_rate", "time", "pathway", "business_case"}
FOR_ALL_YEARS |= {"solver", "coordination", "map", "positions", "streets"}
YEARS = ("first_year", "last_year", "retires")


def buildables(case: Case) -> Iterator[tuple[KeyPath, Buildable]]:
    for section in ("technologies", "links", "networks", "pipes", "envelopes"):
        yield from (((section, name), part) for name, part in getattr(case, section).items())
    for name, envelope in case.envelopes.items():
        yield from ((("envelopes", name, element), upgrade) for element, upgrade in envelope.upgrades.items())
    for name, building in case.buildings.items():
        for group, options in building.retrofit.items():
            yield from ((("buildings", name, "retrofit", group, key), option) for key, option in options.items())


def faults(case: Case) -> Iterator[Fault]:
    for path, part in buildables(case):
        if part.first_year and part.last_year and part.last_year < part.first_year:
            yield Fault(f"{part.last_year} is before the first_year, {part.first_year}", (*path, "last_year"))
    if not (pathway := case.pathway):
        return
    for key, patterns in (("set", pathway.set), ("scale", pathway.scale)):
        for pattern in patterns:
            first, last = pattern.partition(".")[0], pattern.rpartition(".")[2]
            if first in FOR_ALL_YEARS | {"*"} or last in YEARS:
                own = first if first in FOR_ALL_YEARS | {"*"} else last
                yield Fault(
                    f"{own} is the same for the whole pathway, and cannot change by year", ("pathway", key, pattern)
                )
            elif first not in Case.model_fields:
                yield Fault(
                    f"a case has no {first}; {did_you_mean(first, Case.model_fields)}", ("pathway", key, pattern)
                )
    if case.business_case.optimise:
        message = (
            "does not work with a pathway, which has the least present value before grants and tax; "
            "remove it, and let price rises and grants steer the plan through pathway.scale"
        )
        yield Fault(message, ("business_case", "optimise"))
    if pathway.investment_budget is not None and BUDGET in case.constraints:
        yield Fault(f"pathway.{BUDGET} takes this name; rename the constraint", ("constraints", BUDGET))
    if pathway.investment_budget is not None and not case.lifetimes:
        yield Fault("the case has nothing to invest in", ("pathway", BUDGET))


def doubts(case: Case) -> Iterator[Fault]:
    if case.pathway:
        return
    for path, part in buildables(case):
        given: list[KeyPath] = [(key,) for key in YEARS[:2] if getattr(part, key)]
        given += [("capacity", "retires")] * bool(isinstance(part, Sized) and part.capacity.retires)
        if given:
            yield Fault("has no effect, since the case has no pathway; nor has any other year", (*path, *given[0]))
            return
