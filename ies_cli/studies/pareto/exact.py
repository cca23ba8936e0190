"""The front by the epsilon-constraint method: the least cost under each of a row of carbon caps."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from math import inf

import numpy as np
import xarray as xr
from scipy.sparse import csr_array

from ies_cli.errors import InfeasibleError, InputError, TimeLimitError, UnboundedError
from ies_cli.model.build import Fixed
from ies_cli.solve.problem import Problem
from ies_cli.solve.solver import Outcome
from ies_cli.studies.planner import Instance, Planner
from ies_cli.studies.pool import PlanPool

# Costs or emissions that differ by less than this share are the same.
SAME = 1e-7
# An end's tax weighs the cheapest plan's emissions so many times more, or less, than its cost.
EXTREME = 100


class ExactFront(PlanPool):
    """Every point picks from all plans found, so none is dominated by another."""

    def __init__(self, planner: Planner, fixed: Fixed | None = None) -> None:
        super().__init__(planner)
        self.fixed = fixed
        self.free, self.tonnes = self.instance(inf), self.model.tonnes
        self.outcomes: dict[float, Outcome] = {}
        """By carbon cap."""

    def instance(self, cap: float) -> Instance:
        return self.planner.instance(0, cap, self.fixed)

    def search(self, points: int, on_point: Callable[[int, int], None] = lambda done, total: None) -> list[float]:
        """The caps, from the cheapest end to the cleanest."""
        on_point(0, points)
        cheapest = self.outcomes[inf] = self.solve(self.free, explain=True)
        problem = self.free.problem
        # Tonnes go on the scale of money, for which the solver's tolerances are made.
        scale = (np.abs(self.model.base.cost).sum() or 1) / (np.abs(self.model.emissions).sum() or 1)
        clean = replace(problem, cost=scale * self.model.emissions, offset=scale * self.model.emissions_offset)
        most = cheapest.cost + 1e-3 * SAME * abs(cheapest.cost) - problem.offset
        as_cheap = clean.with_rows(csr_array(problem.cost[None]), -inf, most)
        ends = [(as_cheap, 1 / EXTREME)] * (not self.model.is_risk_averse) + [(clean, EXTREME)]
        self.spread(lambda front, end: front._towards_clean(*end), ends)
        low, high = min(map(self.tonnes, self.plans)), self.tonnes(self.within(inf))
        caps = [inf, *np.linspace(high, low, points)[1:].tolist()]
        done = count(1)

        def solve_cap(front: ExactFront, cap: float) -> None:
            on_point(next(done), points)
            try:
                self.outcomes[cap] = front.solve(self.instance(_eased(cap)), front.within(cap))
            except (InfeasibleError, TimeLimitError):
                self.outcomes[cap] = replace(cheapest, proven=False)

        self.spread(solve_cap, caps[1:] if high - low > SAME * abs(high) else [])
        return caps

    def _towards_clean(self, problem: Problem, weight: float) -> None:
        """Where only their cost keeps sizes within bounds, a tax takes the place of an objective without cost."""
        start = self.within(inf)
        try:
            self.solve(replace(self.free, problem=problem), start)
        except (InputError, UnboundedError):
            tax = weight * abs(self.model.total_cost(start, 0)) / (abs(self.tonnes(start)) or 1)
            self.solve(self.planner.instance(tax, inf, self.fixed), start)

    def within(self, cap: float) -> np.ndarray:
        """The cleanest of the cheapest plans under a cap."""
        allowed = [(self.model.total_cost(x, 0), x) for x in self.plans if self.tonnes(x) <= _eased(_eased(cap))]
        least = min(cost for cost, _ in allowed)
        return min((x for cost, x in allowed if cost <= least + SAME * abs(least)), key=self.tonnes)

    def audited(self) -> list[xr.Dataset]:
        """The distinct plans, from the cheapest to the cleanest."""
        plans, last = [], inf
        for cap, outcome in sorted(self.outcomes.items(), reverse=True):
            x = self.within(cap)
            if self.tonnes(x) + SAME * abs(self.tonnes(x)) < last:
                last = self.tonnes(x)
                # A bound under a looser cap holds under this one too.
                bound = max(other.bound for looser, other in self.outcomes.items() if looser >= cap)
                instance = self.instance(max(cap, last))
                # The ends were found for another objective.
                x = self.planner.settled(instance, x) if self.planner.stress else x
                plans.append(self.planner.plan(instance, replace(outcome, x=x, bound=bound)))
        return plans


def _eased(cap: float) -> float:
    return cap + 1e-9 * abs(cap) + 1e-9
