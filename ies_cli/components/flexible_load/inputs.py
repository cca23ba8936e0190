"""Inputs for flexible load. A load is one building's demand for one carrier."""

import numpy as np

from ies_cli.components.retrofit.inputs import own_savings
from ies_cli.inputs.arrays import Array, Role
from ies_cli.inputs.table import Table
from ies_cli.names import labels_for

ARRAYS = {
    "load_building": Array("load", refused_by={"nsga2": "flexible load"}),
    **dict.fromkeys(("load_node", "load_carrier"), Array("load")),
    "load_demand": Array("load", "kW"),
    **dict.fromkeys(("load_down", "load_up", "load_curtail"), Array("load")),
    **dict.fromkeys(("load_shift_cost", "load_curtail_cost"), Array("load", "$/kWh", Role.PRICE)),
    "load_option": Array("load own_option"),
    "load_saving": Array("load own_option", "kW"),
}


def add_inputs(table: Table) -> None:
    buildings = table.case.buildings
    loads = [(name, carrier) for name in sorted(buildings) for carrier in sorted(buildings[name].flexible)]
    if not loads:
        return
    table.coords["load"] = list(labels_for(loads).values())
    table.put("load_building", [name for name, _ in loads])
    table.put("load_node", [buildings[name].node for name, _ in loads])
    table.put("load_carrier", [carrier for _, carrier in loads])
    table.put("load_curtail", [float(buildings[name].flexible[carrier].curtail) for name, carrier in loads])
    table.put_series("load_demand", [table.values(("buildings", b, "demand", c)) for b, c in loads])
    for key in ("down", "up", "shift_cost", "curtail_cost"):
        keys = ["down" if key == "up" and buildings[b].flexible[c].up is None else key for b, c in loads]
        series = [table.values(("buildings", b, "flexible", c, k)) for (b, c), k in zip(loads, keys, strict=True)]
        table.put_series(f"load_{key}", series)

    savings = [own_savings(table, *load) for load in loads]
    if most := max(map(len, savings)):
        # A load with fewer options is padded with ones that save it nothing.
        padded = [[*own.items(), *[(0, np.zeros((1, 1, 1)))] * (most - len(own))] for own in savings]
        table.coords["own_option"] = list(range(most))
        table.put("load_option", [[option for option, _ in own] for own in padded])
        table.put_series("load_saving", [kw for own in padded for _, kw in own])
