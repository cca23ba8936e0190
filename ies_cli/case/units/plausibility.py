"""Plain numbers that look as if they were in another unit."""

from collections.abc import Iterator
from statistics import median
from typing import Any

from ies_cli.case.base import as_list
from ies_cli.case.loading.branches import Scenario
from ies_cli.case.loading.paths import value_at
from ies_cli.case.schema import Case
from ies_cli.case.series.forms import ByDay, Daily, Series, TimeOfUse, operating_data
from ies_cli.case.units.parsing import Quantity, implausible
from ies_cli.errors import Fault, KeyPath


def plain_number_doubts(case: Case, scenarios: list[Scenario], data: Any) -> Iterator[Fault]:
    """A number that was written with its unit is taken as meant."""
    quantities: dict[KeyPath, Quantity] = {}
    for path, series, mark in operating_data(case):
        quantities[path] = mark.quantity
        for inner, value in _typical_values(series):
            doubt = implausible(value, mark.quantity, case.currency)
            if doubt and not _has_text(value_at(data, (*path, *inner))):
                yield Fault(doubt, (*path, *inner))
    changes = {(each.origins[path], path): series for each in scenarios for path, series in each.series.items()}
    for (origin, path), series in changes.items():
        for _, value in _typical_values(series) if path in quantities else ():
            doubt = implausible(value, quantities[path], case.currency)
            if doubt and not isinstance(value_at(data, origin), str):
                yield Fault(doubt, origin)


def _typical_values(series: Series) -> Iterator[tuple[KeyPath, float]]:
    lists: dict[KeyPath, list[float]] = {}
    if isinstance(series, int | float):
        lists = {(): [series]}
    elif isinstance(series, TimeOfUse):
        lists = {("time_of_use", index, "value"): [rule.value] for index, rule in enumerate(series.time_of_use)}
    elif isinstance(series, Daily):
        lists = {("daily",): series.daily}
    elif isinstance(series, ByDay):
        lists = {("days", name): values for name, values in series.days.items()}
    for inner, values in lists.items():
        yield inner, median([value for value in values if value > 0] or [0])


def _has_text(written: Any) -> bool:
    return any(isinstance(each, str) for each in as_list(written))
