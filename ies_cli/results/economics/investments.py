"""What a plan buys, as whole sums and not as annuities."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf

import xarray as xr

from ies_cli.case.business import Grant
from ies_cli.case.schema import Case
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.building.schema import Replacement
from ies_cli.components.retrofit.choices import EnvelopeChoice, all_choices
from ies_cli.components.retrofit.envelope import ELEMENTS, NONE


@dataclass(frozen=True)
class Investment:
    name: str
    place: str
    """The node or the building; empty for a link."""
    amount: float
    lifetime: float | None
    granted_as: str | None
    """The name under which the case may give it a grant."""
    capacity: float = 0
    replacement: Replacement | None = None


def investments_of(plan: xr.Dataset, case: Case) -> list[Investment]:
    return [*_plant(plan, case), *_retrofits(plan, case)]


def _plant(plan: xr.Dataset, case: Case) -> Iterator[Investment]:
    if "asset" not in plan.dims:
        return
    added = (plan.asset_capacity.values - plan.asset_existing.values).tolist()
    for name, node, new in zip(plan.asset_name.values.tolist(), plan.asset_node.values.tolist(), added, strict=True):
        part = case.technologies[name] if node else case.links[name]
        if new > 1e-7:
            yield Investment(name, node, part.investment(new), part.lifetime, name, new)


def _retrofits(plan: xr.Dataset, case: Case) -> Iterator[Investment]:
    if "option" not in plan.dims:
        return
    options = [(choice, name) for choice in all_choices(case) for name in choice.options]
    for (choice, name), taken in zip(options, plan.option_taken.values > 0.5, strict=True):
        if taken and isinstance(choice, EnvelopeChoice):
            yield from _upgrades(case, choice, name)
        elif taken and not isinstance(choice, EnvelopeChoice):
            option = choice.options[name]
            amount = option.capex * case.buildings[choice.owner].count
            label = f"{choice.group} {name}"
            yield Investment(label, choice.owner, amount, option.lifetime, choice.group, 0, option.replacement)


def _upgrades(case: Case, choice: EnvelopeChoice, scheme: str) -> Iterator[Investment]:
    buildings = [case.buildings[name] for name in choice.buildings]
    for element, level in zip(ELEMENTS, choice.options[scheme], strict=True):
        if level != NONE:
            upgrade = choice.envelope.upgrades[element]
            amount = upgrade.cost(level) * sum(each.count * geometry_of(each).area(element) for each in buildings)
            label = f"{element} {level}"
            yield Investment(label, choice.owner, amount, upgrade.lifetime, choice.name, 0, upgrade.replacement)


def granted(investments: Sequence[Investment], grants: Mapping[str, Grant]) -> float:
    total = 0.0
    for name, grant in grants.items():
        own = [each for each in investments if each.granted_as == name]
        spent, capacity = sum(each.amount for each in own), sum(each.capacity for each in own)
        earned = grant.share * spent + grant.per_unit * capacity + grant.amount
        total += min(earned, spent, inf if grant.max is None else grant.max)
    return total
