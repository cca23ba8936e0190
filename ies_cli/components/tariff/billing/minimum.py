"""Minimum bills: what a month or the year falls short by is paid on top."""

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components.tariff.billing.account import Account
from ies_cli.inputs.arrays import optional
from ies_cli.model.builder import Term


def add_minimums(account: Account, per_kwh: list[Term]) -> None:
    """Comes after every other line of the bill."""
    b, subperiods = account.b, account.subperiods
    data = b.inputs
    monthly, annual = data.tariff_monthly_minimum, data.tariff_annual_minimum
    floored = account.offered & (np.isfinite(monthly).any("month") | np.isfinite(annual))
    earned = subperiods.mean("earned", floored, [(-price, flow) for price, flow in per_kwh])
    standing = optional(data, "tariff_standing_charge", xr.zeros_like(monthly))
    december = DataArray(np.arange(12) == 11, dims="month")

    def top_up(name: str, short: DataArray, paid_in: DataArray) -> None:
        """bill + top-up >= minimum"""
        where = b.normal & floored & np.isfinite(short)
        terms = [(-subperiods.hours, earned), *account.monthly_terms()]
        extra = b.variable(name, where)
        b.constrain(name, where, [*terms, (1, extra)], ">=", short)
        lines = [(rate, labels, {*rate.dims, *labels.dims} - set(where.dims)) for rate, labels in terms]
        b.settle(
            extra,
            lambda value: (short - sum(xr.dot(rate, value(each), dim=dims) for rate, each, dims in lines)).clip(min=0),
        )
        account.per_month("minimum_charges", 1.0 * paid_in, extra)

    top_up("monthly_top_up", monthly - standing, xr.ones_like(december))
    top_up("annual_top_up", annual - standing.sum("month"), december)
