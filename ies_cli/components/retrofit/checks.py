"""Rules that join the keys of retrofits, envelopes and buildings."""

from collections.abc import Iterator
from math import prod

from ies_cli.case.schema import Case
from ies_cli.components.building.schema import Building
from ies_cli.components.retrofit.choices import ENVELOPE_GROUP, buildings_of
from ies_cli.components.retrofit.envelope import ELEMENTS, NONE, Envelope, Insulation
from ies_cli.errors import Fault, KeyPath, did_you_mean

MAX_SCHEMES = 1000


def faults(case: Case) -> Iterator[Fault]:
    for name, building in case.buildings.items():
        for group, options in building.retrofit.items():
            for choice, option in options.items():
                at = ("buildings", name, "retrofit", group, choice)
                if option.capex and option.lifetime is None:
                    yield Fault("capex needs a lifetime; add for example lifetime: 30", (*at, "capex"))
                for carrier in sorted(set(option.saves) - set(building.carriers)):
                    hint = did_you_mean(carrier, building.carriers)
                    yield Fault(f"{name} has no demand for {carrier}; {hint}", (*at, "saves", carrier))
    for name, envelope in case.envelopes.items():
        yield from _levels(envelope, ("envelopes", name))
    yield from _choice_faults(case)


def refusals(case: Case, study: str) -> Iterator[Fault]:
    for name, envelope in case.envelopes.items():
        if study == "sampled":
            yield Fault("its savings go by date", ("envelopes", name))
        if study == "coordinate" and envelope.choice == "together":
            owner = case.coordination.owners(case.nodes)
            if len({owner[case.buildings[building].node] for building in buildings_of(envelope, case)}) > 1:
                yield Fault("its buildings choose together, but have different owners", ("envelopes", name, "choice"))


def _choice_faults(case: Case) -> Iterator[Fault]:
    """Faults in how envelopes, buildings and fixed choices name each other."""
    covered: dict[str, str] = {}
    for name, envelope in case.envelopes.items():
        path = ("envelopes", name)
        yield from _fixes(envelope.fix, _levels_by_element(envelope), path)
        for unknown in sorted(set(envelope.buildings or ()) - set(case.buildings)):
            hint = did_you_mean(unknown, case.buildings)
            yield Fault(f"there is no building {unknown}; {hint}", (*path, "buildings"))
        if envelope.choice == "together" and name in case.buildings:
            yield Fault("has the name of a building, so results could not tell them apart; rename one", path)
        members = buildings_of(envelope, case)
        for member in members:
            if covered.setdefault(member, name) != name:
                message = f"{member} is also in {covered[member]}; list each building in one envelope only"
                yield Fault(message, (*path, "buildings"))
            yield from _member(case.buildings[member], envelope, ("buildings", member))
        carriers = sorted({carrier for member in members for carrier in case.buildings[member].carriers})
        for carrier in sorted(set(envelope.results.columns) - set(carriers)) if envelope.results else ():
            message = f"none of its buildings has a demand for {carrier}; {did_you_mean(carrier, carriers)}"
            yield Fault(message, (*path, "results", "columns", carrier))
    for name, building in case.buildings.items():
        offered = {group: list(options) for group, options in building.retrofit.items()}
        fix = building.fix
        if name in covered and case.envelopes[covered[name]].choice == "each":
            offered = _levels_by_element(case.envelopes[covered[name]]) | offered
        elif name in covered:
            fix = {key: level for key, level in fix.items() if key in offered or key not in ELEMENTS}
            for key in sorted(building.fix.keys() - fix.keys()):
                message = f"is chosen for all buildings together; set envelopes.{covered[name]}.fix.{key}"
                yield Fault(message, ("buildings", name, "fix", key))
        yield from _fixes(fix, offered, ("buildings", name))


def doubts(case: Case) -> Iterator[Fault]:
    for name, envelope in case.envelopes.items():
        for element, upgrade in envelope.upgrades.items() if not envelope.results else ():
            before = {
                member: getattr(case.buildings[member], element).u_value for member in buildings_of(envelope, case)
            }
            for level in upgrade.levels:
                if worse := [member for member, u_value in before.items() if upgrade.u_value(level, u_value) > u_value]:
                    message = f"loses more heat than the {element} that {', '.join(worse)} has now; check both U-values"
                    yield Fault(message, ("envelopes", name, element, "levels", level))


def _levels(envelope: Envelope, path: KeyPath) -> Iterator[Fault]:
    if not envelope.upgrades:
        yield Fault("has nothing to choose from; add levels for a wall, roof or window", path)
    if (count := prod(len(upgrade.levels) + 1 for upgrade in envelope.upgrades.values())) > MAX_SCHEMES:
        yield Fault(f"this makes {count:,} schemes, and the limit is {MAX_SCHEMES:,}; offer fewer levels", path)
    for element, upgrade in envelope.upgrades.items():
        if NONE in upgrade.levels:
            message = f"none is always the {element} as it is; describe that in the building, and remove this level"
            yield Fault(message, (*path, element, "levels", NONE))
        if isinstance(upgrade, Insulation):
            yield from _insulation(upgrade, (*path, element, "levels"), needs_u_value=not envelope.results)


def _insulation(upgrade: Insulation, path: KeyPath, needs_u_value: bool) -> Iterator[Fault]:
    for name, level in upgrade.levels.items():
        if needs_u_value and level.u_value is None and level.thickness is None:
            yield Fault("needs a u_value, or a thickness to work it out from", (*path, name))
        if level.cost is not None:
            continue
        if upgrade.base_cost is None and not upgrade.insulation_cost:
            yield Fault("needs a cost per m², or a base_cost beside the levels", (*path, name))
        elif upgrade.insulation_cost and level.thickness is None:
            yield Fault("needs a thickness for insulation_cost to apply to, or a cost of its own", (*path, name))
        elif upgrade.cost(name) < 0:
            yield Fault("is so far below base_thickness that the cost is negative", (*path, name, "thickness"))


def _member(building: Building, envelope: Envelope, path: KeyPath) -> Iterator[Fault]:
    if envelope.choice == "each" and ENVELOPE_GROUP in building.retrofit:
        yield Fault("this name is taken by the building's envelope; rename it", (*path, "retrofit", ENVELOPE_GROUP))
    if building.use:
        return
    for element in envelope.upgrades if building.floor_area is None else ():
        if getattr(building, element).area is None:
            message = f"is missing; an upgrade of the {element} needs its area, or the building's floor_area"
            yield Fault(message, (*path, element, "area"))
    if not envelope.results and "heat" not in building.demand:
        message = (
            "has no heat, which is all that degree days can save; "
            "add a use, give the envelope a table of results, or leave this building out of it"
        )
        yield Fault(message, (*path, "demand"))


def _levels_by_element(envelope: Envelope) -> dict[str, list[str]]:
    return {element: list(upgrade.levels) for element, upgrade in envelope.upgrades.items()}


def _fixes(fix: dict[str, str], offered: dict[str, list[str]], path: KeyPath) -> Iterator[Fault]:
    for key, chosen in fix.items():
        if key not in offered:
            yield Fault(f"there is no such choice to fix; {did_you_mean(key, offered)}", (*path, "fix", key))
        elif chosen not in (NONE, *offered[key]):
            yield Fault(f"{chosen} is not on offer; {did_you_mean(chosen, [*offered[key], NONE])}", (*path, "fix", key))
