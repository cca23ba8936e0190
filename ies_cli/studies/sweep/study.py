"""A plan for each point of a grid of carbon taxes and other numbers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import count, product
from math import prod
from typing import Any

import pandas as pd

from ies_cli.case.loading.paths import matches
from ies_cli.case.loading.source import CheckedCase, Source, check_case
from ies_cli.case.pathway import Pathway
from ies_cli.case.periods.period import periods_of
from ies_cli.errors import Fault, InfeasibleError, InputError, TimeLimitError
from ies_cli.inputs.prepare import Prepared, prepare
from ies_cli.options import Options
from ies_cli.profiles.year import YearReader
from ies_cli.results.points import names_of, points_dataset, points_table
from ies_cli.solve.solver import Solver
from ies_cli.solve.worker import WorkerSolver
from ies_cli.studies.business.points import Known
from ies_cli.studies.pathway.myopic import planner_for
from ies_cli.studies.planner import Planner
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner, content_of, refuse_pathway
from ies_cli.studies.sweep.tax_line import line_figures, point_figures
from ies_cli.studies.year.auto import for_many_designs

MAX_POINTS = 10_000
FILES = ("sweep.nc", "sweep.csv", "shares.csv")


class Grid:
    """The points of a sweep, checked."""

    def __init__(self, source: Source, vary: Mapping[str, Sequence[float]]) -> None:
        self.source, self.reader = source.to_vary(), YearReader()
        self.axes = {path: sorted(set(values)) for path, values in vary.items()}
        if (total := prod(map(len, self.axes.values()))) > MAX_POINTS or not total:
            raise InputError(Fault(f"the grid has {total:,} points; it may have 1 to {MAX_POINTS:,}", (), "--vary"))
        self.first = {path: values[0] for path, values in self.axes.items()}
        self.checked = self.case_at({})
        self.year = self.reader.read(self.checked)
        # A bad value at the far end of an axis should not wait until the rest is solved.
        for path, values in self.axes.items():
            self.reader.read(self.case_at({path: values[-1]}))
        case = self.checked.case
        self.axes.setdefault("carbon_tax", [(periods_of(self.checked)[0].case if case.pathway else case).carbon_tax])

    def case_at(self, settings: Mapping[str, float]) -> CheckedCase:
        varied = {path: settings.get(path, value) for path, value in self.first.items()}
        return check_case(self.source.with_settings(varied, "--vary"))


def sweep_study(
    runner: Runner,
    source: Source,
    vary: Mapping[str, Sequence[float]],
    compare_supply_only: bool,
    economics: bool = True,
) -> StudyResult:
    grid = Grid(source, vary)
    runner.start(grid.checked, grid.year, FILES[: 2 + compare_supply_only], "sweep")
    axes, executor = grid.axes, runner.executor
    if pathway := grid.checked.case.pathway:
        if compare_supply_only:
            refuse_pathway(grid.checked, "--compare-supply-only")
        _check_open(grid, pathway, vary)
    # In a pathway the tax and the cap may change by year, so each of their values is another case.
    rebuilding = [path for path in axes if pathway or path not in ("carbon_tax", "carbon_cap")]
    models = [dict(zip(rebuilding, values, strict=True)) for values in product(*(axes[path] for path in rebuilding))]
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    done, total = count(), len(points) * (1 + compare_supply_only)

    def on_point() -> None:
        runner.progress.point(min(max(next(done), len(lines.found)), total - 1), total)

    lines = _Lines(grid, runner, compare_supply_only, economics, on_point)
    with runner.interruptible(lambda: lines.found):
        executor.map(lines.add_models, executor.deal(models, len(points) // len(models)))
    results = [lines.found.get(tuple(point.values()), {"status": "not_run"}) for point in points]
    prepared, gap = lines.last[max(lines.last)]
    dataset = runner.described(points_dataset(results, axes, names_of(prepared)), prepared, gap)
    table, shares = points_table(points, results), [each for _, own in sorted(lines.shares.items()) for each in own]
    supply = pd.concat(shares or [pd.DataFrame()], ignore_index=True) if compare_supply_only else None
    failure = (TimeLimitError if (table.status == "no_plan").any() else InfeasibleError)("no point has a plan")
    files = dict(zip(FILES, (dataset, table, supply), strict=True))
    failed = failure if table.total_cost.isna().all() else None
    return StudyResult(dataset, files, table.to_dict("records"), sorted(lines.warnings), failed)


def _check_open(grid: Grid, pathway: Pathway, vary: Mapping[str, Sequence[float]]) -> None:
    data = grid.source.with_settings(grid.first).data
    for path, (pattern, by_year) in product(vary, pathway.set.items()):
        if int(min(by_year)) <= pathway.years[0] and set(matches(data, path)) <= set(matches(data, pattern)):
            message = (
                f"{path} would change nothing, since the pathway sets it for every period; "
                f"vary one of its years, as in pathway.set.{pattern}.{max(by_year)}, or use pathway.scale"
            )
            raise InputError(Fault(message, (), "--vary"))


@dataclass
class _Lines:
    """A line is the taxes for one model and one cap."""

    grid: Grid
    runner: Runner
    compare_supply_only: bool
    economics: bool
    on_point: Callable[[], None]
    found: dict[tuple, dict[str, Any]] = field(default_factory=dict)
    shares: dict[tuple, list[pd.DataFrame]] = field(default_factory=dict)
    warnings: set[str] = field(default_factory=set)
    last: dict[tuple, tuple[Prepared, float]] = field(default_factory=dict)
    """Each worker's latest model, and the gap that it was asked for."""

    def add_models(self, models: Sequence[dict[str, float]]) -> None:
        solver = self.runner.new_solver()
        for settings in models:
            add = self._add_pathway if self.grid.checked.case.pathway else self._add_model
            add(settings, solver, tuple(models[0].values()))

    def _add_pathway(self, settings: dict[str, float], solver: WorkerSolver, first: tuple) -> None:
        prepared = for_many_designs(prepare(self.grid.case_at(settings), self.grid.reader), self.runner)

        def solved() -> dict[str, Any]:
            self.on_point()
            return point_figures(planner_for(prepared, self.runner, solver), settings["carbon_tax"], self.economics)

        key = ([content_of(own.inputs) for _, own in prepared.periods], settings, self.economics)
        line = self.runner.executor.stored(key, solved, lambda line: not line["interrupted"])
        self.last[first] = prepared, line["gap"]
        self._keep(settings, line)

    def _add_model(self, settings: dict[str, float], solver: WorkerSolver, first: tuple) -> None:
        runner, executor, taxes = self.runner, self.runner.executor, self.grid.axes["carbon_tax"]
        caps: Sequence[Any] = self.grid.axes.get("carbon_cap", [None])
        prepared = for_many_designs(
            prepare(self.grid.case_at(settings), self.grid.reader), runner, (taxes[0], taxes[-1])
        )
        content, planner = content_of(prepared.inputs), cache(lambda: Planner(prepared, runner, solver))
        runs, as_usual = executor.deal(caps, len(taxes)), Known() if self.economics else None

        def solved(own: Callable[[], Planner], cap: float | None) -> dict[str, Any]:
            if len(taxes) * len(caps) > 1 or executor.in_process:
                return line_figures(own(), taxes, cap, self.compare_supply_only, as_usual, self.on_point)
            # With nothing to share between points, the worker builds and audits the model too.
            self.on_point()
            asked = taxes, cap, self.compare_supply_only, as_usual
            return executor.call(_on_a_worker, solver.remote, prepared, runner.options, *asked)

        def add_run(run: Sequence[float | None]) -> None:
            own = cache(lambda: planner() if run is runs[0] else planner().for_another_worker())
            for cap in run:
                # The terms of the business case need not be in the inputs.
                key = (content, settings, taxes, cap, self.compare_supply_only, self.economics)
                line = executor.stored(key, partial(solved, own, cap), lambda line: not line["interrupted"])
                self.last[first] = prepared, line["gap"]
                self._keep(settings | {"carbon_cap": cap}, line)

        if len(runs) > 1:
            planner()
        executor.map(add_run, runs)

    def _keep(self, settings: dict[str, Any], line: dict[str, Any]) -> None:
        def point(tax: float) -> dict[str, float]:
            return {path: (settings | {"carbon_tax": tax})[path] for path in self.grid.axes}

        self.found |= {tuple(point(tax).values()): figures for tax, figures in line["points"]}
        self.shares[tuple(settings.values())] = [
            pd.DataFrame(point(tax) | {"plan": side} | columns) for tax, side, columns in line["shares"]
        ]
        self.warnings.update(line["warnings"])
        if line["interrupted"]:
            raise KeyboardInterrupt


def _on_a_worker(solver: Solver, prepared: Prepared, options: Options, *asked: Any) -> dict[str, Any]:
    return line_figures(Planner(prepared, Runner(options), solver), *asked)
