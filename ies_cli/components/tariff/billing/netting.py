"""Net metering: within a netting and a month or year, an exported kWh cancels an imported one, or a later one."""

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components.sizing.inputs import CAPACITY
from ies_cli.components.tariff.billing.account import Account
from ies_cli.model.builder import pick
from ies_cli.model.ledger import ABSENT


def add_netting(account: Account, price: DataArray) -> DataArray:
    """Gives the kWh that are billed, by month and netting. A year is billed in December."""
    b, subperiods = account.b, account.subperiods
    data = b.inputs
    tariff, steps = data.netting_tariff, data.netting_steps
    imports, exports = account.imports.isel(tariff=tariff), account.exports.isel(tariff=tariff)
    offered = account.offered.isel(tariff=tariff) & subperiods.meets(steps)
    drawn = subperiods.mean("net_draw", offered, [(1.0 * steps, imports), (-1.0 * steps, exports)])
    settled = _within_the_size_limit(account, offered, drawn) if b.has("tariff_netting_limit") else drawn

    december = DataArray(np.arange(12) == 11, dims="month")
    rule = data.tariff_net_metering.isel(tariff=tariff)
    hours = subperiods.hours.where(rule != "year", subperiods.hours.sum("month") * december)
    billed = b.normal & (offered & (hours > 0)).any("subperiod")

    # net = max(imports - exports, 0)
    net = b.variable("net_imported", billed, "kWh")
    rolls = rule == "rollover"
    b.constrain("net_imported", billed & ~rolls, [(hours, settled), (-1, net)], "<=")
    b.settle(net, lambda value: _balances(data, (hours * value(settled)).sum("subperiod")).clip(min=0))

    def within(prices: DataArray) -> DataArray:
        return prices.isel(tariff=tariff).where(steps).max(["day", "hour"])

    # surplus = net - (imports - exports)
    surplus_price = within(data.tariff_export_price)
    account.per_month("energy", within(price), net, tariff)
    account.per_month("export", -surplus_price * ~rolls, net, tariff)
    account.per_month("export", surplus_price * hours * ~rolls, drawn, tariff)
    if rolls.any():
        credit = _add_credit(account, billed & rolls, settled, net)
        for sign, variable in () if settled is drawn else ((-1, settled), (1, drawn)):
            account.per_month("export", sign * surplus_price * hours * rolls, variable, tariff)
        account.per_month("export", -surplus_price * december, credit, tariff)
    return net


def _within_the_size_limit(account: Account, offered: DataArray, drawn: DataArray) -> DataArray:
    """Gives the mean kW that are billed: imports less exports, or all imports where the plant is too large."""
    b, data = account.b, account.b.inputs
    limit, tariff, steps = data.tariff_netting_limit, data.netting_tariff, data.netting_steps
    meters, counted = np.isfinite(limit) & account.offered, generators(data, b.name_of("node"))
    capacity = b.variables[CAPACITY].labels

    # plant <= limit + excess, with an excess only if the meter is not netted
    netted = b.variable("is_netted", meters, "1", upper=1, integer=True)
    too_large = b.variable("is_too_large", meters, upper=1, integer=True)
    excess = b.variable("excess_plant", meters)
    b.constrain("netted_or_too_large", meters, [(1, netted), (1, too_large)], "=", 1)
    b.constrain("net_metering_limit", meters, [(counted, capacity), (-1, excess)], "<=", limit)
    b.only_if(excess, too_large)
    b.settle(excess, lambda value: excess_plant(limit, counted, value(capacity)))
    b.settle(too_large, lambda value: value(excess) > 0)
    b.settle(netted, lambda value: value(excess) == 0)

    # billed = imports - exports + unnetted;  exports <= unnetted + cancelling, and they cancel only if it is netted
    limited, is_netted = b.normal & offered & meters.isel(tariff=tariff), netted.isel(tariff=tariff)
    sold = account.subperiods.mean(
        "mean_export", limited, [(1.0 * steps, account.exports.isel(tariff=tariff))], lower=0
    )
    unnetted, cancelling = b.variable("unnetted", limited), b.variable("cancelling", limited)
    billed = b.variable("billed_draw", limited, lower=-np.inf)
    b.constrain("billed_draw", limited, [(1, drawn), (1, unnetted), (-1, billed)], "<=")
    b.constrain("exports_split", limited, [(1, sold), (-1, unnetted), (-1, cancelling)], "<=")
    b.only_if(cancelling, is_netted)
    b.settle(cancelling, lambda value: value(sold) * value(is_netted))
    b.settle(unnetted, lambda value: value(sold) - value(cancelling))
    b.settle(billed, lambda value: value(drawn) + value(unnetted))
    b.sums_in_master = True
    return billed.where(limited, drawn)


