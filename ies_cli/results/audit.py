"""A second opinion on every plan.

Balances, limits and costs are worked out again from the saved dispatch and the inputs. Nothing here is shared with
the code that writes the constraints, so that one mistake cannot pass twice.
"""

from collections import defaultdict

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components import registry
from ies_cli.components.sizing.results import installed
from ies_cli.errors import AuditError
from ies_cli.inputs.arrays import DAYS, GIVEN_DESIGN, TIME, optional

ABSOLUTE = 1e-4
RELATIVE = 1e-6


def violations(plan: xr.Dataset) -> list[str]:
    """Each rule that the plan breaks, with the worst place."""
    return Audit(plan).found


def audit(plan: xr.Dataset) -> None:
    if found := violations(plan):
        raise AuditError("the plan failed its audit and was not written; please report this:\n" + "\n".join(found))


class Audit:
    """Each component checks its own rules, and adds its flows to `net`, its money to `costs` and its `tonnes`."""

    def __init__(self, plan: xr.Dataset) -> None:
        self.labels = plan.coords
        self.plan = p = plan.drop_vars(list(plan.coords))
        self.carrier = DataArray(plan.carrier.values, dims="carrier")
        self.node = DataArray(plan.node.values, dims="node")
        self.found: list[str] = []
        self.dt = float(p.step_hours)
        self.hours = p.probability * p.day_weight * self.dt * DataArray(np.ones(plan.sizes["hour"]), dims="hour")
        self.may_fail = "promises_may_fail" in p
        self.active = optional(p, "active", DataArray(True))
        self.net: DataArray = -p.vented
        self.demand = DataArray(0.0)
        self.costs = dict.fromkeys(plan.cost_part.values.tolist(), 0.0)
        self.tonnes = 0.0
        self.investments: list[tuple[float, str, str]] = []
        """Whole sums, with their owners and nodes."""
        self.sizes: dict[str, float] = defaultdict(float)
        """What they buy, by owner."""
        self.chooses_design = GIVEN_DESIGN not in p
        self.slack = ABSOLUTE + RELATIVE * float(np.abs(p.flow.values).max(initial=0))
        self.not_negative("vented")
        self.at_most("a carrier without `vent` is vented", p.vented * ~p.vent, 0)
        for check in registry.hooks("audit.check", p):
            check(self, p)
        self.at_most("a carrier does not balance", abs(self.net), 0)
        if "added_cost" in p:
            self.at_most("an added rule is broken, as a share of its terms", p.added_rules_missed_by, 0, 10 * RELATIVE)
            self.costs |= {"extension": float(p.added_cost)} if "extension" in self.costs else {}
        self.check_totals(p)

    def at_most(self, rule: str, value: DataArray, limit: DataArray | float, slack: float | None = None) -> None:
        excess = value.variable - getattr(limit, "variable", limit)
        if excess.size and not (worst := excess.values.max()) <= (self.slack if slack is None else slack):
            at = zip(excess.dims, np.unravel_index(excess.values.argmax(), excess.shape), strict=True)
            place = ", ".join(f"{dim} {self.labels[dim].values[index]}" for dim, index in at if dim in self.labels)
            self.found.append(f"{rule}, by {worst:.6g}" + (f" ({place})" if place else ""))

    def not_negative(self, *names: str) -> None:
        for name in names:
            self.at_most(f"{name} is below zero", -self.plan[name], 0)

    def not_both(self, rule: str, first: DataArray, second: DataArray) -> None:
        self.at_most(rule, first.where(first < second, second), 0)

    def add(self, flow: DataArray, carrier: DataArray, dim: str) -> None:
        self.net = self.net + xr.dot(flow, (carrier == self.carrier) * 1.0, dim=dim)

    def draw(self, demand: DataArray) -> None:
        """By node and carrier, before the losses of its distribution."""
        drawn = demand / self.plan.distribution_efficiency
        self.demand, self.net = self.demand + drawn, self.net - drawn

    def invest(self, amount: DataArray, owner: DataArray, node: DataArray) -> None:
        self.investments += zip(
            *(each.values.ravel().tolist() for each in xr.broadcast(amount, owner, node)), strict=True
        )

    def share_of_days(self, failing: DataArray) -> DataArray:
        days = self.plan.probability * self.plan.day_weight
        return (failing * days).sum(DAYS) / days.sum()

    def yearly(self, rate: DataArray, flow: DataArray) -> float:
        return float((self.hours.variable * rate.variable * flow.variable).values.sum())

    def in_outages(self, per_hour: DataArray) -> float:
        """The expected sum a year, over the outages that have a probability."""
        p = self.plan
        each_time = per_hour.sum(set(per_hour.dims) - set(DAYS)).weighted(p.day_weight).mean("day") * self.dt
        return float((each_time * p.outage_frequency * p.probability.values[p.branches_from.values]).sum())

    def size(self, asset: DataArray) -> DataArray:
        return installed(self.plan, asset)

    def before(self, values: DataArray) -> DataArray:
        if "step_before" in self.plan:
            values = values.transpose(*TIME, ...)
            by_step = values.values.reshape(self.plan.step_before.size, -1)
            return values.copy(data=by_step[self.plan.step_before.values.ravel()].reshape(values.shape))
        earlier = values.roll(hour=1)
        if self.plan.in_order:
            earlier[{"hour": 0}] = values.isel(hour=-1).roll(day=1)
        return earlier

    def check_totals(self, p: xr.Dataset) -> None:
        self.costs["carbon"] = float(p.carbon_tax) * self.tonnes
        if "risk_weight" in p:
            self.costs["risk"] = _risk_premium(self, p)
        costs = DataArray(list(self.costs.values()), dims="cost_part")
        money = 1e-3 + RELATIVE * float(abs(costs).sum())
        self.at_most("a cost does not follow from the dispatch", abs(costs - p.cost), 0, money)
        self.at_most("the costs do not add up to the total", abs(costs.sum() - p.total_cost), 0, money)
        tonnes = ABSOLUTE + RELATIVE * abs(self.tonnes)
        self.at_most("the emissions do not follow from the dispatch", abs(p.emissions - self.tonnes), 0, tonnes)
        self.at_most("the emissions are above the cap", DataArray(self.tonnes), p.carbon_cap, tonnes)


def _risk_premium(audit: Audit, p: xr.Dataset) -> float:
    """From the scenarios' costs, once these are seen to have the right mean."""
    costs, probability = np.nan_to_num(p.scenario_cost.values), p.probability.values
    mean = sum(audit.costs.values())
    audit.at_most(
        "the scenarios' costs have the wrong mean",
        DataArray(abs(costs @ probability - mean)),
        0,
        1e-3 + 1e-6 * abs(mean),
    )
    dearest, share = np.argsort(-costs), 1 - float(p.risk_level)
    in_tail = np.diff(np.minimum(np.cumsum(probability[dearest]), share), prepend=0)
    return float(p.risk_weight) * (float(costs[dearest] @ in_tail) / share - mean)
