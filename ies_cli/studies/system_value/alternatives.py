"""Modelling to generate alternatives (MGA): each size's range near the optimum, and a few plans that differ most."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.errors import Fault, InfeasibleError, InputError, TimeLimitError, UnboundedError, check_option
from ies_cli.inputs.prepare import Prepared
from ies_cli.results.points import points_dataset, points_table
from ies_cli.results.summary import figures_of
from ies_cli.solve.search import method_for
from ies_cli.studies.planner import Planner
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner
from ies_cli.studies.system_value.candidates import Plant, candidates_of, with_total
from ies_cli.studies.system_value.forced import ForcedSizes, close_planner

FILES = ("alternatives.nc", "ranges.csv", "alternatives.csv")
EFFORT_AT_OPTIMUM = 4
MAX_PROBES = 20
# The search for an end stops when it is known to this share of the size, or the slack is used to this share.
SIZE_TOLERANCE = 1e-3
SLACK_USED = 0.98
# Beyond so many times the peak demand, a size that is still within the slack is taken to have no end.
FAR = 1000


def alternatives_study(
    runner: Runner, prepared: Prepared, slack: float, count: int, names: Sequence[str]
) -> StudyResult:
    runner.start(prepared.checked, prepared.year, FILES, "alternatives")
    if not 0 <= slack < 1:
        raise InputError(Fault(f"must be at least 0 and below 1, not {slack:g}; 0.03 is 3%", (), "--slack"))
    check_option("--plans", count, count >= 0, "0 or more")
    planner = close_planner(prepared, runner)
    prepared = planner.prepared
    if not (plant := [each for each in candidates_of(planner, names) if isinstance(each, Plant)]):
        raise InputError("the case leaves nothing to size, so it has no alternatives to show")
    search, endless = _Search(planner, slack), set()

    def find_range(own: _Search, each: Plant) -> None:
        runner.progress.step(f"the least {each.name}")
        own.push(each, 0)
        runner.progress.step(f"the most {each.name}")
        if own.push(each, min(each.most, FAR * each.typical)) and np.isinf(each.most):
            endless.add(each.name)

    with runner.interruptible():
        search.spread(find_range, plant)
    plans = search.within_slack()
    sizes = np.array([[each.amount(x) for each in plant] for x in plans])
    most = np.where([each.name in endless for each in plant], np.inf, sizes.max(axis=0))
    columns = {"unit": [each.unit for each in plant], "least": sizes.min(axis=0), "optimum": sizes[0], "most": most}
    ranges = pd.DataFrame({"technology": [each.name for each in plant], **columns})
    chosen = [search.audited(plans[index]) for index in _most_different(sizes, count)]
    labels = ["optimum", *(f"alternative {number}" for number in range(1, len(chosen)))]
    results = [figures_of(plan) | {"status": "within_slack"} for plan in chosen]
    dataset = points_dataset(results, {"plan": labels}, prepared.inputs).assign_coords(subject=list(ranges.technology))
    for name, values in columns.items():
        dataset[name] = ("subject", np.array(values), {"units": "1" if name == "unit" else "kW or kWh"})
    dataset["slack"] = ((), float(slack), {"units": "1"})
    dataset = planner.described(dataset, solves=next(search.solves))
    table = points_table([{"plan": label} for label in labels], results)
    summary = {"slack": slack, "ranges": ranges.to_dict("records"), "plans": table.to_dict("records")}
    return StudyResult(dataset, dict(zip(FILES, (dataset, ranges, table), strict=True)), summary)


def _most_different(sizes: np.ndarray, count: int) -> list[int]:
    """The first plan, and then in turn the one furthest from all those chosen, each size on a scale of its range."""
    scaled = sizes / np.where(np.ptp(sizes, axis=0) > 1e-6, np.ptp(sizes, axis=0), np.inf)
    chosen = [0]
    while len(chosen) <= count:
        distance = np.abs(scaled[:, None] - scaled[chosen]).sum(axis=2).min(axis=1)
        if distance.max() < 1e-6:
            break
        chosen.append(int(distance.argmax()))
    return chosen


class _Search(ForcedSizes):
    def __init__(self, planner: Planner, slack: float) -> None:
        super().__init__(planner)
        self.slack, self.solves = slack, itertools.count(1)
        self.solve_optimum(self.instance.problem, EFFORT_AT_OPTIMUM)

    @property
    def limit(self) -> float:
        least = min(map(self.instance.problem.value, self.plans))
        return least + (self.slack + 1e-9) * abs(least)

    def within_slack(self) -> list[np.ndarray]:
        cost, limit = self.instance.problem.value, self.limit
        return sorted((x for x in self.plans if cost(x) <= limit), key=cost)

    def audited(self, x: np.ndarray) -> xr.Dataset:
        return self.planner.plan(self.instance, replace(self.optimum, x=self.planner.settled(self.instance, x)))

    def _cost_at(self, plant: Plant, size: float) -> float:
        next(self.solves)
        problem = with_total(self.instance.problem, plant.columns, size + plant.existing)
        try:
            instance = self.posed(problem)
            outcome = self.planner.solve(instance, explain=False).whole()
            if outcome.bound < self.limit < outcome.cost and outcome.gap > self.slack / 3 and instance.effort:
                # So poor a plan says nothing of whether the size is within the slack.
                closer = self.planner.with_gap(max(self.slack / 10, self.planner.gap))
                outcome = closer.solve(replace(instance, effort=None), outcome.x, outcome.bound, False).whole()
        except (InfeasibleError, TimeLimitError, UnboundedError):
            return np.inf
        return self.keep(outcome).cost

    def push(self, plant: Plant, end: float) -> bool:
        """Move a size towards an end until the slack is used up. Says whether the end itself is within it."""
        self.planner.solver.start_from(self.warm_start)
        value = self.instance.problem.value
        plans = self.within_slack()
        if min(abs(plant.amount(x) - end) for x in plans) < 1e-6:
            return True
        # Another plan may be nearer to the end, but has spent its slack on another size.
        inside = [(plant.amount(plans[0]), value(plans[0]))]
        outside = [(end, self._cost_at(plant, end))]
        if outside[0][1] <= self.limit:
            return True
        step = plant.part.capacity.unit_size or 0
        for probe in range(MAX_PROBES):
            (near, near_cost), (far, _) = inside[-1], outside[-1]
            spare = (self.limit - near_cost) / max(self.limit - min(map(value, self.plans)), 1e-12)
            exact = method_for(self.instance.problem, self.planner.solver.method) == "direct"
            if abs(far - near) <= max(step * 1.5, SIZE_TOLERANCE * max(near, far) * (1e-3 if exact else 10)):
                break
            if spare < (1e-6 if exact else 1 - SLACK_USED):
                break
            size = _next_size(inside, outside, self.limit, bisect=probe % 4 == 3)
            size = np.clip(round(size / step) * step, min(near, far) + step, max(near, far) - step) if step else size
            cost = self._cost_at(plant, size)
            (inside if cost <= self.limit else outside).append((size, cost))
        return False


def _next_size(
    inside: list[tuple[float, float]], outside: list[tuple[float, float]], limit: float, bisect: bool
) -> float:
    """Where a straight line through two known points reaches the limit; failing that, the middle."""
    near, far = inside[-1][0], outside[-1][0]
    pairs = [pair for pair in (outside[-2:], inside[-2:], [inside[-1], outside[-1]]) if len(pair) == 2]
    for (first, first_cost), (second, second_cost) in () if bisect else pairs:
        if np.isfinite(first_cost + second_cost) and first_cost != second_cost:
            size = first + (second - first) * (limit - 1e-10 * abs(limit) - first_cost) / (second_cost - first_cost)
            if min(near, far) < size < max(near, far):
                return size
    return (near + far) / 2