def generators(data: xr.Dataset, nodes: DataArray) -> DataArray:
    """By tariff, node and asset: 1 for the plant that counts towards the limit."""
    return 1.0 * (data.tariff_generators & (data.asset_node == nodes))


def excess_plant(limit: DataArray, counted: DataArray, sizes: DataArray) -> DataArray:
    excess = (counted * sizes).sum("asset") - limit
    return excess.where(excess > 1e-6 * (1 + limit), 0)


def _add_credit(account: Account, where: DataArray, drawn: DataArray, net: DataArray) -> DataArray:
    """Gives the surplus kWh at the end of each month."""
    b, hours, data = account.b, account.subperiods.hours, account.b.inputs
    credit = b.variable("credit", where, "kWh")
    last_month, passes = DataArray(np.arange(12) - 1, dims="month"), _passes(data)
    earlier = pick(credit.rename(month="earlier", netting="source"), "earlier", last_month)

    # net - credit >= imports - exports - last month's credit
    b.constrain("carried_over", where, [(hours, drawn), (-1.0 * passes, earlier), (1, credit), (-1, net)], "<=")
    b.settle(credit, lambda value: (-_balances(data, (hours * value(drawn)).sum("subperiod"))).clip(min=0))

    # Where a kWh costs more in one month than in another, it would pay to be billed early and to keep the credit.
    if not (uneven := where & _has_uneven_months(data, passes)).any():
        return credit
    in_credit = b.variable("in_credit", uneven, upper=1, integer=True)
    in_debit = b.variable("in_debit", uneven, upper=1, integer=True)
    b.constrain("credit_or_debit", uneven, [(1, in_credit), (1, in_debit)], "=", 1)
    b.only_if(credit, in_credit)
    b.only_if(net, in_debit)
    # The same again, in the form from which the solver derives their bounds.
    b.never_both(credit.where(uneven, ABSENT), net)
    b.settle(in_credit, lambda value: value(credit) > 0)
    b.settle(in_debit, lambda value: value(credit) <= 0)
    b.sums_in_master = True
    return credit


def _passes(data: xr.Dataset) -> DataArray:
    """By month and netting, whether it is given what the netting `source` had left in the month before."""
    source = data.netting_next.rename(netting="source").shift(month=1, fill_value=-1)
    return source == DataArray(np.arange(data.sizes["netting"]), dims="netting")


def _has_uneven_months(data: xr.Dataset, passes: DataArray) -> DataArray:
    """By netting: whether its tariff has tiers, a minimum, or kWh that are carried to another price."""
    tariffs = DataArray(np.arange(data.sizes["tariff"]), dims="tariff")
    others = DataArray(np.arange(data.sizes["netting"]), dims="netting") != DataArray(
        np.arange(data.sizes["netting"]), dims="source"
    )
    uneven = ((passes & others).any(["month", "source"]) & (data.netting_tariff == tariffs)).any("netting")
    if "charge" in data.dims:
        has_tiers = ~data.charge_on_peak & (data.tier_rate.max("tier") > data.tier_rate.min("tier"))
        uneven = uneven | (has_tiers & (data.charge_tariff == tariffs)).any("charge")
    if "tariff_monthly_minimum" in data:
        uneven = uneven | np.isfinite(data.tariff_monthly_minimum).any("month")
    return uneven.isel(tariff=data.netting_tariff)


def _balances(data: xr.Dataset, drawn: DataArray) -> DataArray:
    """Each month's imports less its exports and the credit that it is given."""
    if "netting_next" not in data:
        return drawn
    kwh, passes = drawn.transpose("month", "netting", ...).copy(), _passes(data).transpose("month", "netting", "source")
    for month in range(1, 12):
        kwh.values[month] += np.tensordot(passes.values[month] * 1.0, kwh.values[month - 1].clip(max=0), 1)
    return kwh
