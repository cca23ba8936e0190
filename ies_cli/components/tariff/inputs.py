"""Inputs for the tariffs."""

import numpy as np

from ies_cli.components.tariff.billing.inputs import add_billing
from ies_cli.inputs.table import Table


def add_tariffs(table: Table) -> None:
    tariffs = table.section("tariff", table.case.tariffs)
    if not tariffs:
        return
    units = {"carrier": "1", "price": "$/kWh", "export_price": "$/kWh", "demand_charge": "$/kW"}
    table.put_keys("tariff", "tariffs", tariffs, units | {"emissions": "kg/kWh", "export_credit": "kg/kWh"})
    table.put_keys("tariff", "tariffs", tariffs, {"max_import": "kW", "max_export": "kW"}, unset=np.inf)
    if any(tariff.fuel_mix or tariff.renewable_contract for tariff in tariffs.values()):
        factors = [
            (
                table.values(("tariffs", name, "emissions"))
                + sum(f.share * f.emissions for f in tariff.fuel_mix.values())
            )
            * (1 - tariff.renewable_contract)
            for name, tariff in tariffs.items()
        ]
        table.put_series("tariff_emissions", ("tariff",), factors, "kg/kWh")
    if any(tariff.export_share is not None for tariff in tariffs.values()):
        prices = [
            table.values(("tariffs", name, "export_price"))
            + (tariff.export_share or 0) * table.values(("tariffs", name, "price"))
            for name, tariff in tariffs.items()
        ]
        table.put_series("tariff_export_price", ("tariff",), prices, "$/kWh")
    offered = np.array([[node in (tariff.at or [node]) for node in table.nodes] for tariff in tariffs.values()])
    imports = np.array([tariff.price is not None for tariff in tariffs.values()])
    exports = np.array([tariff.exports for tariff in tariffs.values()])
    table.put("tariff_imports", ("tariff", "node"), offered & imports[:, None])
    table.put("tariff_exports", ("tariff", "node"), offered & exports[:, None])
    add_billing(table, tariffs)
