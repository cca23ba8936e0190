"""The days that `uncertainty.sampled` asks for."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ies_cli.aggregation.sampled.fit import sample_errors
from ies_cli.aggregation.sampled.history import History, history_of
from ies_cli.aggregation.sampled.matching import match_moments
from ies_cli.aggregation.sampled.reduction import reduce_days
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
