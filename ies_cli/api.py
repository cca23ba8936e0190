"""The functions that `ies_cli` exports."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import xarray as xr

from ies_cli.case.loading.source import Source, check_case, read_source
from ies_cli.errors import InputError
from ies_cli.execution.executor import Executor
from ies_cli.inputs.prepare import Prepared, prepare
from ies_cli.profiles.year import YearReader
from ies_cli.results.files import folder
from ies_cli.results.summary import summary_of
from ies_cli.solve.solver import Method
from ies_cli.studies.coordination.operation import Convergence
from ies_cli.studies.coordination.study import run_coordination
from ies_cli.studies.montecarlo.study import run_montecarlo
from ies_cli.studies.operation import dispatch as rolling
from ies_cli.studies.operation import verify as verification
from ies_cli.studies.pareto.settings import Genetics
from ies_cli.studies.pareto.study import run_pareto
from ies_cli.studies.planner import Options, Planner
from ies_cli.studies.run.economics import with_economics
from ies_cli.studies.sweep.study import Grid, run_sweep
from ies_cli.studies.system_value.alternatives import run_alternatives
from ies_cli.studies.system_value.study import Metric, run_value

File = str | PathLike[str]
Settings = Mapping[str, Any] | None
Plan = xr.Dataset | File
"""A plan, or the result folder or NetCDF file that holds it."""


def _source(case: File, settings: Settings) -> Source:
    return read_source(Path(case)).with_settings(settings or {}, "settings")


def _prepared(case: File, settings: Settings, reader: YearReader | None = None) -> Prepared:
    return prepare(check_case(_source(case, settings)), reader)


def _plan(plan: Plan) -> xr.Dataset:
    if not isinstance(plan, xr.Dataset):
        return folder.open_plan(Path(plan))
    if "total_cost" not in plan or "flow" not in plan:
        raise InputError("this dataset is not one plan; give the result of `run`, or its path")
    return plan


@contextmanager
def _options(
    gap: float | None, time_limit: float | None, method: Method, solver: str, jobs: int | None, scheduler: str | None
) -> Iterator[Options]:
    with Executor(jobs, scheduler) as executor:
        yield Options(gap, time_limit, method, solver, executor=executor)


def read_inputs(case: File, settings: Settings = None) -> xr.Dataset:
    """Check a case and return what the model would be built from. `settings` are values by dotted path."""
    return _prepared(case, settings).inputs


def run(
    case: File,
    settings: Settings = None,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    method: Method = "auto",
    solver: str = "highs",
    extras: bool = True,
    prices: bool | None = None,
) -> xr.Dataset:
    """The audited plan for a case, as results.nc holds it. After Ctrl-C it is the best found so far.

    `extras` are the business case, the levelised costs and, for a small model, the marginal prices. `prices` asks for
    those or leaves them out, whatever the size.
    """
    planner = Planner(_prepared(case, settings), Options(gap, time_limit, method, solver))
    return with_economics(planner, planner.run(), extras, prices)


def sweep(
    case: File,
    vary: Mapping[str, Sequence[float]],
    settings: Settings = None,
    *,
    compare_supply_only: bool = False,
    gap: float | None = None,
    time_limit: float | None = None,
    method: Method = "auto",
    solver: str = "highs",
    jobs: int | None = None,
    scheduler: str | None = None,
) -> xr.Dataset:
    """A plan for each combination of the values in `vary`, such as {"carbon_tax": [0, 50]}, as sweep.nc holds them."""
    grid = Grid(_source(case, settings), vary)
    with _options(gap, time_limit, method, solver, jobs, scheduler) as options:
        return run_sweep(grid, options, compare_supply_only).dataset


def montecarlo(
    case: File,
    settings: Settings = None,
    *,
    design: Plan | None = None,
    samples: int = 1000,
    seed: int = 0,
    pareto_points: int | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    method: Method = "auto",
    solver: str = "highs",
    jobs: int | None = None,
    scheduler: str | None = None,
) -> xr.Dataset:
    """A design, by default the case's own optimum, in each sample: as in montecarlo.nc, or with points, fronts.nc."""
    prepared = _prepared(case, settings, reader := YearReader())
    kept = None if design is None else _plan(design)
    with _options(gap, time_limit, method, solver, jobs, scheduler) as options:
        result = run_montecarlo(prepared, reader, kept, samples, seed, options, pareto_points=pareto_points)
    return result.dataset if result.fronts is None else result.fronts


