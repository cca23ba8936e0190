"""What a plan's retrofits cost as whole sums."""

from collections.abc import Iterator
from itertools import compress

import xarray as xr

from ies_cli.case.schema import Case
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.retrofit.choices import EnvelopeChoice, all_choices
from ies_cli.components.retrofit.envelope import AS_IT_IS, ELEMENTS, Scheme
from ies_cli.inputs.arrays import gained
from ies_cli.results.economics.investments import Investment


def investments(plan: xr.Dataset, case: Case) -> Iterator[Investment]:
    options = [(choice, name) for choice in all_choices(case) for name in choice.options]
    change = gained(plan, "option_taken").values
    earlier = {(choice.owner, choice.group): name for choice, name in compress(options, change < -0.5)}
    for (choice, name), taken in zip(options, change > 0.5, strict=True):
        if taken and isinstance(choice, EnvelopeChoice):
            had = choice.options.get(earlier.get((choice.owner, choice.group), ""), AS_IT_IS)
            yield from _upgrades(case, choice, name, had)
        elif taken and not isinstance(choice, EnvelopeChoice):
            option = choice.options[name]
            amount = option.capex * case.buildings[choice.owner].count
            label = f"{choice.group} {name}"
            yield Investment(label, choice.owner, amount, option.lifetime, choice.group, 0, option.replacement)


def _upgrades(case: Case, choice: EnvelopeChoice, scheme: str, had: Scheme) -> Iterator[Investment]:
    buildings = [case.buildings[name] for name in choice.buildings]
    for element, level, before in zip(ELEMENTS, choice.options[scheme], had, strict=True):
        if level != before:
            upgrade = choice.envelope.upgrades[element]
            amount = upgrade.cost(level) * sum(each.count * geometry_of(each).area(element) for each in buildings)
            label = f"{element} {level}"
            yield Investment(label, choice.owner, amount, upgrade.lifetime, choice.name, 0, upgrade.replacement)
