"""Inputs for the buildings."""

from ies_cli.inputs.arrays import Array, Role
from ies_cli.inputs.table import Table

ARRAYS = {"building_node": Array("building", key="node"), "demand": Array("building carrier", "kW", Role.DEMAND)}


def add_inputs(table: Table) -> None:
    if buildings := table.put_parts("building", "buildings", table.case.buildings):
        demands = [table.values(("buildings", b, "demand", carrier)) for b in buildings for carrier in table.carriers]
        table.put_series("demand", demands)
