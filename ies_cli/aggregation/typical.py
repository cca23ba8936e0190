"""Typical days that keep each series' annual total, each carrier's peak, and the tariff calendar."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from ies_cli.aggregation.clustering import cluster, scatter_of
from ies_cli.aggregation.days import Days
from ies_cli.aggregation.fit import shapes_the_days, worst_error
from ies_cli.case.calendar import Calendar
from ies_cli.case.series.clock import month_numbers, weekday_numbers
from ies_cli.case.time import Clustering
from ies_cli.errors import Fault, KeyPath, did_you_mean
from ies_cli.profiles.year import Profile, Year

MOST_FOR_ELBOW = 30
# A price table with no more different days than this is a tariff calendar, not a market.
MAX_TARIFF_PATTERNS = 12


def typical_days(year: Year, count: int, rules: Clustering, extra_days: Sequence[int] = ()) -> Days:
    """`count` clusters, or as many as an error target takes.

    `extra_days` are dates, by position, that stand for themselves as the peak days do.
    """
    varying = {profile: path for profile, path in year.all_profiles().items() if len(profile.values) > 1}
    free = {profile: path for profile, path in varying.items() if not _is_calendar(profile)}
    shaping = {profile: path for profile, path in free.items() if shapes_the_days(profile, path)}
    dates = year.calendar.dates
    windows = [window for _, window in sorted(year.windows.items()) if len(window.values) > 1]
    classes = _day_classes(year.calendar, rules, [profile for profile in varying if profile not in free] + windows)
    peaks = sorted({*_peak_days(year, rules.peak_days), *extra_days})
    classes[peaks] = -1
    features = _features(shaping, year)

    def days_of(count: int, profiles: dict[Profile, KeyPath]) -> Days:
        clusters = cluster(features, classes, count, rules.method)
        clusters = sorted([*clusters, *((day, np.array([day])) for day in peaks)], key=lambda pair: pair[0])
        picked = np.array([day for day, _ in clusters])
        stands_in = np.empty(len(dates), dtype=int)
        for index, (_, members) in enumerate(clusters):
            stands_in[members] = index
        if rules.method == "k-means":
            adjusted = {profile: _mean_days(profile, stands_in) for profile in profiles}
        else:
            ceilings = _ceilings(year, picked)
            adjusted = {p: _keep_total(p, picked, stands_in, ceilings.get(p, p.values.max())) for p in profiles}
        names = list(dates[picked].strftime("%Y-%m-%d"))
        return Days(names, picked, np.bincount(stands_in).astype(float), stands_in, adjusted=adjusted)

    if target := rules.max_error:
        count = _fewest(lambda n: worst_error(year, days_of(n, shaping), rules.error_measure) <= target, len(dates))
    if rules.elbow:
        trials = (cluster(features, classes, n, rules.method) for n in range(1, MOST_FOR_ELBOW + 1))
        count = _elbow([sum(scatter_of(features[members]) for _, members in clusters) for clusters in trials])
    return days_of(count, free)


def _elbow(scatter: Sequence[float]) -> int:
    """The count, from 1, whose scatter lies furthest below the straight line from the first to the last."""
    return int((np.linspace(scatter[0], scatter[-1], len(scatter)) - scatter).argmax()) + 1


def peak_day_faults(year: Year, rules: Clustering) -> list[Fault]:
    carriers, path = sorted(map(str, _demands(year))), ("time", "clustering", "peak_days")
    unknown = [name for name in rules.peak_days or () if name not in carriers]
    return [Fault(f"no building has a demand for {name}; {did_you_mean(name, carriers)}", path) for name in unknown]


def _fewest(is_enough: Callable[[int], bool], most: int) -> int:
    """A count that is enough where one less is not, by doubling and then halving. `most` is taken to be enough."""
    too_few, enough = 0, 1
    while enough < most and not is_enough(enough):
        too_few, enough = enough, min(2 * enough, most)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if is_enough(middle) else (middle, enough)
    return enough


def _demands(year: Year) -> dict[str | int, list[KeyPath]]:
    by_carrier = defaultdict(list)
    for path in year.base:
        if path[0] == "buildings" and path[2] == "demand":
            by_carrier[path[3]].append(path)
    return by_carrier


def _peak_days(year: Year, carriers: list[str] | None) -> set[int]:
    days = set()
    for carrier, paths in _demands(year).items():
        if carriers is not None and carrier not in carriers:
            continue
        for parts in {tuple(year.profile(path, index) for path in paths) for index in range(len(year.scenarios))}:
            total = sum((profile.values * factor for profile, factor in parts), np.zeros((1, 1)))
            if len(total) > 1:
                days.add(int(total.max(axis=1).argmax()))
    return days


def _features(paths: dict[Profile, KeyPath], year: Year) -> np.ndarray:
    """Each series on a scale of 0 to 1. The demands for one carrier share one such weight, by their size."""
    scale = {profile: np.ptp(profile.values) for profile in paths}
    for carrier in _demands(year):
        sharing = [p for p in paths if paths[p][0] == "buildings" and paths[p][2:] == ("demand", carrier)]
        scale |= dict.fromkeys(sharing, np.linalg.norm([scale[profile] for profile in sharing]))
    columns = [(p.values - p.values.min()) / scale[p] for p in paths]
    # Sorted by content, so that names never change the clusters.
    columns.sort(key=lambda column: column.tobytes())
    return np.stack(columns or [np.zeros(year.calendar.shape)], axis=1)


def _ceilings(year: Year, picked: np.ndarray) -> dict[Profile, np.ndarray]:
    """How far each demand may be raised before it, or the sum of its carrier, passes the year's peak."""
    ceilings = {}
    for paths in _demands(year).values():
        profiles = [year.base[path] for path in paths]
        total = sum((profile.values for profile in profiles), np.zeros(year.calendar.shape))
        headroom = total.max() / np.maximum(total[picked], 1e-12)
        for profile in profiles:
            if len(profile.values) > 1:
                ceilings[profile] = np.minimum(profile.values[picked] * headroom, profile.values.max())
    return ceilings


