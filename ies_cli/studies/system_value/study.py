"""System value: what the whole system saves when one technology is given a size, against doing without it.

The method is that of Jing et al. 2020, Applied Energy 266, 114859.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf, nan
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.components.sizing.inputs import owners
from ies_cli.components.sizing.results import newly_built
from ies_cli.errors import Fault, InfeasibleError, InputError, TimeLimitError, check_option
from ies_cli.inputs.finance import ON_INVESTMENTS
from ies_cli.inputs.prepare import Prepared
from ies_cli.inputs.table import annuity
from ies_cli.model.build import COST_WEIGHT
from ies_cli.results.points import FAILURES
from ies_cli.results.summary import as_json, heading, run_record
from ies_cli.solve.problem import Problem
from ies_cli.solve.solver import Outcome
from ies_cli.studies.planner import Instance, Planner
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner
from ies_cli.studies.system_value.candidates import (
    Candidate,
    Measure,
    Plant,
    candidates_of,
    least_sizes,
    with_total,
    without_minimum,
)
from ies_cli.studies.system_value.curves import curves_dataset, ranking_of, with_values
from ies_cli.studies.system_value.forced import ForcedSizes, close_planner

Metric = Literal["cost", "emissions"]
EFFORT_AT_OPTIMUM = 5
OVERSIZE = 1.5
FILES = ("value.nc", "value.csv", "value.json")


@dataclass
class _Point:
    candidate: Candidate
    problem: Problem
    capacity: float = nan
    level: str = ""
    outcome: Outcome | None = None
    status: str = "not_run"


def value_study(
    runner: Runner,
    prepared: Prepared,
    names: Sequence[str],
    capacities: Sequence[float] | None,
    points: int,
    metric: Metric,
) -> StudyResult:
    runner.start(prepared.checked, prepared.year, FILES, "value")
    check_option("--points", points, 3 <= points <= 1000, "from 3 to 1000")
    check_option("--metric", metric, metric in get_args(Metric), "cost or emissions")
    if capacities is not None and min(capacities) < 0:
        raise InputError(Fault("must be 0 or more", (), "--capacities"))
    planner = close_planner(prepared, runner)
    prepared = planner.prepared
    if not (candidates := candidates_of(planner, names)):
        raise InputError("the case leaves nothing to size or choose, so there is nothing to value")
    study = _Study(planner, metric)
    optimum = study.solve_optimum(study.problem, EFFORT_AT_OPTIMUM)
    curves = [list(study.points_of(candidate, optimum, capacities, points)) for candidate in candidates]
    with runner.interruptible():
        study.spread(
            lambda own, step: own.solve_point(*step), [step for each in curves for step in study.outward(each)]
        )
    rows, by_scenario = zip(*study.rows([point for curve in curves for point in curve]), strict=True)
    table, scenario_values = with_values(pd.DataFrame(list(rows)), pd.DataFrame(list(by_scenario)), prepared.inputs)
    summary = heading(prepared) | {"metric": metric, "ranking": ranking_of(table, scenario_values, prepared.inputs)}
    dataset = planner.described(curves_dataset(table, scenario_values, prepared.inputs, metric))
    dataset.attrs["value"] = as_json(summary)
    summary |= run_record(dataset)
    return StudyResult(dataset, dict(zip(FILES, (dataset, table, summary), strict=True)), summary)


class _Study(ForcedSizes):
    def __init__(self, planner: Planner, metric: Metric) -> None:
        super().__init__(planner)
        self.metric = metric
        self.problem = self.model.cleanest(self.instance.problem) if metric == "emissions" else self.instance.problem

    def _best_for(self, problem: Problem) -> np.ndarray | None:
        """A plan from any curve serves every point whose bounds and added row it keeps."""
        added = slice(len(self.problem.row_lower), None)
        rows, total = problem.matrix[added], problem.row_lower[added]
        return self.best(
            problem.value, lambda x: np.allclose(rows @ x, total, 1e-9, 1e-6) and (x >= problem.lower - 1e-6).all()
        )

    def points_of(
        self, candidate: Candidate, optimum: np.ndarray, capacities: Sequence[float] | None, count: int
    ) -> Iterator[_Point]:
        if isinstance(candidate, Measure):
            yield _Point(candidate, with_total(self.problem, list(candidate.annual_cost), 0), level="none")
            for level, columns in sorted(
                candidate.columns.items(), key=lambda pair: min(map(candidate.annual_cost.__getitem__, pair[1]))
            ):
                yield _Point(candidate, with_total(self.problem, columns, len(candidate.owners[level])), level=level)
            yield _Point(candidate, self.problem, level="free choice")
            return
        free = without_minimum(self.planner, self.problem, candidate)
        for size in sorted(
            {0.0, *(_grid(candidate, candidate.amount(optimum), count) if capacities is None else capacities)}
        ):
            yield _Point(candidate, with_total(free, candidate.columns, size + candidate.existing), size)

    def outward(self, curve: list[_Point]) -> Iterator[tuple[_Point, bool]]:
        """From the optimum to either side, so that each point starts from its neighbour. True for a side's first."""
        candidate = curve[0].candidate
        best = candidate.amount(self.plans[0]) if isinstance(candidate, Plant) else inf
        smaller = [point for point in reversed(curve) if not point.capacity > best]
        for side in (smaller, [point for point in curve if point.capacity > best]):
            yield from ((point, point is side[0]) for point in side)

    def solve_point(self, point: _Point, is_first: bool) -> None:
        if is_first or len(self.plans) == 1:
            self.planner.solver.start_from(self.warm_start)
        self.runner.progress.step(f"{point.candidate.name}, {point.level or f'{point.capacity:,.0f}'}")
        known = self._best_for(point.problem)
        if known is not None and self._bound_for(point) > -inf and known is self._best_for(self.problem):
            point.outcome = Outcome(known, point.problem.value(known), self.optimum.bound)
            return
        try:
            point.outcome = self.solve(self.posed(point.problem), known)
        except (InfeasibleError, TimeLimitError) as error:
            point.status = FAILURES[type(error)]

    def _bound_for(self, point: _Point) -> float:
        """Forcing a size cannot make the optimum cheaper."""
        return self.optimum.bound if (point.problem.lower >= self.problem.lower).all() else -inf

    def rows(self, points: list[_Point]) -> Iterator[tuple[dict[str, Any], dict[str, float]]]:
        for point in points:
            candidate, x = point.candidate, self._best_for(point.problem)
            row: dict[str, Any] = {"technology": candidate.name, "kind": candidate.kind, "capacity": point.capacity}
            row |= {"unit": getattr(candidate, "unit", ""), "level": point.level, "status": point.status}
            if point.outcome is None or x is None:
                yield row, {}
                continue
            if self.metric == "cost":
                x = self.planner.settled(replace(self.instance, problem=point.problem), x)
            cost = point.problem.value(x)
            bound = min(max(point.outcome.bound, self._bound_for(point)), cost)
            plan = self.planner.plan(self._audited_as(candidate), replace(point.outcome, x=x))
            is_cost = self.metric == "cost"
            row |= {
                "status": "solved",
                "total_cost": float(plan.total_cost),
                "emissions": float(plan.emissions),
                "objective": float(plan.total_cost if is_cost else plan.emissions),
                "open": cost - bound if is_cost else (cost - bound + abs(float(plan.total_cost))) * COST_WEIGHT,
                **self._own_cost(candidate, plan, x, point.capacity),
            }
            yield row, (plan.scenario_cost if is_cost else plan.scenario_emissions).to_series().to_dict()

    def _audited_as(self, candidate: Candidate) -> Instance:
        if isinstance(candidate, Measure):
            return self.instance
        return replace(self.instance, changed={"asset_min": least_sizes(self.model.inputs, candidate)})

    def _own_cost(self, candidate: Candidate, plan: xr.Dataset, x: np.ndarray, capacity: float) -> dict[str, float]:
        if isinstance(candidate, Measure):
            cost = sum(each * x[column] for column, each in candidate.annual_cost.items())
            return {"technology_cost": cost if self.metric == "cost" else 0}
        assets = plan.isel(asset=candidate.assets)
        if self.metric == "emissions":
            return {"technology_cost": float((assets.asset_annual_embodied * newly_built(assets)).sum()) / 1000}
        places = set(zip(assets.asset_name.values.tolist(), assets.asset_node.values.tolist(), strict=True))
        items = zip(*(plan[f"item_{name}"].values.tolist() for name in ("part", "name", "node", "cost")), strict=True)
        cost = sum(amount for part, name, node, amount in items if part == "capital" and (name, node) in places)
        # A size of its own, such as a store's kW, is paid for beside the capex that is asked about.
        further = (owners(plan) == candidate.name) & (plan.asset_name != candidate.name)
        cost -= float((plan.asset_annual_capex * newly_built(plan) * further).sum())
        factor = annuity(self.planner.prepared.checked.case.discount_rate, candidate.part.lifetime)
        own = np.isin(plan.item_part.values, ON_INVESTMENTS) & np.isin(plan.item_name.values, assets.asset_name.values)
        all_capital = (plan.item_part.values == "capital") & np.isin(plan.item_name.values, assets.asset_name.values)
        # With `optimise`, a part of each investment comes back.
        kept = 1 + float(plan.item_cost.values[own].sum() / (plan.item_cost.values[all_capital].sum() or inf))
        return {"technology_cost": cost * kept, "per_capex": capacity * factor * kept}


def _grid(plant: Plant, best: float, count: int) -> list[float]:
    """Up to the optimum and past it, with the points closest together around it."""
    if best < 1e-6:
        sizes = min(plant.most, plant.typical / 2) * np.linspace(0, 1, count) ** 2
    else:
        largest = min(plant.most, OVERSIZE * best)
        above = (count - 1) * 3 // 7 if largest > best * (1 + 1e-6) else 0
        above = max(above, int(largest > best * (1 + 1e-6)))
        up = best * (1 - np.linspace(1, 0, count - above) ** 1.5)
        sizes = np.append(up, best + (largest - best) * np.linspace(0, 1, above + 1)[1:] ** 1.5)
    limits = plant.part.capacity
    sizes = np.where(sizes > 0, sizes.clip(min=limits.min_if_built), 0)
    if limits.unit_size:
        sizes = np.ceil(sizes / limits.unit_size - 1e-6) * limits.unit_size
    return sizes.tolist()
