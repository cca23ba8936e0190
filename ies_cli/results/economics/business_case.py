"""A plan against business as usual: the figures and the cash flow, kept in the plan's dataset."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import xarray as xr

from ies_cli.case.schema import Case
from ies_cli.inputs.arrays import in_currency
from ies_cli.results.economics.cash_flow import (
    RUNNING,
    cash_flow,
    discounted,
    expected_cost,
    internal_rate,
    payback,
    risk_premium,
)
from ies_cli.results.economics.investments import Investment
from ies_cli.results.summary import as_json, figures_of
from ies_cli.results.tables import capacity_table

# A difference below this share of the sums that it lies between is the solver's tolerance.
NOISE = 1e-7


@dataclass(frozen=True)
class Side:
    plan: xr.Dataset
    investments: Sequence[Investment]


def without_business_case(plan: xr.Dataset, reason: str) -> xr.Dataset:
    return plan.assign_attrs(business_case=as_json({"available": False, "reason": reason}))


def with_business_case(planned: Side, baseline: Side, case: Case, notes: Sequence[str]) -> xr.Dataset:
    plan, terms, rate = planned.plan, case.business_case, case.discount_rate
    ours, theirs = (cash_flow(side.plan, side.investments, terms, rate) for side in (planned, baseline))
    gain = ours - theirs
    gain = gain.where(gain.abs() > NOISE * max(ours.abs().values.max(), theirs.abs().values.max()), 0)
    net = gain.sum(axis=1).to_numpy()
    earned = net - gain.residual_value.to_numpy()
    irr, why_no_irr = internal_rate(net, earned)

    saving = _difference(expected_cost(baseline.plan), expected_cost(plan))
    avoided = _difference(float(baseline.plan.emissions), float(plan.emissions))
    extra_cost = float(plan.carbon_tax) * avoided - saving
    figures = {
        "available": True,
        "years": terms.years,
        "discount_rate": rate,
        "investment": 0 - ours.investment[0],
        "grants": ours.grants[0],
        "extra_investment": 0 - net[0],
        "annual_saving": saving,
        **({"risk_premium_saved": risk_premium(baseline.plan) - risk_premium(plan)} if "risk_weight" in plan else {}),
        "running_saving": gain.loc[1, list(RUNNING)].sum(),
        "npv": discounted(net, rate).sum(),
        "irr": irr,
        "why_no_irr": why_no_irr,
        "payback_years": payback(earned),
        "discounted_payback_years": payback(discounted(earned, rate)),
        "emissions_avoided": avoided,
        "cost_per_tonne_avoided": extra_cost / avoided if avoided > 0 else None,
        "investments": _listed(planned.investments),
        "as_usual": {
            **{key: value for key, value in figures_of(baseline.plan).items() if key not in ("bound", "retrofit")},
            "investment": 0 - theirs.investment[0],
            "grants": theirs.grants[0],
            "investments": _listed(baseline.investments),
            **_plant_of(baseline),
        },
        "notes": list(notes),
    }
    money = in_currency(plan, "$")
    about = {"units": money, "long_name": "the plan less business as usual; in the plan's favour is positive"}
    coords = {"project_year": ("project_year", gain.index.values, {"units": "yr"}), "cash_flow_part": list(gain)}
    flows = xr.DataArray(gain.values + 0.0, coords, tuple(coords), attrs=about)
    return plan.assign(cash_flow=flows).assign_attrs(business_case=as_json(figures))


def _difference(first: float, second: float) -> float:
    return first - second if abs(first - second) > NOISE * abs(first) else 0.0


def _plant_of(side: Side) -> dict[str, Any]:
    """The names of what is there already, and the size of what is bought, over all nodes."""
    buys: dict[str, dict[str, Any]] = {}
    sizes = capacity_table(side.plan)
    for row in sizes[sizes.new > 1e-7].itertuples():
        buys.setdefault(row.technology, {"size": 0.0, "unit": row.unit})["size"] += row.new
    return {"keeps": sorted(set(sizes.technology[sizes.existing > 0])), "buys": buys}


def _listed(investments: Sequence[Investment]) -> list[dict[str, Any]]:
    keys = ("name", "place", "amount", "lifetime")
    return [{key: getattr(each, key) for key in keys} for each in investments if each.amount]


def cash_flow_table(plan: xr.Dataset) -> pd.DataFrame:
    rate = json.loads(plan.attrs["business_case"])["discount_rate"]
    table = pd.DataFrame(plan.cash_flow.values, columns=plan.cash_flow_part.values)
    net = table.sum(axis=1).to_numpy()
    present = discounted(net, rate)
    table.insert(0, "year", plan.project_year.values)
    return table.assign(net=net, cumulative=net.cumsum(), discounted=present, cumulative_discounted=present.cumsum())
