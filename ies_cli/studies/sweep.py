"""A plan for each point of a grid of carbon taxes and other numbers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, product
from math import prod
from time import monotonic
from typing import Any

import pandas as pd
import xarray as xr

from ies_cli.case.source import Source, check_case
from ies_cli.errors import Fault, InputError
from ies_cli.profiles.year import YearReader
from ies_cli.results.points import points_dataset, points_table
from ies_cli.results.shares import supply_shares
from ies_cli.results.summary import costs_by_name, figures_of
from ies_cli.scenarios.prepare import prepare
from ies_cli.studies.planner import Options, Planner
from ies_cli.studies.tax_line import TaxLine

MAX_POINTS = 10_000


@dataclass(frozen=True)
class Sweep:
    dataset: xr.Dataset
    table: pd.DataFrame
    shares: pd.DataFrame
    """Empty unless the supply side alone is compared."""
    interrupted: bool


def run_sweep(
    source: Source,
    vary: Mapping[str, Sequence[float]],
    options: Options,
    compare_supply_only: bool = False,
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

    done = count()
    grid = _Grid(axes, compare_supply_only, lambda: on_point(next(done), total * (1 + compare_supply_only)))
    planner, interrupted = None, False
    try:
        for combination in product(*(axes[path] for path in rebuilding)):
            settings = dict(zip(rebuilding, combination, strict=True))
            planner = Planner(prepare(check_case(at(first | settings)), reader), options, solver)
            for cap in axes.get("carbon_cap", [None]):
                grid.add_line(planner, settings | {"carbon_cap": cap})
    except KeyboardInterrupt:
        interrupted = True
        if not grid.found:
            raise
    assert planner is not None

    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    results = [grid.found.get(tuple(point.values()), {"status": "not_run"}) for point in points]
    dataset = points_dataset(results, axes, planner.model.inputs)
    solve = {"seconds": round(monotonic() - began, 2), "interrupted": interrupted}
    shares = pd.concat(grid.shares, ignore_index=True) if grid.shares else pd.DataFrame()
    return Sweep(planner.described(dataset, solve), points_table(points, results), shares, interrupted)


@dataclass
class _Grid:
    axes: dict[str, list[float]]
    compare_supply_only: bool
    on_point: Callable[[], None]
    found: dict[tuple, dict[str, Any]] = field(default_factory=dict)
    shares: list[pd.DataFrame] = field(default_factory=list)

    def add_line(self, planner: Planner, settings: dict[str, Any]) -> None:
        line = TaxLine(planner, settings["carbon_cap"])
        line.solve(self.axes["carbon_tax"], self.on_point)
        supply_only = self._supply_only(line) if self.compare_supply_only and not line.interrupted else None

        def point(tax: float) -> dict[str, float]:
            return {path: (settings | {"carbon_tax": tax})[path] for path in self.axes}

        self.found |= {tuple(point(tax).values()): failure for tax, failure in line.failures.items()}
        for tax, plan in line.best_plans():
            self.found[tuple(point(tax).values())] = figures_of(plan) | {"costs_by_name": costs_by_name(plan)}
            self._add_shares(point(tax), "both_sides", plan)
        for tax, plan in supply_only.best_plans() if supply_only else ():
            if "total_cost" in (both := self.found[tuple(point(tax).values())]):
                gain = float(plan.total_cost) - both["total_cost"]
                both["comparison"] = {
                    "supply_only_cost": float(plan.total_cost),
                    "supply_only_emissions": float(plan.emissions),
                    "gain": gain,
                    "gain_share": gain / (abs(float(plan.total_cost)) or 1),
                    "gain_error": max(float(plan.total_cost - plan.bound), both["total_cost"] - both["bound"]),
                }
            self._add_shares(point(tax), "supply_only", plan)
        if line.interrupted or (supply_only and supply_only.interrupted):
            raise KeyboardInterrupt

    def _supply_only(self, line: TaxLine) -> TaxLine:
        """The same taxes with no retrofit, but for those that the case insists on."""
        inputs = line.planner.model.inputs
        if "option" not in inputs.dims:
            raise InputError(
                Fault("the case offers no retrofit, so there is nothing to compare", (), "--compare-supply-only")
            )
        none = xr.zeros_like(inputs.option_annual_cost).where(~inputs.get("option_required", xr.DataArray(False)))
        supply_only = TaxLine(line.planner, line.carbon_cap, {"option_taken": none})
        taken = line.planner.model.by_column({"option_taken": none == 0}, False)
        supply_only.plans = [x for x in line.plans if not x[taken].any()]
        supply_only.solve(self.axes["carbon_tax"], self.on_point)
        # Each side may pick from the other's plans where they are open to it, so the gain is never noise below zero.
        line.plans += supply_only.plans
        return supply_only

    def _add_shares(self, point: dict[str, float], side: str, plan: xr.Dataset) -> None:
        if self.compare_supply_only:
            shares = supply_shares(plan)
            self.shares.append(pd.DataFrame(point | {"plan": side}, shares.index).join(shares))
