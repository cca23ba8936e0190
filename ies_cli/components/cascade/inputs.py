"""Inputs for the cascades. Each is a carrier and one that it serves."""

from ies_cli.case.checks.supply import supplied_by_chains
from ies_cli.inputs.arrays import Array
from ies_cli.inputs.table import Table
from ies_cli.names import labels_for

ARRAYS = {
    "cascade_from": Array("cascade", refused_by={"nsga2": "a carrier that serves another"}),
    "cascade_to": Array("cascade"),
    "cascade_offered": Array("cascade node"),
}


def add_inputs(table: Table) -> None:
    asked = {(name, served) for name, rules in table.case.carriers.items() for served in rules.serves or ()}
    if not (pairs := sorted(pair for pair in asked if set(pair) <= set(table.carriers))):
        return
    supplied = supplied_by_chains(table.case)
    table.coords["cascade"] = list(labels_for(pairs, " as ").values())
    table.put("cascade_from", [source for source, _ in pairs])
    table.put("cascade_to", [served for _, served in pairs])
    table.put("cascade_offered", [[(source, node) in supplied for node in table.nodes] for source, _ in pairs])
