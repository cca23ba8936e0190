"""Scenario branches from k-means clusters of a series' history, as Jing et al. 2020 make their solar profiles."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.loading.branches import Scenario
from ies_cli.case.series import clock
from ies_cli.case.series.forms import Series
from ies_cli.case.uncertainty import Clustered
from ies_cli.errors import InputError, KeyPath, did_you_mean, dotted


def clustered_path(spec: Clustered, series: Iterable[KeyPath], scenarios: Iterable[Scenario]) -> KeyPath:
    known = {dotted(path): path for path in series}
    if spec.series not in known:
        raise InputError(f"{spec.series} is not a series of the case; {did_you_mean(spec.series, known)}")
    if any(known[spec.series] in scenario.series for scenario in scenarios):
        raise InputError(f"{spec.series} is also set by another branch")
    return known[spec.series]


def branch_profiles(
    spec: Clustered, own: Series, calendar: Calendar, read: Callable[[Series, Calendar], np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """The probability of each branch, and its values on the calendar. Each month or given day is clustered alone."""
    if calendar.given_days and spec.history is None:
        raise InputError("needs a `history`, because time.days has no year to draw on")
    names = [name for name, _ in calendar.given_days]
    if unknown := sorted(set(spec.months) - set(names)):
        raise InputError(f"months: {unknown[0]} is not one of time.days; {did_you_mean(unknown[0], names)}")
    year = replace(calendar, given_days=())
    days = np.vstack([np.broadcast_to(read(series, year), year.shape) for series in spec.history or [own]])
    month = np.tile(year.dates.month, len(days) // len(year.dates))
    seasons = [clock.month_numbers(spec.months.get(name, "1-12")) for name in names] or [{m} for m in range(1, 13)]
    groups = [days[np.isin(month, list(season))] for season in seasons]
    centres, counts = zip(*(_cluster(group, spec) for group in groups), strict=True)
    if not np.sum(counts):
        raise InputError("the series is the same on every day, so there is nothing to cluster")
    probabilities = np.sum(counts, axis=0) / np.sum(counts)
    # One probability serves all hours and seasons, so each is shifted back to its own mean.
    profiles = [_with_mean(each, group, probabilities) for each, group in zip(centres, groups, strict=True)]
    by_day = np.array(profiles) if names else np.array(profiles)[calendar.dates.month - 1]
    return probabilities, by_day.transpose(1, 0, 2)


def _cluster(days: np.ndarray, spec: Clustered) -> tuple[np.ndarray, np.ndarray]:
    if spec.by == "day":
        return _k_means(days, spec.branches)
    centres, counts = zip(*(_k_means(hour[:, None], spec.branches) for hour in days.T), strict=True)
    return np.hstack(centres), np.sum(counts, axis=0)


def _k_means(points: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Centres from the lowest up, and their members. Points that are all alike, such as nights, have no say."""
    from scipy.cluster.vq import kmeans2

    distinct = np.unique(points, axis=0)
    distinct = distinct[np.argsort(distinct.sum(axis=1), kind="stable")]
    start = distinct[((np.arange(count) + 0.5) / count * len(distinct)).astype(int)]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "One of the clusters is empty")
        centres, labels = kmeans2(points, start, iter=30, minit="matrix")
    order = np.argsort(centres.sum(axis=1), kind="stable")
    return centres[order], np.bincount(labels, minlength=count)[order] * (len(distinct) > 1)


def _with_mean(centres: np.ndarray, days: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
    for _ in range(100):
        centres = np.clip(centres + days.mean(axis=0) - probabilities @ centres, days.min(axis=0), days.max(axis=0))
    return centres
