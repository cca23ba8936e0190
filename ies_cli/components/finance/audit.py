"""The audit of what `optimise` adds, from the costs, sizes and flows that the other checks have found."""

import numpy as np
import xarray as xr

from ies_cli.inputs.arrays import TIME, optional
from ies_cli.inputs.finance import ADDED, ANNUITIES, AS_GIVEN, UPKEEP
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    found, carbon = dict.fromkeys(ADDED, 0.0), float(p.carbon_tax) * audit.tonnes
    apart = (*ANNUITIES, *ADDED, AS_GIVEN, "carbon", "risk")
    running = carbon + sum(cost for part, cost in audit.costs.items() if part not in apart)
    found["escalation"] = float(p.carbon_rise * carbon + p.om_rise * sum(audit.costs.get(part, 0) for part in UPKEEP))
    if "tariff_rise" in p:
        found["escalation"] += float((p.probability * p.bill * p.tariff_rise).sum())
        if "outage_frequency" in p:
            found["escalation"] += audit.in_outages(p.tariff_price * p.imported * p.tariff_rise)
    profit = -running - found["escalation"]
    for at, name in enumerate(audit.labels["incentive"].values if "incentive" in p.dims else ()):
        own = p.flow.isel(channel=((p.channel_kind == "output") & (p.channel_name == name)).values)
        earned = float((own * audit.hours).sum([*TIME, "channel"]) * p.incentive_rate[at])
        found["incentives"] -= earned
        profit += earned * bool(p.incentive_taxed[at])
    found["income_tax"] = float(p.income_tax) * profit
    found["grants"] = -float(optional(p, "settled_support", 0))
    if "outlay" in p.dims:
        found |= _on_investments(audit, p)
    for part, cost in found.items():
        if part in audit.costs:
            audit.costs[part] += cost
        else:
            audit.at_most(f"the costs leave out {part}", xr.DataArray(abs(cost)), 0)


def _on_investments(audit: Audit, p: xr.Dataset) -> dict[str, float]:
    names = audit.labels["outlay"].values.tolist()
    own = [
        {name, *(p.member_name.values[p.member_outlay.values == name] if "member" in p.dims else ())} for name in names
    ]
    spent = np.array([sum(amount for amount, owner, _ in audit.investments if owner in each) for each in own], float)
    size = np.array([sum(audit.sizes[name] for name in each) for each in own], float)
    grant = np.minimum(np.minimum(p.grant_share * spent + p.grant_per_unit * size + p.grant_amount, spent), p.grant_max)
    credit = np.minimum(p.credit_share * (spent - grant), p.credit_max)
    relief = (p.outlay_relief * spent - p.outlay_first_relief * (grant + p.credit_basis_reduction * credit)).sum()
    relief += (p.outlay_option_relief * p.option_taken).sum() if "outlay_option_relief" in p else 0
    return {
        "grants": -float((p.grant_worth * grant).sum()),
        "tax_credits": -float((p.credit_worth * credit).sum()),
        "depreciation": -float(relief),
    }
