"""Inputs for `business_case.optimise`: what each kind of money comes to as an equal yearly sum.

An outlay is all that is invested under one name: that of a technology, link, network, retrofit group or envelope.
"""

from math import inf

import numpy as np
import xarray as xr

from ies_cli.case.business import Grant, TaxCredit
from ies_cli.components.retrofit.inputs import option_sums
from ies_cli.inputs.arrays import Array, Role, with_arrays
from ies_cli.inputs.finance import Finance
from ies_cli.inputs.table import Table

ARRAYS = {
    **dict.fromkeys(("income_tax", "om_rise", "carbon_rise"), Array("", role=Role.PRICE)),
    "tariff_rise": Array("tariff", role=Role.PRICE),
    "incentive_rate": Array("incentive", "$/kWh", Role.PRICE),
    "incentive_taxed": Array("incentive"),
    **dict.fromkeys(("outlay_relief", "outlay_first_relief", "grant_worth", "credit_worth"), Array("outlay", "1/yr")),
    **dict.fromkeys(("member_name", "member_outlay"), Array("member")),
    "outlay_option_relief": Array("option", "$/yr"),
    **dict.fromkeys(("grant_share", "credit_share", "credit_basis_reduction"), Array("outlay")),
    "grant_per_unit": Array("outlay", "$ per kW, kWh or m"),
    **dict.fromkeys(("grant_amount", "grant_max", "credit_max"), Array("outlay", "$")),
    "support_is_capped": Array("", refused_by={"nsga2": "grants or tax credits that are no plain share"}),
    "settled_support": Array("", "$/yr", Role.DESIGN_COST),
}


def add_inputs(table: Table) -> None:
    case, terms = table.case, table.case.business_case
    if not terms.optimise:
        return
    finance = Finance(case)
    table.put("income_tax", float(terms.income_tax))
    table.put("om_rise", finance.mean_rise(terms.om_escalation))
    table.put("carbon_rise", finance.mean_rise(terms.carbon_tax_escalation))
    if tariffs := table.coords.get("tariff"):
        table.put("tariff_rise", [finance.mean_rise(terms.escalation.get(name, 0)) for name in tariffs])
    if names := sorted(terms.incentives):
        table.coords["incentive"] = names
        table.put("incentive_rate", [finance.levelised(finance.incentive(name)) for name in names])
        table.put("incentive_taxed", [terms.incentives[name].taxed for name in names])
    if terms.grants or terms.tax_credits or terms.income_tax:
        _add_outlays(table, finance)


def _add_outlays(table: Table, finance: Finance) -> None:
    rows = {name: _figures(finance, name, lifetime) for name, lifetime in finance.lifetimes.items() if lifetime}
    if not rows:
        return
    table.coords["outlay"] = list(rows)
    if finance.members:
        table.put("member_name", list(finance.members))
        table.put("member_outlay", list(finance.members.values()))
    for array in next(iter(rows.values())):
        table.put(array, np.array([row[array] for row in rows.values()], float))
    if any(
        min(r["grant_max"], r["credit_max"]) < inf or r["grant_per_unit"] or r["grant_amount"] for r in rows.values()
    ):
        table.put("support_is_capped", True)
    if "option" in table.coords:
        # Options differ in their lives, so each saves this beyond the relief of its outlay.
        beyond = option_sums(
            table.case,
            lambda name, each: (
                finance.relief(name, finance.life(each.lifetime, each.replacement)) - rows[name]["outlay_relief"]
                if each.lifetime
                else 0
            ),
        )
        table.put("outlay_option_relief", beyond)


def _figures(finance: Finance, name: str, lifetime: float) -> dict[str, float]:
    grant = finance.terms.grants.get(name) or Grant(share=0)
    credit = finance.terms.tax_credits.get(name) or TaxCredit(share=0)
    return {
        "outlay_relief": finance.relief(name, finance.life(lifetime)),
        "outlay_first_relief": finance.relief(name),
        "grant_worth": finance.annuity,
        "grant_share": grant.share,
        "grant_per_unit": grant.per_unit,
        "grant_amount": grant.amount,
        "grant_max": inf if grant.max is None else grant.max,
        "credit_worth": finance.levelised(finance.credit(name)) if credit.share else 0,
        "credit_share": credit.share,
        "credit_max": inf if credit.max is None else credit.max,
        "credit_basis_reduction": credit.basis_reduction,
    }


def with_settled_support(inputs: xr.Dataset, a_year: float) -> xr.Dataset:
    """For a design that is given, all that its investments get back is one sum, with no variable and no rule."""
    if "income_tax" not in inputs:
        return inputs
    inputs = inputs.drop_dims(["outlay", "member"], errors="ignore")
    inputs = inputs.drop_vars(["outlay_option_relief", "support_is_capped"], errors="ignore")
    return with_arrays(inputs, settled_support=float(a_year))
