"""Inputs for flexible load. A load is one building's demand for one carrier."""

import numpy as np

from ies_cli.components.retrofit.inputs import own_savings
from ies_cli.inputs.table import Table
from ies_cli.names import labels_for


def add_flexible(table: Table) -> None:
    buildings = table.case.buildings
    loads = [(name, carrier) for name in sorted(buildings) for carrier in sorted(buildings[name].flexible)]
    if not loads:
        return
    table.coords["load"] = list(labels_for(loads).values())
    table.put("load_building", "load", [name for name, _ in loads])
    table.put("load_node", "load", [buildings[name].node for name, _ in loads])
    table.put("load_carrier", "load", [carrier for _, carrier in loads])
    table.put("load_curtail", "load", [float(buildings[name].flexible[carrier].curtail) for name, carrier in loads])
    table.put_series("load_demand", ("load",), [table.values(("buildings", b, "demand", c)) for b, c in loads], "kW")
    for key, units in {"down": "1", "up": "1", "shift_cost": "$/kWh", "curtail_cost": "$/kWh"}.items():
        keys = ["down" if key == "up" and buildings[b].flexible[c].up is None else key for b, c in loads]
        series = [table.values(("buildings", b, "flexible", c, k)) for (b, c), k in zip(loads, keys, strict=True)]
        table.put_series(f"load_{key}", ("load",), series, units)

    savings = [own_savings(table, *load) for load in loads]
    if most := max(map(len, savings)):
        # A load with fewer options is padded with ones that save it nothing.
        padded = [[*own.items(), *[(0, np.zeros((1, 1, 1)))] * (most - len(own))] for own in savings]
        table.coords["own_option"] = list(range(most))
        table.put("load_option", ("load", "own_option"), [[option for option, _ in own] for own in padded])
        table.put_series("load_saving", ("load", "own_option"), [kw for own in padded for _, kw in own], "kW")
