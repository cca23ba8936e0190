"""Tariffs: imports, exports and their bills, on one meter for each carrier and node."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components.sizing.inputs import CAPACITY
from ies_cli.components.tariff.billing.account import Account
from ies_cli.components.tariff.billing.bills import monthly_bills
from ies_cli.components.tariff.billing.charges import add_charges, base_price
from ies_cli.components.tariff.billing.minimum import add_minimums
from ies_cli.components.tariff.billing.netting import add_netting, excess_plant, generators
from ies_cli.inputs.arrays import optional, outage_hours
from ies_cli.model.build import Model
from ies_cli.model.builder import Builder
from ies_cli.model.ledger import ABSENT

# A charge on a kW is taken to fall on so many hours.
HOURS_OF_A_PEAK = 100


def add_rules(b: Builder) -> None:
    data, hours = b.inputs, b.hours_a_year
    imports = b.variable("imported", b.steps & data.tariff_imports, "kW", upper=data.tariff_max_import)
    exports = b.variable("exported", b.steps & data.tariff_exports, "kW", upper=data.tariff_max_export)
    b.flow("import", 1, imports, "tariff", data.tariff_carrier)
    b.flow("export", -1, exports, "tariff", data.tariff_carrier)
    b.emit("import", hours * data.tariff_emissions, imports, "tariff")
    b.emit("export", -hours * data.tariff_export_credit, exports, "tariff")

    if b.has("outage_frequency"):
        # No bill has it, since the bills are those of a year without the outage.
        b.cost("outage_energy", outage_hours(data) * data.tariff_price, imports, "tariff")

    price = base_price(b)
    same_meter = data.tariff_carrier == _other(data.tariff_carrier)
    b.never_both(imports.where(same_meter, ABSENT), _other(exports), arbitrage=_resale_pays(b, price))
    _add_bills(Account(b, imports, exports), price)


def _other(array: DataArray) -> DataArray:
    return array.rename(tariff="other_tariff")


def _resale_pays(b: Builder, price: DataArray) -> DataArray:
    data = b.inputs
    rise = 1 + optional(data, "tariff_rise", xr.zeros_like(data.tariff_demand_charge))
    price, export_price = price * rise, data.tariff_export_price * rise
    pays = _other(export_price) >= price
    if b.has("tariff_net_metering"):
        # A netted kWh is worth the import price or the export price. On its own tariff the two ways cancel.
        netted, names = data.tariff_net_metering != "", b.name_of("tariff")
        earned, paid = price.where(netted, export_price), export_price.where(netted, price)
        pays = (_other(earned) >= paid) & ~(netted & (names == _other(names)))
    return pays | (_other(data.tariff_export_credit) > data.tariff_emissions)


def _add_bills(account: Account, price: DataArray) -> None:
    b = account.b
    data = b.inputs
    paid, earned, net = price, -data.tariff_export_price, None
    if b.has("tariff_net_metering"):
        paid, earned = (each * (data.tariff_net_metering == "") for each in (paid, earned))
        net = add_netting(account, price)
    account.per_kwh("energy", paid, account.imports)
    account.per_kwh("export", earned, account.exports)
    _add_demand_charges(account)
    if b.has("charge"):
        add_charges(account, net)
    if b.has("tariff_standing_charge"):
        account.per_month("standing_charges", data.tariff_standing_charge * account.offered, None)
    if b.has("tariff_annual_minimum"):
        add_minimums(account, [(paid, account.imports), (earned, account.exports)])


def _add_demand_charges(account: Account) -> None:
    """peak >= import in every step of every day that counts towards the month."""
    b, imports = account.b, account.imports
    data = b.inputs
    if not (data.tariff_demand_charge > 0).any():
        return
    charged = b.steps & data.tariff_imports & (data.tariff_demand_charge > 0)
    # Months with the same days share one peak.
    periods, of_month = np.unique(data.in_month.values, axis=1, return_inverse=True)
    day, peak_group = (DataArray(index, dims="day") for index in np.nonzero(periods))
    every = DataArray(np.ones(periods.shape[1], bool), dims="peak_group")
    peak = b.variable("peak", charged.any(["day", "hour"]) & every, follows=True)
    terms = [(1, imports.isel(day=day)), (-1, peak.isel(peak_group=peak_group))]
    b.constrain("monthly_peak", charged.isel(day=day), terms, "<=", kind="peak")
    account.per_month(
        "demand_charges", data.tariff_demand_charge, peak.isel(peak_group=DataArray(of_month, dims="month"))
    )


def fix_design(inputs: xr.Dataset, plan: xr.Dataset, fixed: dict[str, DataArray]) -> None:
    """Whether a meter is netted follows from the sizes."""
    if "tariff_netting_limit" in inputs:
        data = inputs.drop_vars(list(inputs.coords))
        counted = generators(data, DataArray(inputs.node.values, dims="node"))
        excess = excess_plant(data.tariff_netting_limit, counted, fixed[CAPACITY])
        fixed |= {"is_netted": 1.0 * (excess == 0), "is_too_large": 1.0 * (excess > 0), "excess_plant": excess}
        fixed["cancelling"] = xr.where(excess > 0, 0, np.nan).isel(tariff=data.netting_tariff)


def typical_rates(inputs: xr.Dataset) -> Iterator[float]:
    """What its bills come to for a kWh, roughly."""
    yield np.abs(inputs.tariff_price.values).mean()
    yield inputs.tariff_demand_charge.values.max() / HOURS_OF_A_PEAK
    if "charge" in inputs.dims:
        yield float(abs(inputs.tier_rate / xr.where(inputs.charge_on_peak, HOURS_OF_A_PEAK, 1)).max())


def more_results(plan: xr.Dataset, model: Model, by_label: np.ndarray) -> dict[str, Any]:
    return monthly_bills(model, by_label)