def _mean_days(profile: Profile, stands_in: np.ndarray) -> np.ndarray:
    weights = np.bincount(stands_in)
    sums = np.add.reduceat(profile.values[np.argsort(stands_in, kind="stable")], np.cumsum(weights) - weights)
    # Rounding must not carry an efficiency past 1.
    return np.clip(sums / weights[:, None], profile.values.min(), profile.values.max())


def _keep_total(profile: Profile, picked: np.ndarray, stands_in: np.ndarray, ceiling: np.ndarray | float) -> np.ndarray:
    """Give each day the mean of the dates that it stands for, within the range that the year shows.

    Amounts are scaled, so that night stays dark; levels are shifted, so that a price keeps its spread.
    """
    year = profile.values
    lowest, means = year.min(), _mean_days(profile, stands_in)
    target = means.sum(axis=1, keepdims=True)
    values = year[picked]
    for _ in range(50):
        total = values.sum(axis=1, keepdims=True)
        if (np.abs(total - target) <= 1e-13 * np.abs(target)).all():
            break
        if profile.mark.extensive and lowest >= 0:
            values = values * np.divide(target, total, out=np.ones_like(total), where=total > 0)
        else:
            values = values + (target - total) / year.shape[1]
        values = np.clip(values, lowest, ceiling)
    # Where the real day cannot get there, such as one without any heating, the mean day does.
    missed = ~np.isclose(values.sum(axis=1), target[:, 0], rtol=1e-9, atol=1e-12)
    return np.where(missed[:, None], means, values)


def _is_calendar(profile: Profile) -> bool:
    if profile.follows_rules:
        return True
    return profile.mark.quantity == "price" and len({day.tobytes() for day in profile.values}) <= MAX_TARIFF_PATTERNS


def _day_classes(year: Calendar, rules: Clustering, calendars: Sequence[Profile]) -> np.ndarray:
    """A class for each date. Only dates that agree in season, kind of day and every calendar share a typical day."""
    dates = year.dates
    season, working = np.zeros((2, len(dates)))
    # A season goes by its first month, so that names and their order never change the clusters.
    for months in map(month_numbers, rules.seasons.values()):
        season[dates.month.isin(months)] = min(months)
    if rules.working_days is not None:
        weekdays = (dates.dayofweek + 1).isin(weekday_numbers(rules.working_days))
        working[weekdays & ~year.is_holiday] = 1
    patterns = np.column_stack([season, working, *(profile.values for profile in calendars)])
    return np.unique(patterns, axis=0, return_inverse=True)[1].ravel()
