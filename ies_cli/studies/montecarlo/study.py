"""One design under many draws of the uncertain numbers, with its operation optimised for each."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress, takewhile
from time import monotonic
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.case.loading.source import check_case
from ies_cli.errors import InputError
from ies_cli.execution.tasks import kept
from ies_cli.inputs.prepare import Prepared, prepare
from ies_cli.profiles.year import YearReader
from ies_cli.results.points import FAILURES, variable_name
from ies_cli.results.promises import CARBON_CAP, exceeds_cap, status_of
from ies_cli.results.summary import FORMAT, as_json, design_of, run_record
from ies_cli.solve.watch import relative_gap
from ies_cli.studies.montecarlo.engines import simulate
from ies_cli.studies.montecarlo.figures import fronts_dataset
from ies_cli.studies.montecarlo.repricing import NotOnlyPrices, Repricing
from ies_cli.studies.montecarlo.samples import Samples
from ies_cli.studies.montecarlo.sampling import SECTION, Sampler, draw
from ies_cli.studies.montecarlo.statistics import statistics_of
from ies_cli.studies.operation.fixed_design import flag_names, operated
from ies_cli.studies.pareto.settings import check_points
from ies_cli.studies.planner import Options, Planner
from ies_cli.studies.resuming import content_of

FIGURES = ("total_cost", "emissions", "unserved_energy", "gap", "bound")


@dataclass(frozen=True)
class MonteCarlo:
    dataset: xr.Dataset
    table: pd.DataFrame
    summary: dict[str, Any]
    interrupted: bool
    fronts: xr.Dataset | None = None


def run_montecarlo(
    prepared: Prepared,
    reader: YearReader,
    design: xr.Dataset | None,
    samples: int,
    seed: int,
    options: Options,
    on_sample: Callable[[int, int], None] = lambda done, total: None,
    pareto_points: int | None = None,
) -> MonteCarlo:
    """With fronts, the samples' own figures are those of their cheapest points, without the tax."""
    if pareto_points is not None:
        check_points(pareto_points, "--pareto-points")
    began = monotonic()
    sampler = Sampler(prepared.checked)
    draws = draw(sampler.distributions, samples, seed)

    def prepare_sample(sample: Mapping[str, float]) -> Prepared:
        return prepare(check_case(sampler.source_for(sample)), reader)

    _check_extremes(sampler, draws, reader)
    worlds = Samples(prepared, reader, sampler, draws, seed)
    planner = Planner(prepared, options)
    if design is None:
        design = planner.run()
        if run_record(design)["solve"]["interrupted"]:
            raise KeyboardInterrupt
    options = replace(options, gap=planner.gap, progress=None)
    planner.options = options
    results, solves, fronts = None, 0, None
    if worlds.chains or pareto_points:
        values, names = simulate(worlds, design, options, pareto_points, on_sample)
        results, solves = pd.DataFrame(values[:, 0], columns=names), values[..., 0].size
        results["failure"] = results.total_cost.isna().map({True: "no_plan"})
        fronts = (
            fronts_dataset(values[..., : -len(flag_names())], names[: -len(flag_names())]) if pareto_points else None
        )
    else:
        with suppress(NotOnlyPrices, *FAILURES):
            repricing = Repricing(planner, design, sampler, prepare_sample)
            results, solves = repricing.run(draws, on_sample), repricing.solves
    if results is None:
        results = _one_by_one(draws, prepare_sample, design, options, on_sample)
        solves = len(results)

    table = draws.iloc[: len(results)].join(
        _with_status(results, float(prepared.inputs.carbon_cap), planner.gap, draws)
    )
    interrupted = len(table) < samples
    solve = {"seconds": round(monotonic() - began, 2), "solves": solves, "interrupted": interrupted}
    summary = {
        "format": FORMAT,
        "name": prepared.checked.name,
        "currency": prepared.checked.case.currency,
        "seed": seed,
        "design": {"total_cost": float(design.total_cost), "emissions": float(design.emissions), **design_of(design)},
        **statistics_of(table, list(draws)),
    }
    dataset = planner.described(_as_dataset(table, design.total_cost.attrs["units"]), solve)
    dataset.attrs["statistics"] = as_json(summary)
    fronts = None if fronts is None else planner.described(fronts, solve)
    table = table.rename_axis("sample").reset_index()
    return MonteCarlo(dataset, table, summary | run_record(dataset), interrupted, fronts)


def _check_extremes(sampler: Sampler, draws: pd.DataFrame, reader: YearReader) -> None:
    faults = []
    for name, values in draws.items():
        if values.isna().any():
            raise InputError(f"uncertainty.distributions.{name}: nothing is left between min and max")
        for value in (values.min(), values.max()):
            try:
                reader.read(check_case(sampler.source_for({str(name): value})))
            except InputError as error:
                first = error.faults[0]
                hint = "; narrow the distribution, or cut it off with min or max" if "must be" in first.message else ""
                message = f"with a draw of {value:.4g}: {first.message}{hint}"
                faults.append(replace(first, message=message, path=(*SECTION, str(name)), file="", line=None))
                break
    if faults:
        raise InputError(*sampler.source.place(faults))


def _one_by_one(
    draws: pd.DataFrame,
    prepare_sample: Callable[[Any], Prepared],
    design: xr.Dataset,
    options: Options,
    on_sample: Callable[[int, int], None],
) -> pd.DataFrame:
    """Each from a cold start, so that its figures do not depend on which samples its worker had before."""
    executor, samples, rows = options.executor, draws.to_dict("records"), dict[int, dict[str, Any]]()
    sent, content = kept(design), content_of(design)

    def solve(index: int) -> None:
        on_sample(len(rows), len(samples))
        rows[index] = executor.stored(
            (content, samples[index]), lambda: executor.call(operated, prepare_sample(samples[index]), sent, options)
        )

    try:
        executor.map(solve, range(len(samples)))
    except KeyboardInterrupt:
        if 0 not in rows:
            raise
    return pd.DataFrame([rows[index] for index in takewhile(rows.__contains__, range(len(samples)))])


def _with_status(results: pd.DataFrame, carbon_cap: float, gap: float, draws: pd.DataFrame) -> pd.DataFrame:
    table = results.reindex(columns=list(FIGURES))
    table["gap"] = [
        relative_gap(*pair) if pair[0] == pair[0] else np.nan for pair in table[["total_cost", "bound"]].values
    ]
    caps = draws["carbon_cap"][: len(table)] if "carbon_cap" in draws else [carbon_cap] * len(table)
    flags = results.reindex(columns=flag_names()).eq(1)
    flags[CARBON_CAP] = list(map(exceeds_cap, table.emissions, caps))
    broken = [list(compress(flags, row)) for row in flags.values]
    status = pd.Series(map(status_of, broken, np.where(table.gap > gap + 1e-6, "time_limit", "optimal").tolist()))
    status = results["failure"].fillna(status) if "failure" in results else status
    return table.assign(status=status, broken=[" ".join(each) for each in broken])


def _as_dataset(table: pd.DataFrame, money: str) -> xr.Dataset:
    units = {
        "total_cost": money,
        "bound": money,
        "emissions": "t/yr",
        "unserved_energy": "kWh/yr",
        "gap": "1",
        "status": "1",
        "broken": "1",
    }
    arrays = {
        variable_name(str(name)): (
            "sample",
            np.array(column.tolist()),
            {"units": units.get(str(name), "as in the case")},
        )
        for name, column in table.items()
    }
    return xr.Dataset(arrays, {"sample": ("sample", np.arange(len(table)), {"units": "1"})})
