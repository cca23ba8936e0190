"""The plan and business as usual, each with its plant kept while the numbers of the case change."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf

import xarray as xr

from ies_cli.case.carriers import Carrier
from ies_cli.case.schema import Case
from ies_cli.components.finance.inputs import with_settled_support
from ies_cli.inputs.arrays import TIME, hours_a_year
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.design import design_on
from ies_cli.results.economics.cash_flow import OUTPUT, Capital, Running, running_of
from ies_cli.results.tables import energy_table
from ies_cli.studies.business.baseline import Baseline, Baselines
from ies_cli.studies.business.baseline_case import BaselineCase
from ies_cli.studies.operation.fixed_design import operate
from ies_cli.studies.runner import Runner

TONNES, SHORT = "tonnes", "short."
Operation = Mapping[str, float]
"""A year's running streams, with the tonnes in place of their tax, and the kWh of each carrier that go unserved."""
# kWh a year that count as none; and the share of a demand by whose cost that of its shortfall goes.
NOTHING, LAST_SHARE = 1e-3, 0.1


def must_be_served(case: Case) -> list[str]:
    """The carriers for whose shortfall the case has neither a price nor an allowance."""
    rules = {name: case.carriers.get(name, Carrier()) for name in case.used_carriers}
    return [name for name, each in rules.items() if each.unserved_cost is None and each.chance is None]


def operation_of(plan: xr.Dataset, case: Case) -> Operation:
    kwh = energy_table(plan).query("kind == 'unserved'").groupby("carrier").kwh_a_year.sum()
    short = {SHORT + name: float(kwh.get(name, 0)) for name in must_be_served(case)}
    return {**running_of(plan, case), **short, "carbon": 0, TONNES: float(plan.emissions)}


@dataclass(frozen=True)
class Kept:
    """Its methods take the plan's case, and make that of business as usual from it where this is that side."""

    sizes: xr.Dataset
    baseline: BaselineCase | None = None
    to_the_year: Operation = field(default_factory=dict)
    """What its operation comes to on the year, less what it does on the days of the study."""

    @classmethod
    def of(cls, design: xr.Dataset, inputs: xr.Dataset, baseline: BaselineCase | None = None) -> "Kept":
        return cls(inputs.drop_dims(TIME).assign(design_on(inputs, design)), baseline)

    def capital(self, case: Case) -> Capital:
        return Capital.of(self.sizes, self.baseline.priced_as(case) if self.baseline else case)

    def origin_of(self, name: str) -> str:
        """What the plan's case calls something that this side buys."""
        added = self.baseline.additions.get(name) if self.baseline else None
        return added.origin or name if added else name

    def prepared(self, prepared: Prepared) -> Prepared:
        case = prepared.checked.case
        own = self.baseline.made_from(prepared) if self.baseline else prepared
        if not case.business_case.optimise:
            return own
        return replace(own, inputs=with_settled_support(own.inputs, self.capital(case).support))

    def anchored(self, on_the_year: Operation, on_days: Operation) -> "Kept":
        """A saving is a small difference, which the days' small errors would move a lot."""
        keys = {**on_the_year, **on_days}
        return replace(self, to_the_year={key: on_the_year.get(key, 0) - on_days.get(key, 0) for key in keys})


@dataclass(frozen=True)
class Sides:
    """The plan first, then business as usual."""

    kept: list[Kept]
    designs: list[xr.Dataset]
    baseline: Baseline
    days: Prepared
    runner: Runner
    per_kwh: dict[str, Operation] = field(default_factory=dict)

    def running(self, side: int, operation: Operation, carbon_tax: float) -> Running:
        """Demand that a side leaves unserved would be a saving. So it pays for that as business as usual would."""
        running = defaultdict(float, operation)
        for key, amount in self.kept[side].to_the_year.items():
            running[key] += amount
        for key in [key for key in running if key.startswith(SHORT)]:
            if (kwh := running.pop(key)) > NOTHING:
                for stream, rate in self._cost_of_a_kwh(key.removeprefix(SHORT)).items():
                    running[stream] += kwh * rate
        running["carbon"] = carbon_tax * running.pop(TONNES)
        return running

    def _cost_of_a_kwh(self, carrier: str) -> Operation:
        if carrier not in self.per_kwh:
            case, year, side = self.days.checked.case, self.days.year, self.kept[1]
            less = self.days.with_case(case, year.scaled(year.demands_for(carrier), 1 - LAST_SHARE))
            plans = [
                operate(side.prepared(each), self.designs[1], self.runner, closely=True) for each in (self.days, less)
            ]
            full, lower = (operation_of(plan, self.baseline.side.case) for plan in plans)
            kwh = (plans[0].demand.sel(carrier=carrier) * hours_a_year(plans[0]) * xr.ones_like(plans[0].hour)).sum()
            self.per_kwh[carrier] = {
                key: (amount - lower.get(key, 0)) / (LAST_SHARE * float(kwh) or inf)
                for key, amount in full.items()
                if not key.startswith((SHORT, OUTPUT))
            }
        return self.per_kwh[carrier]


def both_sides(planned_on: Prepared, days: Prepared, design: xr.Dataset, is_own: bool, runner: Runner) -> Sides:
    """For a study on `days`. Where those stand for the year that is `planned_on`, both sides are held to that year."""
    is_anchored = planned_on.days.in_order and not days.days.in_order
    runner.progress.step("business as usual")
    baseline = Baselines(planned_on if is_anchored else days, runner).at()
    usual, designs = baseline.side.plan, [design, baseline.side.plan]
    kept = [Kept.of(design, days.inputs), Kept.of(usual, baseline.case.prepared.inputs, baseline.case)]
    if is_anchored:
        years = design if is_own and design.in_order else operate(planned_on, design, runner), usual
        for at, (side, year) in enumerate(zip(kept, years, strict=True)):
            own = side.prepared(days)
            on_days = operate(own, designs[at], runner, closely=True)
            kept[at] = side.anchored(*(operation_of(plan, own.checked.case) for plan in (year, on_days)))
    return Sides(kept, designs, baseline, days, runner)