def pareto(
    case: File,
    settings: Settings = None,
    *,
    points: int = 11,
    design: Plan | None = None,
    algorithm: str = "exact",
    compromise: str = "topsis",
    genetics: Mapping[str, Any] | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    method: Method = "auto",
    solver: str = "highs",
    jobs: int | None = None,
    scheduler: str | None = None,
) -> xr.Dataset:
    """The front of cost against emissions, as pareto.nc holds it. `genetics` has the options of NSGA-II by name."""
    prepared, search = _prepared(case, settings), Genetics(**{"population": max(points, 4), **(genetics or {})})
    kept = None if design is None else _plan(design)
    with _options(gap, time_limit, method, solver, jobs, scheduler) as options:
        return run_pareto(prepared, options, points, kept, algorithm, compromise, search).dataset


def verify(
    design: Plan,
    case: File | None = None,
    settings: Settings = None,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    method: Method = "auto",
    solver: str = "highs",
) -> xr.Dataset:
    """A plan's design run through the whole year, on its own case or another, as verify.nc holds it."""
    design = _plan(design)
    source = verification.saved_source(design) if case is None else read_source(Path(case))
    options = Options(gap, time_limit, method, solver)
    return verification.verify(design, source.with_settings(settings or {}, "settings"), options).plan


def dispatch(
    design: Plan,
    case: File | None = None,
    settings: Settings = None,
    *,
    look_ahead: float = 48,
    every: float | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    method: Method = "auto",
    solver: str = "highs",
) -> xr.Dataset:
    """A plan's design run through the year with a look-ahead of so many hours, as operation.nc holds it."""
    design = _plan(design)
    source = verification.saved_source(design) if case is None else read_source(Path(case))
    options = Options(gap, time_limit, method, solver)
    return rolling.dispatch(design, source.with_settings(settings or {}, "settings"), options, look_ahead, every).plan


def value(
    case: File,
    settings: Settings = None,
    *,
    technologies: Sequence[str] = (),
    capacities: Sequence[float] | None = None,
    points: int = 8,
    metric: Metric = "cost",
    gap: float | None = None,
    time_limit: float | None = None,
    method: Method = "auto",
    solver: str = "highs",
    jobs: int | None = None,
    scheduler: str | None = None,
) -> xr.Dataset:
    """The system value of each technology over its size, as value.nc holds it."""
    with _options(gap, time_limit, method, solver, jobs, scheduler) as options:
        return run_value(_prepared(case, settings), options, technologies, capacities, points, metric).dataset


def alternatives(
    case: File,
    settings: Settings = None,
    *,
    slack: float = 0.03,
    plans: int = 4,
    technologies: Sequence[str] = (),
    gap: float | None = None,
    time_limit: float | None = None,
    method: Method = "auto",
    solver: str = "highs",
    jobs: int | None = None,
    scheduler: str | None = None,
) -> xr.Dataset:
    """The range of each size among plans within the slack of the optimum, as alternatives.nc holds it."""
    with _options(gap, time_limit, method, solver, jobs, scheduler) as options:
        return run_alternatives(_prepared(case, settings), options, slack, plans, technologies).dataset


def coordinate(
    case: File,
    settings: Settings = None,
    *,
    points: int = 6,
    compromise: str = "topsis",
    tolerance: float | None = None,
    max_iterations: int = 500,
    shapley: bool = True,
    gap: float | None = None,
    time_limit: float | None = None,
    method: Method = "auto",
    solver: str = "highs",
    jobs: int | None = None,
    scheduler: str | None = None,
) -> xr.Dataset:
    """Several owners' plans, operation and price, as coordination.nc holds them."""
    prepared, convergence = _prepared(case, settings), Convergence(tolerance, max_iterations)
    with _options(gap, time_limit, method, solver, jobs, scheduler) as options:
        return run_coordination(prepared, options, points, compromise, convergence, shapley).dataset


def summary(plan: Plan) -> dict[str, Any]:
    """What summary.json says of a plan."""
    return summary_of(_plan(plan))


def open_result(path: File) -> xr.Dataset:
    """A saved result: a result folder, or one of its NetCDF files."""
    return folder.open_result(Path(path))
