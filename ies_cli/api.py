"""The functions that `ies_cli` exports. Each is the command of its name, and takes its solver options as keywords.

With `out`, a study also writes the command's result folder there, and goes on from the points that an earlier call or
command has stored in it.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from inspect import Parameter, signature
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import linopy
import xarray as xr

from ies_cli.case.loading.source import Source, check_case, read_source
from ies_cli.inputs.prepare import Prepared, prepare
from ies_cli.model.build import with_all_rules
from ies_cli.model.extension import Extend
from ies_cli.model.labelled import labelled
from ies_cli.options import OF_MANY_SOLVES, OF_ONE_SOLVE, Options
from ies_cli.perform import perform
from ies_cli.results.files import folder
from ies_cli.results.files.folder import Saved
from ies_cli.results.pathway.packing import packed
from ies_cli.results.summary import summary_of
from ies_cli.studies.coordination.operation import Convergence
from ies_cli.studies.coordination.study import coordination_study
from ies_cli.studies.montecarlo.study import montecarlo_study
from ies_cli.studies.operation.dispatch import dispatch_study
from ies_cli.studies.operation.study import FixedDesign, verify_study
from ies_cli.studies.pareto.settings import Genetics
from ies_cli.studies.pareto.study import pareto_study
from ies_cli.studies.result import StudyResult
from ies_cli.studies.run.study import run_study
from ies_cli.studies.runner import Runner, refuse_pathway
from ies_cli.studies.sensitivity.study import sensitivity_study
from ies_cli.studies.sweep.study import sweep_study
from ies_cli.studies.system_value.alternatives import alternatives_study
from ies_cli.studies.system_value.study import Metric, value_study

File = str | PathLike[str]
Settings = Mapping[str, Any] | None
"""Values by dotted path, as `--set` gives them."""
Function = TypeVar("Function", bound=Callable[..., xr.Dataset])


def _taking(names: Sequence[str]) -> Callable[[Function], Function]:
    """Spell out what a function's `**options` are, and refuse any other."""

    def spelt_out(function: Function) -> Any:
        defaults = {name: getattr(Options, name) for name in names} | {"out": None, "report": True}
        *own, _ = signature(function).parameters.values()
        own += [Parameter(name, Parameter.KEYWORD_ONLY, default=value) for name, value in defaults.items()]

        @wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> xr.Dataset:
            if unknown := keywords.keys() - {each.name for each in own}:
                raise TypeError(f"{function.__name__}() got an unexpected keyword argument {min(unknown)!r}")
            return function(*arguments, **keywords)

        checked.__signature__ = signature(function).replace(parameters=own)  # type: ignore[attr-defined]
        return checked

    return spelt_out


def _perform(
    study: Callable[..., StudyResult],
    *arguments: Any,
    out: File | None = None,
    report: bool = True,
    extend: Extend | None = None,
    **options: Any,
) -> xr.Dataset:
    runner = Runner(Options(**options), folder_for=None if out is None else lambda name: Path(out), extend=extend)
    return perform(study, arguments, runner, report)[0].dataset


def _source(case: File, settings: Settings) -> Source:
    return read_source(Path(case)).with_settings(settings or {}, "settings")


def _prepared(case: File, settings: Settings) -> Prepared:
    return prepare(check_case(_source(case, settings)))


def _fixed_design(design: Saved, case: File | None, settings: Settings) -> FixedDesign:
    design = design if isinstance(design, xr.Dataset) else Path(design)
    return FixedDesign(design, None if case is None else Path(case), settings or {}, "settings")


def read_inputs(case: File, settings: Settings = None) -> xr.Dataset:
    """Check a case and return what the model would be built from."""
    prepared = _prepared(case, settings)
    return (
        packed({period.year: own.inputs for period, own in prepared.periods}) if prepared.periods else prepared.inputs
    )


def linopy_model(case: File, settings: Settings = None) -> linopy.Model:
    """The labelled model that `extend` is given, to look at."""
    refuse_pathway((prepared := _prepared(case, settings)).checked, "`linopy_model`")
    return labelled(with_all_rules(prepared.inputs))[0]


@_taking(OF_ONE_SOLVE)
def run(
    case: File,
    settings: Settings = None,
    *,
    verify: bool = False,
    refine: bool = False,
    stochastic_value: bool = False,
    extras: bool = True,
    prices: bool | None = None,
    extend: Extend | None = None,
    **options: Any,
) -> xr.Dataset:
    """The audited plan for a case, as results.nc holds it. After Ctrl-C it is the best found so far.

    `extras` are the business case, the levelised costs and, unless the model is large, the marginal prices. `prices`
    asks for those or leaves them out, whatever the size. `summary` gives the figures of a check and of the stochastic
    value. `extend(model, inputs)` may add variables, constraints and costs to the labelled linopy model.
    """
    options["extend"] = extend
    return _perform(run_study, _prepared(case, settings), verify, refine, stochastic_value, extras, prices, **options)


