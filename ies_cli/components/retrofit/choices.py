"""What is left to choose for the buildings once `fix` is applied: retrofit options and envelope schemes."""

from dataclasses import dataclass
from itertools import product

from ies_cli.case.schema import Case
from ies_cli.components.building.schema import Building
from ies_cli.components.retrofit.envelope import AS_IT_IS, ELEMENTS, NONE, Envelope, Scheme
from ies_cli.components.retrofit.schema import RetrofitOption

ENVELOPE_GROUP = "envelope"


@dataclass(frozen=True)
class RetrofitChoice:
    """One retrofit group of one building."""

    owner: str
    group: str
    options: dict[str, RetrofitOption]
    required: bool


@dataclass(frozen=True)
class EnvelopeChoice:
    """The schemes for one building, or for all that choose together."""

    owner: str
    """The building, or the envelope's name where they choose together."""
    name: str
    envelope: Envelope
    buildings: list[str]
    options: dict[str, Scheme]
    required: bool
    group: str = ENVELOPE_GROUP


def buildings_of(envelope: Envelope, case: Case) -> list[str]:
    return sorted(case.buildings.keys() & (envelope.buildings or case.buildings))


def retrofit_choices(name: str, building: Building) -> list[RetrofitChoice]:
    choices = []
    for group, options in sorted(building.retrofit.items()):
        fixed = building.fix.get(group)
        if offered := {key: options[key] for key in sorted(options) if fixed in (None, key)}:
            choices.append(RetrofitChoice(name, group, offered, required=fixed is not None))
    return choices


def envelope_choices(case: Case) -> list[EnvelopeChoice]:
    choices = []
    for name, envelope in sorted(case.envelopes.items()):
        members = buildings_of(envelope, case)
        if envelope.choice == "together":
            choices.append(_envelope_choice(name, name, envelope, members, envelope.fix))
            continue
        for member in members:
            building = case.buildings[member]
            own = {key: level for key, level in building.fix.items() if key not in building.retrofit}
            choices.append(_envelope_choice(member, name, envelope, [member], envelope.fix | own))
    return [choice for choice in choices if choice.options and choice.buildings]


def all_choices(case: Case) -> list[RetrofitChoice | EnvelopeChoice]:
    """In the order of the inputs' `option` dimension."""
    retrofits = [each for name in sorted(case.buildings) for each in retrofit_choices(name, case.buildings[name])]
    return [*retrofits, *envelope_choices(case)]


def _envelope_choice(
    owner: str, name: str, envelope: Envelope, buildings: list[str], fix: dict[str, str]
) -> EnvelopeChoice:
    upgrades, levels = envelope.upgrades, []
    for element in ELEMENTS:
        offered = [NONE, *sorted(upgrades[element].levels)] if element in upgrades else [NONE]
        levels.append([level for level in offered if fix.get(element, level) == level])
    schemes = list(product(*levels))
    options = {scheme_name(scheme, envelope): scheme for scheme in schemes if scheme != AS_IT_IS}
    return EnvelopeChoice(owner, name, envelope, buildings, options, required=AS_IT_IS not in schemes)


def scheme_name(scheme: Scheme, envelope: Envelope) -> str:
    pairs = zip(ELEMENTS, scheme, strict=True)
    return ", ".join(f"{element} {level}" for element, level in pairs if getattr(envelope, element))
