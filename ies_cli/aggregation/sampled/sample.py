"""The days that `uncertainty.sampled` asks for, and how far their statistics are from those of the year."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ies_cli.aggregation.sampled.history import History, history_of
from ies_cli.aggregation.sampled.matching import match_moments
from ies_cli.aggregation.sampled.reduction import reduce_days
from ies_cli.aggregation.sampled.statistics import correlation_error, moments_of, ratio
from ies_cli.case.checks.rules import NO_DATES
from ies_cli.case.loading.source import CheckedCase
from ies_cli.case.uncertainty import Sampled
from ies_cli.errors import Fault, InputError
from ies_cli.profiles.year import Year

KEY = ("uncertainty", "sampled")


@dataclass(frozen=True)
class Sample:
    spec: Sampled
    history: History
    values: np.ndarray
    """Scenario by variable, with the columns of the history."""
    probabilities: np.ndarray
    days: np.ndarray
    """The day of the history that each scenario is, or that moment matching made it from."""

    def describe(self) -> dict[str, Any]:
        return self.spec.model_dump() | sample_errors(self.history, self.values, self.probabilities)


def draw_sample(checked: CheckedCase, year: Year, spec: Sampled) -> Sample:
    if faults := list(_faults(year, spec)):
        raise InputError(*checked.source.place(faults))
    history, random = history_of(year), np.random.default_rng(spec.seed)
    probabilities = np.full(spec.count, 1 / spec.count)
    if spec.method == "moments":
        values, days = match_moments(history, spec.count, random)
        return Sample(spec, history, values, probabilities, days)
    if spec.method == "reduce":
        days, probabilities = reduce_days(history, spec.count)
    else:
        days = random.integers(len(history.values), size=spec.count)
    return Sample(spec, history, history.values[days], probabilities, days)


def _faults(year: Year, spec: Sampled) -> Iterator[Fault]:
    if spec.method == "reduce" and spec.count > (days := year.calendar.shape[0]):
        message = f"reduce keeps days of the year, which has {days}; take at most so many, or another method"
        yield Fault(message, (*KEY, "count"))
    for path, window in year.windows.items():
        if path[0] == "tariffs" and len(window.values) > 1:
            yield Fault(f"its window goes by date, {NO_DATES}, or put the rate into a time_of_use price", path)


def sample_errors(history: History, values: np.ndarray, probabilities: np.ndarray) -> dict[str, Any]:
    """Root mean squares over the variables that vary. Means and deviations are in the history's deviations."""
    real, drawn = moments_of(history.values), moments_of(values, probabilities)
    varies = real.deviation > 0
    differences = {
        "mean": ratio(drawn.mean - real.mean, real.deviation),
        "deviation": ratio(drawn.deviation - real.deviation, real.deviation),
        "skewness": drawn.skewness - real.skewness,
        "kurtosis": ratio(drawn.kurtosis - real.kurtosis, real.kurtosis),
    }

    def over(columns: np.ndarray) -> dict[str, float]:
        columns = columns[varies[columns]]
        root = np.sqrt(len(columns) or 1)
        errors = {key: float(np.linalg.norm(each[columns]) / root) for key, each in differences.items()}
        correlation = correlation_error(real.unit_columns[:, columns], drawn.unit_columns[:, columns])
        return {"variables": len(columns), **errors, "correlation": correlation}

    by_series = {name: over(columns) for name, columns in history.names.items() if varies[columns].any()}
    return {"errors": over(np.arange(len(varies))), "errors_by_series": by_series}
