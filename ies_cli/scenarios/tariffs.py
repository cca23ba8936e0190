"""Inputs for the tariffs."""


import numpy as np

from ies_cli.scenarios.table import Table


def add_tariffs(table: Table) -> None:
    tariffs = table.section("tariff", table.case.tariffs)
    if not tariffs:
        return
    units = {"carrier": "1", "price": "$/kWh", "export_price": "$/kWh", "demand_charge": "$/kW"}
    table.put_keys("tariff", "tariffs", tariffs, units | {"emissions": "kg/kWh", "export_credit": "kg/kWh"})
    table.put_keys("tariff", "tariffs", tariffs, {"max_import": "kW", "max_export": "kW"}, unset=np.inf)
    offered = np.array([[node in (tariff.at or [node]) for node in table.nodes] for tariff in tariffs.values()])
    for name, key in (("tariff_imports", "price"), ("tariff_exports", "export_price")):
        priced = np.array([getattr(tariff, key) is not None for tariff in tariffs.values()])
        table.put(name, ("tariff", "node"), offered & priced[:, None])
