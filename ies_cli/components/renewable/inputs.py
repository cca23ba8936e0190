"""Inputs for the renewables."""

from ies_cli.components.renewable.schema import Renewable
from ies_cli.inputs.arrays import Array, Role
from ies_cli.inputs.finance import Finance
from ies_cli.inputs.table import Table

ARRAYS = {
    "renewable_asset": Array("renewable node"),
    "renewable_output": Array("renewable", key="output"),
    "renewable_availability": Array("renewable", "kW/kW", key="availability"),
    "renewable_mean_output": Array("renewable"),
    "renewable_variable_om": Array("renewable", "$/kWh", Role.PRICE, "variable_om"),
    "renewable_must_take": Array("renewable", key="must_take", optional=True, refused_by={"nsga2": "must_take"}),
}


def add_inputs(table: Table) -> None:
    parts, finance = table.put_technologies("renewable", Renewable), Finance(table.case)
    if any(share < 1 for share in map(finance.mean_output, parts)):
        table.put("renewable_mean_output", list(map(finance.mean_output, parts)))
        when_new = table.variables["renewable_availability"]
        aged = when_new * table.variables["renewable_mean_output"]
        table.put("renewable_availability", aged.values, list(map(str, aged.dims)))
