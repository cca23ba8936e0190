"""One design under many draws of the uncertain numbers, with its operation optimised for each."""

import json
from itertools import compress

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.inputs.arrays import in_currency
from ies_cli.inputs.prepare import Prepared
from ies_cli.results.economics.business_case import APPRAISAL, INTERRUPTED
from ies_cli.results.files.folder import Saved
from ies_cli.results.points import column_arrays
from ies_cli.results.promises import CARBON_CAP, exceeds_cap, status_of
from ies_cli.results.summary import as_json, design_of, heading, run_record
from ies_cli.solve.watch import relative_gap
from ies_cli.studies.business.baseline import why_no_baseline
from ies_cli.studies.business.kept import Kept, both_sides
from ies_cli.studies.montecarlo.appraisal import appraised
from ies_cli.studies.montecarlo.engines import solve_samples
from ies_cli.studies.montecarlo.samples import Samples
from ies_cli.studies.montecarlo.statistics import fronts_dataset, fronts_table, statistics_of, streams_of
from ies_cli.studies.operation.fixed_design import flag_names
from ies_cli.studies.pareto.settings import check_front
from ies_cli.studies.planner import Planner
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner
from ies_cli.studies.year.auto import design_to_study, for_one_design, on_typical_days

FIGURES = ("total_cost", "emissions", "unserved_energy", "gap", "bound")
FILES = ("montecarlo.nc", "samples.csv", "montecarlo.json")
FRONT_FILES = ("fronts.nc", "fronts.csv", "fronts-statistics.csv")


def montecarlo_study(
    runner: Runner,
    prepared: Prepared,
    saved: Saved | None,
    count: int,
    seed: int,
    points: int | None,
    economics: bool = True,
) -> StudyResult:
    """With fronts of so many points, the samples' own figures are those of their cheapest, without the tax."""
    runner.start(prepared.checked, prepared.year, FILES + FRONT_FILES * bool(points), "montecarlo")
    if points is not None:
        check_front(points, "--pareto-points")
    # Markov chains draw their years from typical days.
    has_chains = prepared.checked.case.uncertainty.markov
    samples = Samples(on_typical_days(prepared) if has_chains else prepared, count, seed)
    planner, design, prepared, is_own = design_to_study(prepared, runner, saved)
    planned_on = samples.prepared if has_chains else prepared
    prepared = planned_on if has_chains else for_one_design(prepared, design, runner, planner.gap, is_own)
    samples = samples if prepared is samples.prepared else Samples(prepared, count, seed)
    of_the_plan = samples.for_side(Kept.of(design, prepared.inputs))
    if of_the_plan.prepared.inputs is not planner.model.inputs:
        planner = Planner(of_the_plan.prepared, runner)
    planner.prepared = of_the_plan.prepared
    rows, solves = solve_samples(planner, of_the_plan, design, points)
    draws, cheapest = samples.draws[samples.drawn], rows.iloc[:: points or 1].reset_index(drop=True)
    table = draws.iloc[: len(cheapest)].join(_with_status(cheapest, float(prepared.inputs.carbon_cap), planner, draws))
    as_planned = {"total_cost": float(design.total_cost), "emissions": float(design.emissions), **design_of(design)}
    summary = heading(prepared) | {"seed": seed, "design": as_planned, **statistics_of(table, list(draws))}
    if economics:
        summary["business_case"] = {"available": False, "reason": INTERRUPTED}
    if economics and not runner.interrupted:
        with runner.interruptible():
            try:
                sides = both_sides(planned_on, prepared, design, is_own, runner)
                gains, summary["business_case"] = appraised(sides, samples, cheapest, runner, not points)
                table = table.join(gains)
            except Exception as error:
                summary["business_case"]["reason"] = why_no_baseline(error)
    dataset = planner.described(_as_dataset(table, design), solves=solves)
    dataset.attrs["statistics"] = as_json(summary)
    summary |= run_record(dataset)
    files = dict(zip(FILES, (dataset, table.rename_axis("sample").reset_index(), summary), strict=True))
    if not points:
        return StudyResult(dataset, files | dict.fromkeys(FRONT_FILES), summary)
    figures = rows.drop(columns=[*flag_names(), *streams_of(prepared.checked.case), "failure", "bound"])
    fronts = planner.described(
        fronts_dataset(figures.values.reshape(len(table), points, -1), list(figures)), solves=solves
    )
    tables = fronts_table(fronts), pd.DataFrame(json.loads(fronts.attrs["front_statistics"]))
    return StudyResult(fronts, files | dict(zip(FRONT_FILES, (fronts, *tables), strict=True)), summary)


def _with_status(results: pd.DataFrame, carbon_cap: float, planner: Planner, draws: pd.DataFrame) -> pd.DataFrame:
    table = results.reindex(columns=list(FIGURES))
    table["gap"] = [
        relative_gap(*pair) if pair[0] == pair[0] else np.nan for pair in table[["total_cost", "bound"]].values
    ]
    caps = draws["carbon_cap"][: len(table)] if "carbon_cap" in draws else [carbon_cap] * len(table)
    flags = results.reindex(columns=flag_names()).eq(1)
    flags[CARBON_CAP] = list(map(exceeds_cap, table.emissions, caps))
    broken = [list(compress(flags, row)) for row in flags.values]
    status = pd.Series(
        map(
            status_of,
            broken,
            np.where(
                table.gap > planner.gap + 1e-6, "time_limit" if planner.time_limit else "unproven", "optimal"
            ).tolist(),
        )
    )
    status = results["failure"].fillna(status) if "failure" in results else status
    return table.assign(status=status, broken=[" ".join(each) for each in broken])


def _as_dataset(table: pd.DataFrame, design: xr.Dataset) -> xr.Dataset:
    units = {"total_cost": "$/yr", "bound": "$/yr", "emissions": "t/yr", "unserved_energy": "kWh/yr"} | APPRAISAL
    units = {name: in_currency(design, unit) for name, unit in units.items()}
    units |= dict.fromkeys(("gap", "status", "broken"), "1")
    arrays = column_arrays(table, "sample", lambda name: units.get(name, "as in the case"))
    return xr.Dataset(arrays, {"sample": ("sample", np.arange(len(table)), {"units": "1"})})
