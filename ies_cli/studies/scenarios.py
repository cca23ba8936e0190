"""A case's sampled days as tables to read, without a plan on them."""

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.aggregation.sampled.history import STAY_PARTS
from ies_cli.aggregation.sampled.sample import Sample
from ies_cli.aggregation.sampled.statistics import moments_of
from ies_cli.case.calendar import Calendar
from ies_cli.case.loading.source import Source, check_case
from ies_cli.errors import Fault, InputError, dotted
from ies_cli.inputs.prepare import prepare
from ies_cli.profiles.year import Year
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner

FILES = ("scenarios.csv", "scenario-stays.csv", "scenario-fit.csv")


def scenarios_study(runner: Runner, source: Source) -> StudyResult:
    checked = check_case(source)
    prepared = prepare(checked) if checked.case.uncertainty.sampled else None
    if prepared is None or prepared.sample is None:
        message = "is missing; add it, or try one with --set uncertainty.sampled.count=100"
        raise InputError(*source.place([*checked.faults, Fault(message, ("uncertainty", "sampled"))]))
    runner.start(checked, year := prepared.year, FILES)
    tables = series_table(year, prepared.sample), stay_table(year), fit_table(prepared.sample)
    summary = {"time": prepared.describe_time(), "warnings": list(map(str, year.warnings))}
    return StudyResult(xr.Dataset(), dict(zip(FILES, tables, strict=True)), summary)


def series_table(year: Year, sample: Sample) -> pd.DataFrame:
    """Of a sampled year: a row for each scenario and step, and a column for each series that a scenario changes."""
    steps, count = year.calendar.shape[1], len(year.scenarios)
    dates = Calendar(year=year.calendar.year).dates.strftime("%Y-%m-%d")
    columns = {
        "scenario": np.repeat([scenario.name for scenario in year.scenarios], steps),
        "probability": np.repeat([scenario.probability for scenario in year.scenarios], steps),
        "from_date": np.repeat(np.resize(dates[sample.days], count), steps),
        "hour": np.tile(np.arange(steps) * year.calendar.step_hours, count),
    }
    for path in sorted({path for scenario in year.scenarios for path in scenario.origins} & set(year.base), key=dotted):
        pairs = (year.profile(path, index) for index in range(count))
        columns[dotted(path)] = np.hstack([np.broadcast_to(each.values[0] * factor, steps) for each, factor in pairs])
    return pd.DataFrame(columns)


def stay_table(year: Year) -> pd.DataFrame | None:
    """Of a sampled year: a row for each vehicle that comes in a scenario."""
    rows = [
        (scenario.name, fleet, vehicle, *stay)
        for fleet, stays in sorted(year.stays.items())
        for scenario, day in zip(year.scenarios, stays[:, 0].tolist(), strict=True)
        for vehicle, stay in enumerate(day, start=1)
        if stay[1] > 0
    ]
    return pd.DataFrame(rows, columns=["scenario", "fleet", "vehicle", *STAY_PARTS]) if year.stays else None


def fit_table(sample: Sample) -> pd.DataFrame:
    """The four moments of each variable in the year and in the sample."""
    names = sample.history.names
    order = [column for columns in names.values() for column in columns]
    table = {
        "series": np.array([name for name, columns in names.items() for _ in columns]),
        "variable": np.array([number for columns in names.values() for number in range(1, len(columns) + 1)]),
    }
    sides = {"year": moments_of(sample.history.values), "sample": moments_of(sample.values, sample.probabilities)}
    for moment in ("mean", "deviation", "skewness", "kurtosis"):
        table |= {f"{side}_{moment}": getattr(moments, moment)[order] for side, moments in sides.items()}
    return pd.DataFrame(table)
