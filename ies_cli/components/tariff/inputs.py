"""Inputs for the tariffs."""

from math import inf

import numpy as np

from ies_cli.components.tariff.billing.inputs import add_billing
from ies_cli.inputs.arrays import Array, Role
from ies_cli.inputs.table import Table

ARRAYS = {
    "tariff_carrier": Array("tariff", key="carrier"),
    "tariff_price": Array("tariff", "$/kWh", Role.PRICE, "price"),
    "tariff_export_price": Array("tariff", "$/kWh", Role.PRICE),
    "tariff_demand_charge": Array("tariff", "$/kW", Role.PRICE, "demand_charge"),
    "tariff_emissions": Array("tariff", "kg/kWh", Role.EMISSION_FACTOR),
    "tariff_export_credit": Array("tariff", "kg/kWh", Role.EMISSION_FACTOR, "export_credit"),
    "tariff_max_import": Array("tariff", "kW", key="max_import", unset=inf),
    "tariff_max_export": Array("tariff", "kW", key="max_export", unset=inf),
    **dict.fromkeys(("tariff_imports", "tariff_exports"), Array("tariff node")),
    "tariff_standing_charge": Array("month tariff", "$", Role.PRICE),
    "tariff_monthly_minimum": Array("month tariff", "$"),
    "tariff_annual_minimum": Array("tariff", "$", refused_by={"nsga2": "minimum charges"}),
    "tariff_net_metering": Array("tariff", refused_by={"nsga2": "net metering"}),
    "tariff_netting_limit": Array("tariff", "kW"),
    "tariff_generators": Array("tariff asset"),
    "netting_tariff": Array("netting"),
    "netting_steps": Array("day hour netting"),
    "netting_next": Array("month netting"),
    "charge_tariff": Array("charge", refused_by={"nsga2": "energy_charges and demand_charges"}),
    "charge_on_peak": Array("charge"),
    "charge_window": Array("day hour charge"),
    "charge_carry": Array("charge month peak_month"),
    "tier_start": Array("month charge tier", "kWh or kW"),
    "tier_start_per_kw": Array("charge tier", "kWh/kW"),
    # No mere price: which of two rates is the higher decides the rows.
    "tier_rate": Array("charge tier", "$/kWh or $/kW"),
}


def add_inputs(table: Table) -> None:
    if not (tariffs := table.put_parts("tariff", "tariffs", table.case.tariffs)):
        return
    emissions, export_prices = [], []
    for name, tariff in tariffs.items():
        own = {key: table.values(("tariffs", name, key)) for key in ("emissions", "price", "export_price")}
        from_fuels = sum(fuel.share * fuel.emissions for fuel in tariff.fuel_mix.values())
        emissions.append((own["emissions"] + from_fuels) * (1 - tariff.renewable_contract))
        export_prices.append(own["export_price"] + (tariff.export_share * own["price"] if tariff.export_share else 0))
    table.put_series("tariff_emissions", emissions)
    table.put_series("tariff_export_price", export_prices)
    offered = np.array([[node in (tariff.at or [node]) for node in table.nodes] for tariff in tariffs.values()])
    imports = np.array([tariff.price is not None for tariff in tariffs.values()])
    exports = np.array([tariff.exports for tariff in tariffs.values()])
    table.put("tariff_imports", offered & imports[:, None])
    table.put("tariff_exports", offered & exports[:, None])
    add_billing(table, tariffs)
