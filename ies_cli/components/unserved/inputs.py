"""Inputs for unserved demand. Its cost is the value of lost load, and infinite where all must be served."""

from math import inf

from ies_cli.case.carriers import Carrier
from ies_cli.inputs.arrays import Array, Role
from ies_cli.inputs.table import Table

ARRAYS = {
    "unserved_cost": Array("carrier", "$/kWh", Role.PRICE),
    "unserved_risk": Array("carrier", role=Role.RISK),
    "unserved_joint": Array("carrier"),
}


def add_inputs(table: Table) -> None:
    rules = [table.case.carriers.get(name, Carrier()) for name in table.carriers]
    if any(each.chance for each in rules):
        table.put("unserved_risk", [float(each.chance.risk) if each.chance else 1.0 for each in rules])
        table.put("unserved_joint", [not each.chance or each.chance.joint for each in rules])
    if any(each.chance or each.unserved_cost for each in rules):
        table.put("unserved_cost", [each.unserved_cost or (0 if each.chance else inf) for each in rules])
