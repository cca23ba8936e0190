"""Inputs for the retrofit options and envelope schemes."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from ies_cli.case.base import Buildable
from ies_cli.case.schema import Case
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.retrofit.choices import EnvelopeChoice, RetrofitChoice, all_choices
from ies_cli.components.retrofit.envelope import ELEMENTS, NONE, Upgrade
from ies_cli.components.retrofit.savings import scheme_savings
from ies_cli.components.retrofit.schema import RetrofitOption
from ies_cli.errors import KeyPath
from ies_cli.inputs.arrays import Array, Role
from ies_cli.inputs.finance import share_a_year
from ies_cli.inputs.table import Table
from ies_cli.names import labels_for

Weight = Callable[[str, RetrofitOption | Upgrade], float]
"""Of one unit of investment, from the name of its group or envelope and the measure."""
ARRAYS = {
    **dict.fromkeys(("option_building", "option_group", "option_name", "option_required"), Array("option")),
    "option_annual_cost": Array("option", "$/yr", Role.DESIGN_COST),
    "option_measure": Array("option"),
    "option_investment": Array("option", "$", Role.DESIGN_COST),
    "measure_in_option": Array("lasting_measure option"),
    "measure_closed_by": Array("lasting_measure"),
    "option_node": Array("option spot"),
    "option_saving": Array("option spot carrier", "kW", Role.DEMAND),
}


def add_inputs(table: Table) -> None:
    """`option_node` is there only if buildings choose together, and `option_required` only if a choice is forced.

    Where such buildings stand at several nodes, `option_node` and `option_saving` have the dimension `spot`.
    """
    choices = all_choices(table.case)
    if not choices:
        return
    options = [(choice.owner, choice.group, name) for choice in choices for name in choice.options]
    table.coords["option"] = list(labels_for(options, " / ").values())
    for position, name in enumerate(("building", "group", "name")):
        table.put(f"option_{name}", [key[position] for key in options])
    table.put(
        "option_annual_cost",
        option_sums(
            table.case, lambda _, each: share_a_year(table.case.discount_rate, each.lifetime, each.replacement)
        ),
    )
    if table.case.goes_by_investments:
        measures = [choice.name if isinstance(choice, EnvelopeChoice) else choice.group for choice in choices]
        table.put("option_measure", np.repeat(measures, [len(choice.options) for choice in choices]))
        table.put("option_investment", option_sums(table.case, lambda *_: 1))
    if any(choice.required for choice in choices):
        table.put("option_required", [choice.required for choice in choices for _ in choice.options])
    if table.period:
        _add_lasting_measures(table, choices)

    by_node = [_by_node(table.case, choice) for choice in choices]
    spots = max(map(len, by_node))
    dims = ("option", "spot") if spots > 1 else ("option",)
    if spots > 1:
        table.coords["spot"] = list(range(spots))
    nodes, savings = [], []
    for choice, buildings in zip(choices, by_node, strict=True):
        spare = spots - len(buildings)
        nodes += [[*buildings, *[min(buildings)] * spare]] * len(choice.options)
        groups = (*buildings.values(), *[[]] * spare)
        parts = [_savings(table, choice, names, carrier) for names in groups for carrier in table.carriers]
        savings += [part[option] for option in range(len(choice.options)) for part in parts]
    if any(choice.owner not in table.case.buildings for choice in choices):
        table.put("option_node", nodes if spots > 1 else [node for (node,) in nodes], dims)
    table.put_series("option_saving", savings, (*dims, "carrier"))


def _add_lasting_measures(table: Table, choices: list[RetrofitChoice | EnvelopeChoice]) -> None:
    """What stays once it is done: an option, or one element of a scheme, so that the others may follow later."""
    options = [(choice, name) for choice in choices for name in choice.options]
    members: dict[tuple[str, ...], list[int]] = defaultdict(list)
    closed = {}
    for position, (choice, name) in enumerate(options):
        parts: dict[tuple[str, ...], list[tuple[KeyPath, Buildable]]] = {}
        if isinstance(choice, EnvelopeChoice):
            path, upgrades = ("envelopes", choice.name), choice.envelope.upgrades
            for element, level in zip(ELEMENTS, choice.options[name], strict=True):
                if level != NONE:
                    parts[element, level] = [(path, choice.envelope), ((*path, element), upgrades[element])]
        else:
            parts[name,] = [(("buildings", choice.owner, "retrofit", choice.group, name), choice.options[name])]
        for measure, own in parts.items():
            members[key := (choice.owner, choice.group, *measure)].append(position)
            closed[key] = table.closed_by(*own)
    table.put("measure_in_option", [np.isin(np.arange(len(options)), each) for each in members.values()])
    table.put("measure_closed_by", list(closed.values()))


def option_sums(case: Case, weight: Weight) -> np.ndarray:
    """The investments times their weights, along the inputs' `option`. It reads no file and runs no simulation."""
    sums: list[float] = []
    for choice in all_choices(case):
        if isinstance(choice, EnvelopeChoice):
            sums += [sum(each) for each in scheme_costs(case, choice, weight)]
        else:
            count = case.buildings[choice.owner].count
            sums += [count * each.capex * weight(choice.group, each) for each in choice.options.values()]
    return np.array(sums, float)


def scheme_costs(case: Case, choice: EnvelopeChoice, weight: Weight | None = None) -> list[list[float]]:
    """Scheme by element. Without a weight, it is money a year."""
    shapes = [(case.buildings[name].count, geometry_of(case.buildings[name])) for name in choice.buildings]
    by_level = {(element, NONE): 0.0 for element in ELEMENTS}
    for element, upgrade in choice.envelope.upgrades.items():
        area = sum(count * geometry.area(element) for count, geometry in shapes)
        per_price = area * (
            weight(choice.name, upgrade)
            if weight
            else share_a_year(case.discount_rate, upgrade.lifetime, upgrade.replacement)
        )
        by_level |= {(element, level): per_price * upgrade.cost(level) for level in upgrade.levels}
    return [[by_level[key] for key in zip(ELEMENTS, scheme, strict=True)] for scheme in choice.options.values()]


def _by_node(case: Case, choice: RetrofitChoice | EnvelopeChoice) -> dict[str, list[str]]:
    by_node: dict[str, list[str]] = {}
    for name in choice.buildings if isinstance(choice, EnvelopeChoice) else [choice.owner]:
        by_node.setdefault(case.buildings[name].node, []).append(name)
    return by_node


def own_savings(table: Table, building: str, carrier: str) -> dict[int, np.ndarray]:
    """The kW that one building saves with each option that concerns it, by the option's position."""
    savings: dict[int, np.ndarray] = {}
    first = 0
    for choice in all_choices(table.case):
        if building in (choice.buildings if isinstance(choice, EnvelopeChoice) else [choice.owner]):
            savings |= dict(enumerate(_savings(table, choice, [building], carrier), first))
        first += len(choice.options)
    return savings


def _savings(
    table: Table, choice: RetrofitChoice | EnvelopeChoice, buildings: list[str], carrier: str
) -> list[np.ndarray]:
    """For each option, the kW that it saves these buildings: scenario by day by step."""
    if buildings and isinstance(choice, RetrofitChoice):
        path = ("buildings", choice.owner)
        demand = table.values((*path, "demand", carrier))
        return [
            demand * table.values((*path, "retrofit", choice.group, key, "saves", carrier)) for key in choice.options
        ]
    parts = (scheme_savings(table, name, carrier) for name in buildings if (name, carrier) in table.year.savings)
    return list(sum(parts, np.zeros((len(choice.options), 1, 1, 1))))
