"""A plan's money year by year, from year 0 and in real terms. What is paid out is negative."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np
import xarray as xr

from ies_cli.case.schema import Case
from ies_cli.inputs.arrays import TIME_AXES, hours_a_year
from ies_cli.inputs.finance import ADDED, ANNUITIES, AS_GIVEN, BILLED, ON_INVESTMENTS, UPKEEP, Finance
from ies_cli.results.economics.investments import Investment, investments_of
from ies_cli.results.summary import cost_items

Flows = dict[str, np.ndarray]
Running = Mapping[str, float]
"""A year's operation at the case's prices, by stream: costs that the terms treat alike, or kWh that earn."""
RUNNING = ("tariffs", "operation", "carbon")
BILL, OUTPUT = "bill.", "output."


def stream_of(part: str, owner: str) -> str | None:
    """None for what is no running cost, or follows from the others."""
    if part in (*ANNUITIES, *ADDED, "risk"):
        return None
    if part in BILLED:
        return BILL + owner
    return "upkeep" if part in UPKEEP else part if part in ("carbon", AS_GIVEN) else "other"


def running_of(plan: xr.Dataset, case: Case, families: Mapping[str, str] | None = None) -> Running:
    """`families` has the technology of each vintage."""
    running: dict[str, float] = defaultdict(float)
    for part, owner, cost in cost_items(plan):
        if stream := stream_of(part, owner):
            running[stream] += cost
    for name in case.business_case.incentives:
        names = [name, *(own for own, family in (families or {}).items() if family == name)]
        own = plan.flow.values[..., (plan.channel_kind.values == "output") & np.isin(plan.channel_name.values, names)]
        running[OUTPUT + name] = float((own.sum(axis=-1) * hours_a_year(plan).values[..., None]).sum(axis=TIME_AXES))
    return dict(running)


def risk_premium(plan: xr.Dataset) -> float:
    return float(plan.cost.sel(cost_part="risk")) if "risk" in plan.indexes["cost_part"] else 0.0


@dataclass(frozen=True)
class Capital:
    """What a design's investments cost and get back, on the terms of a case."""

    finance: Finance
    investments: Sequence[Investment]

    @classmethod
    def of(cls, plan: xr.Dataset, case: Case) -> "Capital":
        return cls(Finance(case), investments_of(plan, case))

    @cached_property
    def annuities(self) -> float:
        lives = (each for each in self.investments if each.lifetime)
        return sum(each.amount * self.finance.life(each.lifetime or 1, each.replacement).a_year for each in lives)

    @cached_property
    def flows(self) -> Flows:
        finance, terms = self.finance, self.finance.terms
        flows = {name: np.zeros(len(finance.years)) for name in ("investment", "replacements", "residual_value")}
        flows |= {name: np.zeros(len(finance.years)) for name in ON_INVESTMENTS}
        spent, size = defaultdict[str, float](float), defaultdict[str, float](float)
        for each in self.investments:
            name = finance.members.get(each.outlay, each.outlay)
            spent[name], size[name] = spent[name] + each.amount, size[name] + each.capacity
            if each.lifetime:
                life = finance.life(each.lifetime, each.replacement)
                saved = finance.write_off(name, life)
                flows["investment"][0] -= each.amount
                flows["replacements"] -= each.amount * (life.paid - (finance.years == 0))
                flows["residual_value"][-1] += each.amount * (life.left + saved.at_end)
                flows["depreciation"] += each.amount * saved.by_year
        for name, amount in spent.items():
            granted = lost = 0.0
            if grant := terms.grants.get(name):
                earned = grant.share * amount + grant.per_unit * size[name] + grant.amount
                granted = min(earned, amount, inf if grant.max is None else grant.max)
                flows["grants"][0] += granted
            if credit := terms.tax_credits.get(name):
                credited = min(credit.share * (amount - granted), inf if credit.max is None else credit.max)
                flows["tax_credits"] += credited * finance.credit(name)
                lost = credit.basis_reduction * credited
            if granted or lost:
                saved = finance.write_off(name)
                flows["depreciation"] -= (granted + lost) * saved.by_year
                flows["residual_value"][-1] -= (granted + lost) * saved.at_end
        return flows

    @cached_property
    def support(self) -> float:
        """Grants, tax credits and depreciation, as an equal yearly sum."""
        return self.finance.levelised(np.sum(list(self.flows.values()), axis=0)) + self.annuities

    @property
    def in_total_cost(self) -> float:
        return self.annuities - self.support if self.finance.terms.optimise else self.annuities


def growth_of(finance: Finance, stream: str) -> np.ndarray:
    terms = finance.terms
    rises = {"upkeep": terms.om_escalation, "carbon": terms.carbon_tax_escalation}
    return finance.growth(
        terms.escalation.get(stream[len(BILL) :], 0) if stream.startswith(BILL) else rises.get(stream, 0)
    )


def cash_flow(capital: Capital, running: Running) -> Flows:
    """Each kind of payment. Those that the terms do not have are left out."""
    finance, terms = capital.finance, capital.finance.terms
    flows = {name: capital.flows[name] for name in ("investment", "grants", "replacements", "residual_value")}
    flows |= {name: np.zeros(len(finance.years)) for name in (*RUNNING, "incentives", "income_tax")}
    for stream, amount in running.items():
        if stream.startswith(OUTPUT):
            name = stream[len(OUTPUT) :]
            column, money, is_taxed = "incentives", amount * finance.incentive(name), terms.incentives[name].taxed
        else:
            column = "tariffs" if stream.startswith(BILL) else "carbon" if stream == "carbon" else "operation"
            money, is_taxed = -amount * growth_of(finance, stream), stream != AS_GIVEN
        flows[column] += money
        flows["income_tax"] -= terms.income_tax * is_taxed * money
    flows |= {name: capital.flows[name] for name in ("depreciation", "tax_credits")}
    given = {"incentives": terms.incentives, "tax_credits": terms.tax_credits}
    given |= dict.fromkeys(("income_tax", "depreciation"), terms.income_tax)
    return {name: flow for name, flow in flows.items() if given.get(name, True)}
