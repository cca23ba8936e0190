from ies_cli.inputs.arrays import Array, Role
from ies_cli.inputs.table import Table

from .schema import Borehole

ARRAYS = {
    "borehole_asset": Array("borehole node"),
    "borehole_output": Array("borehole", key="output"),
    "borehole_recovery": Array("borehole", "h/yr", key="recovery"),
    "borehole_pumping": Array("borehole", "$/kWh", Role.PRICE, key="variable_om"),
}


def add_inputs(table: Table) -> None:
    table.put_technologies("borehole", Borehole)
