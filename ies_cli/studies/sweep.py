"""A plan for each point of a grid of carbon taxes and other numbers."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import inf, isfinite, prod
from time import monotonic
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.case.source import Source, check_case
from ies_cli.errors import Fault, InfeasibleError, InputError, TimeLimitError, UnboundedError
from ies_cli.profiles.year import YearReader
from ies_cli.results.points import points_dataset, points_table
from ies_cli.results.summary import figures_of
from ies_cli.scenarios.prepare import prepare
from ies_cli.solve.solver import Outcome
from ies_cli.studies.planner import Options, Planner

MAX_POINTS = 10_000
FAILURES = {InfeasibleError: "infeasible", UnboundedError: "unbounded", TimeLimitError: "no_plan"}
Figures = dict[str, Any]


@dataclass(frozen=True)
class Sweep:
    dataset: xr.Dataset
    table: pd.DataFrame
    interrupted: bool


def run_sweep(
    source: Source,
    vary: Mapping[str, Sequence[float]],
    options: Options,
    on_point: Callable[[int, int], None] = lambda done, total: None,
) -> Sweep:
    began = monotonic()
    axes = {path: sorted(set(values)) for path, values in vary.items()}
    if (total := prod(map(len, axes.values()))) > MAX_POINTS or not total:
        raise InputError(Fault(f"the grid has {total:,} points; it may have 1 to {MAX_POINTS:,}", (), "--vary"))
    reader, solver = YearReader(), options.new_solver()

    def at(settings: Mapping[str, float]) -> Source:
        return source.with_settings(settings, "--vary")

    # A bad value at the far end of an axis should not wait until the rest is solved.
    first = {path: values[0] for path, values in axes.items()}
    for path, values in axes.items():
        for value in {values[0], values[-1]}:
            reader.read(check_case(at(first | {path: value})))
    axes.setdefault("carbon_tax", [check_case(at(first)).case.carbon_tax])
    rebuilding = [path for path in axes if path not in ("carbon_tax", "carbon_cap")]

    found: dict[tuple[tuple[str, float], ...], Figures] = {}
    planner, interrupted = None, False
    try:
        for combination in product(*(axes[path] for path in rebuilding)):
            settings = dict(zip(rebuilding, combination, strict=True))
            planner = Planner(prepare(check_case(at(first | settings)), reader), options, solver)
            for cap in axes.get("carbon_cap", [None]):
                done = len(found)
                line = _TaxLine(planner, cap)
                line.solve(axes["carbon_tax"], lambda count, done=done: on_point(done + count, total))  # type: ignore[misc]
                for tax, figures in line.figures().items():
                    point = settings | {"carbon_cap": cap, "carbon_tax": tax}
                    found[tuple((path, point[path]) for path in axes)] = figures  # type: ignore[misc]
                if line.interrupted:
                    raise KeyboardInterrupt
    except KeyboardInterrupt:
        interrupted = True
        if not found:
            raise
    assert planner is not None

    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    results = [found.get(tuple(point.items()), {"status": "not_run"}) for point in points]
    grid = {re.sub(r"^[^A-Za-z0-9_]|/", "_", path): values for path, values in axes.items()}
    dataset = points_dataset(results, grid, planner.model.inputs)
    solve = {"seconds": round(monotonic() - began, 2), "interrupted": interrupted}
    return Sweep(planner.described(dataset, solve), points_table(points, results), interrupted)


class _TaxLine:
    """The points that differ only in their tax. A plan for one of them is a plan for all."""

    def __init__(self, planner: Planner, carbon_cap: float | None) -> None:
        self.planner, self.carbon_cap = planner, carbon_cap
        self.outcomes: dict[float, Outcome] = {}
        self.failures: dict[float, Figures] = {}
        self.interrupted = False

    def solve(self, taxes: Sequence[float], on_point: Callable[[int], None]) -> None:
        for count, tax in enumerate(taxes):
            on_point(count)
            # No tax makes an infeasible case feasible.
            if infeasible := [each for each in self.failures.values() if each["status"] == "infeasible"]:
                self.failures[tax] = infeasible[0]
                continue
            try:
                self.outcomes[tax] = self.planner.solve(
                    self.planner.question(tax, self.carbon_cap), self._cheapest(tax)
                )
                self.interrupted = self.outcomes[tax].interrupted
            except (InfeasibleError, UnboundedError, TimeLimitError) as error:
                self.failures[tax] = {"status": FAILURES[type(error)], "note": re.sub(r"\n\s*", "; ", str(error))}
            except KeyboardInterrupt:
                self.interrupted = True
            if self.interrupted:
                return

    def _cheapest(self, tax: float) -> np.ndarray | None:
        """Every point picks from the same plans, so emissions cannot rise with the tax."""
        model = self.planner.model
        plans = [outcome.x for outcome in self.outcomes.values() if outcome.x is not None]
        return min(
            plans, key=lambda x: (model.base.cost @ x + tax * (model.emissions @ x), model.emissions @ x), default=None
        )

    def figures(self) -> dict[float, Figures]:
        figures = dict(self.failures)
        outcomes = dict(self.outcomes)
        for tax, failure in self.failures.items():
            if failure["status"] == "no_plan" and self.outcomes:
                outcomes[tax] = replace(next(iter(self.outcomes.values())), bound=-inf, proven=False)
        for tax, outcome in outcomes.items():
            best = replace(outcome, x=self._cheapest(tax), bound=max(outcome.bound, self._bound_between(tax)))
            figures[tax] = figures_of(self.planner.plan(self.planner.question(tax, self.carbon_cap), best))
        return figures

    def _bound_between(self, tax: float) -> float:
        """The least cost is concave in the tax, so it lies above the line between the bounds on either side."""
        known = {
            other: each.bound for other, each in sorted(self.outcomes.items()) if other != tax and isfinite(each.bound)
        }
        return float(np.interp(tax, list(known), list(known.values()), left=-inf, right=-inf)) if known else -inf
