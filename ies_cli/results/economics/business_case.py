"""A plan against business as usual: the figures and the cash flow, kept in the plan's dataset."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.case.schema import Case
from ies_cli.inputs.arrays import in_currency, optional
from ies_cli.inputs.finance import Finance
from ies_cli.results.economics.cash_flow import (
    OUTPUT,
    RUNNING,
    Capital,
    Flows,
    Running,
    cash_flow,
    risk_premium,
    running_of,
)
from ies_cli.results.economics.investments import Investment
from ies_cli.results.economics.life_cycle import with_life_cycle_cost
from ies_cli.results.economics.loan import with_loan
from ies_cli.results.economics.returns import discounted, internal_rate, payback
from ies_cli.results.summary import as_json, figures_of
from ies_cli.results.tables import capacity_table

# A difference below this share of the sums that it lies between is the solver's tolerance.
NOISE = 1e-7
INTERRUPTED = "the run was interrupted"
APPRAISAL = {"npv": "$", "annual_saving": "$/yr", "payback_years": "yr"}
"""What a study says of each of its plans or samples."""


@dataclass(frozen=True)
class Side:
    """The plan or business as usual, with its own case."""

    plan: xr.Dataset
    case: Case

    @cached_property
    def capital(self) -> Capital:
        return Capital.of(self.plan, self.case)

    @property
    def money(self) -> tuple[Capital, Running]:
        return self.capital, running_of(self.plan, self.case)


class Difference:
    """The plan less business as usual. In the plan's favour is positive."""

    def __init__(self, finance: Finance, ours: Flows, theirs: Flows) -> None:
        self.finance, self.ours, self.theirs = finance, ours, theirs
        names, zero = list(self.ours), np.zeros(len(finance.years))
        both = np.array([[side.get(name, zero) for name in names] for side in (self.ours, self.theirs)])
        gain = both[0] - both[1]
        gain[np.abs(gain) <= NOISE * np.abs(both).max()] = 0
        self.flows: Flows = dict(zip(names, gain, strict=True))
        self.net = gain.sum(axis=0)
        self.earned = self.net - self.flows["residual_value"]
        self.npv = float(self.net @ finance.discount)
        self.annual_saving = self.npv * finance.annuity
        """The difference in the total cost, without any premium for risk."""

    def appraisal(self) -> dict[str, float]:
        """NaN for a payback that does not come."""
        years = payback(self.earned)
        return dict(zip(APPRAISAL, (self.npv, self.annual_saving, np.nan if years is None else years), strict=True))


class Gain(Difference):
    """That of a plan for one year."""

    def __init__(self, planned: tuple[Capital, Running], as_usual: tuple[Capital, Running]) -> None:
        super().__init__(planned[0].finance, cash_flow(*planned), cash_flow(*as_usual))
        if not self.finance.terms.optimise:
            self.annual_saving = beyond_noise(_plain_cost(*as_usual), _plain_cost(*planned))


def _plain_cost(capital: Capital, running: Running) -> float:
    return capital.annuities + sum(cost for stream, cost in running.items() if not stream.startswith(OUTPUT))


def without_business_case(plan: xr.Dataset, reason: str) -> xr.Dataset:
    return plan.assign_attrs(business_case=as_json({"available": False, "reason": reason}))


def with_business_case(planned: Side, baseline: Side, notes: Sequence[str]) -> xr.Dataset:
    plan, gain = planned.plan, Gain(planned.money, baseline.money)
    avoided = beyond_noise(float(baseline.plan.emissions), float(plan.emissions))
    per_tonne = float(plan.carbon_tax * (1 + optional(plan, "carbon_rise", 0)) * (1 - optional(plan, "income_tax", 0)))
    usual = figures_of(with_life_cycle_cost(baseline.plan, baseline.case))
    figures = {
        **({"risk_premium_saved": risk_premium(baseline.plan) - risk_premium(plan)} if "risk_weight" in plan else {}),
        "emissions_avoided": avoided,
        "cost_per_tonne_avoided": per_tonne - gain.annual_saving / avoided if avoided > 0 else None,
        "investments": listed(planned.capital.investments),
        "as_usual": {
            **{key: value for key, value in usual.items() if key not in ("bound", "retrofit")},
            "investments": listed(baseline.capital.investments),
            **plant_of(baseline),
        },
        "notes": list(notes),
    }
    return with_gain(plan, gain, figures)


