"""Inputs for firm capacity. A `reserve` is that of one carrier, in one group of nodes that could supply each other."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ies_cli.case.carriers import Firm
from ies_cli.case.schema import Case
from ies_cli.components.converter.schema import Converter
from ies_cli.components.pipe.checks import consumers
from ies_cli.components.sizing.inputs import count_as_built
from ies_cli.components.sizing.schema import further_name
from ies_cli.components.storage.schema import Storage
from ies_cli.inputs.arrays import Array
from ies_cli.inputs.table import Table
from ies_cli.names import labels_for

ARRAYS = {
    **dict.fromkeys(("reserve_carrier", "reserve_margin", "reserve_n_minus_1"), Array("reserve")),
    "reserve_nodes": Array("reserve node"),
    "reserve_carriers": Array("reserve carrier"),
    "reserve_credit": Array("reserve asset", "kW per kW or kWh"),
    **dict.fromkeys(("reserve_bought", "reserve_largest_bought"), Array("reserve", "kW")),
}


def add_inputs(table: Table) -> None:
    case, keys = table.case, []
    columns: dict[str, list[Any]] = defaultdict(list)
    for carrier, firm in ((name, rules.firm) for name, rules in sorted(case.carriers.items()) if rules.firm):
        carriers = set(case.serving(carrier))
        credits = dict(_credits(table, firm, carriers))
        # A building on pipes cannot feed them, and takes all that it needs from them.
        piped = {
            node for name, pipes in case.pipes.items() if pipes.carrier in carriers for node in consumers(case, name)
        }
        demanding = {building.node for building in case.buildings.values() if carriers & set(building.carriers)}
        for nodes in (each for each in _groups(case, carriers) if each & demanding):
            keys.append((carrier, min(nodes) + f" and {len(nodes) - 1} more" * (len(nodes) > 1)))
            feeding = nodes - piped
            bought = list(_bought(table, firm, carriers, feeding))
            own = {
                "carrier": carrier,
                "margin": float(firm.margin),
                "n_minus_1": firm.n_minus_1,
                "nodes": [node in nodes for node in table.nodes],
                "carriers": [name in carriers for name in table.carriers],
                "credit": [credits.get(name, 0.0) * (node in feeding) for name, node in table.assets],
                "bought": sum(bought, 0.0),
                "largest_bought": max(bought, default=0.0),
            }
            for name, value in own.items():
                columns[name].append(value)
    if not keys:
        return
    table.coords["reserve"] = list(labels_for(keys, " at ").values())
    if not table.assets:
        del columns["credit"]
    for name, values in columns.items():
        table.put(f"reserve_{name}", values)
    if table.assets:
        # A bank loses a unit only if it has one.
        at_risk = np.array(columns["n_minus_1"]) @ np.array(columns["credit"]) > 0
        unit, existing = (table.variables[f"asset_{key}"].values for key in ("unit_size", "existing"))
        count_as_built(table, np.flatnonzero(at_risk & (unit > existing)).tolist())


def _groups(case: Case, carriers: set[str]) -> list[set[str]]:
    joined = [set(link.between) for link in case.links.values() if link.carrier in carriers and link.capacity.max != 0]
    joined += [
        {*pipes.plants, *consumers(case, name)} for name, pipes in case.pipes.items() if pipes.carrier in carriers
    ]
    groups = [{node} for node in case.nodes]
    for nodes in joined:
        groups = [each for each in groups if not each & nodes] + [
            nodes.union(*(each for each in groups if each & nodes))
        ]
    return sorted(groups, key=min)


def _credits(table: Table, firm: Firm, carriers: set[str]) -> Iterator[tuple[str, float]]:
    """By asset, the firm kW for each unit of its size."""
    for name, part in table.case.technologies.items():
        share = float(firm.credit.get(name, isinstance(part, Converter)))
        if isinstance(part, Converter):
            yield name, share * _rating(table, name, part, carriers)
        elif isinstance(part, Storage) and part.carrier in carriers:
            rate = part.discharge_rate or np.inf
            if part.power:
                # It is sure of no more kWh than its least hours give it.
                yield further_name(name, "power"), share * min(1, rate * part.power.min_hours) if share else 0.0
            else:
                yield name, share * rate
        else:
            yield name, share


def _rating(table: Table, name: str, converter: Converter, carriers: set[str]) -> float:
    """What a kW of it gives in its best mode. A byproduct counts as in the step in which there is least of it."""
    best = 0.0
    for keys, way in converter.ways.items():
        path = ("technologies", name, *keys)
        if carriers.isdisjoint([way.input or converter.input, *way.further_inputs.values()]):
            more = sum(table.values((*path, "byproducts", each)) for each in carriers) / table.values(
                (*path, "efficiency")
            )
            best = max(best, getattr(way, "rating", 1) * ((way.output in carriers) + float(more.min())))
    return best


def _bought(table: Table, firm: Firm, carriers: set[str], nodes: set[str]) -> Iterator[float]:
    """The firm kW of each connection."""
    for name, tariff in table.case.tariffs.items():
        if tariff.carrier in carriers and tariff.price is not None and tariff.max_import is not None:
            kw = firm.credit.get(name, 1) * float(table.values(("tariffs", name, "max_import")).min())
            yield from [kw] * len(nodes.intersection(tariff.at or nodes))
