"""Net metering: within a netting and a month or year, an exported kWh cancels an imported one."""

import numpy as np
from xarray import DataArray

from ies_cli.components.tariff.billing.account import Account


def add_netting(account: Account, price: DataArray) -> DataArray:
    """Gives the kWh that are billed, by month and netting. A year is billed in December."""
    b, subperiods = account.b, account.subperiods
    data = b.inputs
    tariff, steps = data.netting_tariff, data.netting_steps
    imports, exports = account.imports.isel(tariff=tariff), account.exports.isel(tariff=tariff)
    offered = account.offered.isel(tariff=tariff) & subperiods.meets(steps)
    drawn = subperiods.mean("net_draw", offered, [(1.0 * steps, imports), (-1.0 * steps, exports)])

    december = DataArray(np.arange(12) == 11, dims="month")
    by_month = data.tariff_net_metering.isel(tariff=tariff) == "month"
    hours = subperiods.hours.where(by_month, subperiods.hours.sum("month") * december)
    billed = b.normal & (offered & (hours > 0)).any("subperiod")

    # net = max(imports - exports, 0)
    net = b.variable("net_imported", billed, "kWh")
    b.constrain("net_imported", billed, [(hours, drawn), (-1, net)], "<=")
    b.settle(net, lambda value: (hours * value(drawn)).sum("subperiod").clip(min=0))

    def within(prices: DataArray) -> DataArray:
        return prices.isel(tariff=tariff).where(steps).max(["day", "hour"])

    # surplus = net - (imports - exports)
    surplus_price = within(data.tariff_export_price)
    account.per_month("energy", within(price), net, tariff)
    account.per_month("export", -surplus_price, net, tariff)
    account.per_month("export", surplus_price * hours, drawn, tariff)
    return net