def with_gain(plan: xr.Dataset, gain: Difference, more: dict[str, Any]) -> xr.Dataset:
    """The cash flow, and the figures that follow from it, before `more`. Investments are those of all years."""
    finance, terms, rate = gain.finance, gain.finance.terms, gain.finance.rate
    irr, why_no_irr = internal_rate(gain.net, gain.earned)
    ours, theirs = (
        {"investment": 0 - side["investment"].sum(), "grants": side["grants"].sum()}
        for side in (gain.ours, gain.theirs)
    )
    figures = {
        "available": True,
        "years": terms.years,
        "discount_rate": rate,
        **ours,
        "extra_investment": 0 - gain.net[0] - (gain.flows["investment"] + gain.flows["grants"])[1:].sum(),
        "annual_saving": gain.annual_saving,
        "running_saving": sum(gain.flows[name][1] for name in RUNNING),
        "npv": gain.npv,
        "irr": irr,
        "why_no_irr": why_no_irr,
        "payback_years": payback(gain.earned),
        "discounted_payback_years": payback(discounted(gain.earned, rate)),
        **more,
        "as_usual": more["as_usual"] | theirs,
    }
    if terms.optimise:
        figures["optimised"] = True
    plan = _with_flows(
        plan, "cash_flow", gain.flows, "the plan less business as usual; in the plan's favour is positive"
    )
    if terms.loan:
        flows, figures["loan"] = with_loan(gain.flows, terms.loan, finance)
        plan = _with_flows(plan, "financing", flows, "what the loan adds for the owner")
    if terms.inflation:
        figures["nominal"] = _nominal(figures, gain, finance)
    return plan.assign_attrs(business_case=as_json(figures))


def _with_flows(plan: xr.Dataset, name: str, flows: Flows, meaning: str) -> xr.Dataset:
    values = np.column_stack(list(flows.values())) + 0.0
    coords = {"project_year": ("project_year", np.arange(len(values)), {"units": "yr"}), f"{name}_part": list(flows)}
    about = {"units": in_currency(plan, "$"), "long_name": meaning}
    return plan.assign({name: xr.DataArray(values, coords, tuple(coords), attrs=about)})


def _nominal(figures: dict[str, Any], gain: Difference, finance: Finance) -> dict[str, Any]:
    """In the money of each year. The NPV is the same either way."""
    inflation = finance.terms.inflation
    rates = {"discount_rate": finance.rate, "irr": figures["irr"]}
    rates |= {"equity_irr": figures["loan"]["equity_irr"]} if "loan" in figures else {}
    rates = {name: None if real is None else (1 + real) * (1 + inflation) - 1 for name, real in rates.items()}
    return {"inflation": inflation, **rates, "payback_years": payback(gain.earned / finance.deflator)}


def beyond_noise(first: float, second: float) -> float:
    return first - second if abs(first - second) > NOISE * abs(first) else 0.0


def plant_of(*sides: Side) -> dict[str, Any]:
    """The names of what is there already, and the size of what is bought, over all nodes and periods."""
    buys: dict[str, dict[str, Any]] = {}
    tables = [capacity_table(side.plan) for side in sides]
    sizes = pd.concat(tables)
    for row in sizes[sizes.new > 1e-7].itertuples():
        buys.setdefault(row.technology, {"size": 0.0, "unit": row.unit})["size"] += row.new
    return {"keeps": sorted(set(tables[0].technology[tables[0].existing > 0])), "buys": buys}


def listed(investments: Sequence[Investment]) -> list[dict[str, Any]]:
    keys = ("name", "place", "amount", "lifetime")
    return [{key: getattr(each, key) for key in keys} for each in investments if each.amount]


def cash_flow_table(plan: xr.Dataset, nominal: bool = False) -> pd.DataFrame:
    """With a loan, its flows and what is left to the equity follow those of the project."""
    figures, years = json.loads(plan.attrs["business_case"]), plan.project_year.values
    index = (1 + figures["nominal"]["inflation"]) ** years if nominal else np.ones(len(years))
    table = pd.DataFrame(plan.cash_flow.values * index[:, None], columns=plan.cash_flow_part.values)
    net = table.sum(axis=1).to_numpy()
    present = discounted(net / index, figures["discount_rate"])
    table.insert(0, "year", years)
    if first := figures.get("first_year"):
        table.insert(1, "start_of", first + years)
    table = table.assign(net=net, cumulative=net.cumsum(), discounted=present, cumulative_discounted=present.cumsum())
    if "financing" not in plan:
        return table
    loan = pd.DataFrame(plan.financing.values * index[:, None], columns=plan.financing_part.values)
    service, earned = -(loan.interest + loan.repayment), table.filter([*RUNNING, "incentives"]).sum(axis=1)
    return table.join(loan).assign(equity=net + loan.sum(axis=1), debt_cover=earned / service.where(service > 0))