@_taking(OF_MANY_SOLVES)
def sweep(
    case: File,
    vary: Mapping[str, Sequence[float]],
    settings: Settings = None,
    *,
    compare_supply_only: bool = False,
    extras: bool = True,
    **options: Any,
) -> xr.Dataset:
    """A plan for each combination of the values in `vary`, such as {"carbon_tax": [0, 50]}, as sweep.nc holds them."""
    return _perform(sweep_study, _source(case, settings), vary, compare_supply_only, extras, **options)


@_taking(OF_MANY_SOLVES)
def montecarlo(
    case: File,
    settings: Settings = None,
    *,
    design: Saved | None = None,
    samples: int = 1000,
    seed: int = 0,
    pareto_points: int | None = None,
    extras: bool = True,
    **options: Any,
) -> xr.Dataset:
    """A design, by default the case's own optimum, in each sample: as in montecarlo.nc, or with points, fronts.nc."""
    return _perform(
        montecarlo_study, _prepared(case, settings), design, samples, seed, pareto_points, extras, **options
    )


@_taking(OF_MANY_SOLVES)
def sensitivity(
    case: File,
    settings: Settings = None,
    *,
    design: Saved | None = None,
    by: float = 0.2,
    inputs: Mapping[str, Sequence[float] | None] | Sequence[str] = (),
    **options: Any,
) -> xr.Dataset:
    """A design's NPV with each input moved down and up, as sensitivity.nc holds it.

    `inputs` stand in place of the main ones: names or dotted paths, or a mapping of those to (low, high).
    """
    ends = inputs if isinstance(inputs, Mapping) else dict.fromkeys([inputs] if isinstance(inputs, str) else inputs)
    named = {name: each or () for name, each in ends.items()}
    return _perform(sensitivity_study, _prepared(case, settings), design, by, named, **options)


@_taking(OF_MANY_SOLVES)
def pareto(
    case: File,
    settings: Settings = None,
    *,
    points: int = 11,
    design: Saved | None = None,
    algorithm: str = "exact",
    compromise: str = "topsis",
    genetics: Mapping[str, Any] | None = None,
    extras: bool = True,
    **options: Any,
) -> xr.Dataset:
    """The front of cost against emissions, as pareto.nc holds it. `genetics` has the options of NSGA-II by name."""
    search = Genetics.for_points(points, genetics or {})
    return _perform(
        pareto_study, _prepared(case, settings), points, design, algorithm, compromise, search, extras, **options
    )


@_taking(OF_ONE_SOLVE)
def verify(
    design: Saved,
    case: File | None = None,
    settings: Settings = None,
    *,
    samples: int | None = None,
    seed: int | None = None,
    extend: Extend | None = None,
    **options: Any,
) -> xr.Dataset:
    """A plan's design run through the whole year, on its own case or another, as verify.nc holds it."""
    return _perform(verify_study, _fixed_design(design, case, settings), samples, seed, extend=extend, **options)


@_taking(OF_ONE_SOLVE)
def dispatch(
    design: Saved,
    case: File | None = None,
    settings: Settings = None,
    *,
    look_ahead: float = 48,
    every: float | None = None,
    extend: Extend | None = None,
    **options: Any,
) -> xr.Dataset:
    """A plan's design run through the year with a look-ahead of so many hours, as operation.nc holds it."""
    return _perform(dispatch_study, _fixed_design(design, case, settings), look_ahead, every, extend=extend, **options)


@_taking(OF_MANY_SOLVES)
def value(
    case: File,
    settings: Settings = None,
    *,
    technologies: Sequence[str] = (),
    capacities: Sequence[float] | None = None,
    points: int = 8,
    metric: Metric = "cost",
    **options: Any,
) -> xr.Dataset:
    """The system value of each technology over its size, as value.nc holds it."""
    return _perform(value_study, _prepared(case, settings), technologies, capacities, points, metric, **options)


@_taking(OF_MANY_SOLVES)
def alternatives(
    case: File,
    settings: Settings = None,
    *,
    slack: float = 0.03,
    plans: int = 4,
    technologies: Sequence[str] = (),
    **options: Any,
) -> xr.Dataset:
    """The range of each size among plans within the slack of the optimum, as alternatives.nc holds it."""
    return _perform(alternatives_study, _prepared(case, settings), slack, plans, technologies, **options)


@_taking(OF_MANY_SOLVES)
def coordinate(
    case: File,
    settings: Settings = None,
    *,
    points: int = 6,
    compromise: str = "topsis",
    tolerance: float | None = None,
    max_iterations: int = 500,
    shapley: bool = True,
    **options: Any,
) -> xr.Dataset:
    """Several owners' plans, operation and price, as coordination.nc holds them."""
    prepared, convergence = _prepared(case, settings), Convergence(tolerance, max_iterations)
    return _perform(coordination_study, prepared, points, compromise, convergence, shapley, **options)


def summary(plan: Saved) -> dict[str, Any]:
    """What summary.json says of a plan."""
    return summary_of(folder.open_plan(plan))


def open_result(path: File) -> xr.Dataset:
    """A saved result: a result folder, or one of its NetCDF files."""
    return folder.open_result(Path(path))
