"""Typical days that keep each series' annual total, each carrier's peak, and the tariff calendar."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ies_cli.errors import KeyPath, dotted
from ies_cli.profiles.year import Profile, Year
from ies_cli.scenarios.clustering import cluster
from ies_cli.scenarios.days import Days

# A price table with no more different days than this is a tariff calendar, not a market.
MAX_TARIFF_PATTERNS = 12


def typical_days(year: Year, count: int, extra_days: Sequence[int] = ()) -> Days:
    """`extra_days` are dates, by position, that stand for themselves as the peak days do."""
    varying = {profile: path for profile, path in year.all_profiles().items() if len(profile.values) > 1}
    ruled = [profile for profile in varying if _is_calendar(profile)]
    free = [profile for profile in varying if profile not in ruled]
    dates = year.calendar.shape[0]
    patterns = np.hstack([np.zeros((dates, 1)), *(profile.values for profile in ruled)])
    classes = np.unique(patterns, axis=0, return_inverse=True)[1].ravel()
    peaks = sorted({*_peak_days(year), *extra_days})
    classes[peaks] = -1

    clusters = cluster(_features(free, varying, year), classes, count)
    clusters = sorted([*clusters, *((day, np.array([day])) for day in peaks)], key=lambda pair: pair[0])
    picked = np.array([day for day, _ in clusters])
    stands_in = np.empty(dates, dtype=int)
    for index, (_, members) in enumerate(clusters):
        stands_in[members] = index
    ceilings = _ceilings(year, picked)
    adjusted = {
        profile: _keep_total(profile, picked, stands_in, ceilings.get(profile, profile.values.max()))
        for profile in free
    }
    names = list(year.calendar.dates[picked].strftime("%Y-%m-%d"))
    return Days(names, picked, np.bincount(stands_in).astype(float), stands_in, adjusted=adjusted)


def _is_calendar(profile: Profile) -> bool:
    few = len({day.tobytes() for day in profile.values}) <= MAX_TARIFF_PATTERNS
    return profile.follows_rules or (few and profile.mark.quantity == "price")


def _demands(year: Year) -> dict[str | int, list[KeyPath]]:
    by_carrier = defaultdict(list)
    for path in year.base:
        if path[0] == "buildings" and path[2] == "demand":
            by_carrier[path[3]].append(path)
    return by_carrier


def _peak_days(year: Year) -> set[int]:
    days = set()
    for paths in _demands(year).values():
        for parts in {tuple(year.profile(path, index) for path in paths) for index in range(len(year.scenarios))}:
            total = sum((profile.values * factor for profile, factor in parts), np.zeros((1, 1)))
            if len(total) > 1:
                days.add(int(total.max(axis=1).argmax()))
    return days


def _features(free: list[Profile], paths: dict[Profile, KeyPath], year: Year) -> np.ndarray:
    """Each series on a scale of 0 to 1. The demands for one carrier share one such weight, by their size."""
    scale = {profile: np.ptp(profile.values) for profile in free}
    for carrier in _demands(year):
        sharing = [p for p in free if paths[p][0] == "buildings" and paths[p][2:] == ("demand", carrier)]
        scale |= dict.fromkeys(sharing, np.linalg.norm([scale[profile] for profile in sharing]))
    columns = [(p.values - p.values.min()) / scale[p] for p in free if "retrofit" not in paths[p][2:3]]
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


def _keep_total(profile: Profile, picked: np.ndarray, stands_in: np.ndarray, ceiling: np.ndarray | float) -> np.ndarray:
    """Give each day the mean of the dates that it stands for, within the range that the year shows.

    Amounts are scaled, so that night stays dark; levels are shifted, so that a price keeps its spread.
    """
    year = profile.values
    weights = np.bincount(stands_in)
    means = np.zeros((len(picked), year.shape[1]))
    np.add.at(means, stands_in, year / weights[stands_in, None])
    target = means.sum(axis=1, keepdims=True)
    values = year[picked]
    for _ in range(50):
        total = values.sum(axis=1, keepdims=True)
        if profile.mark.extensive and year.min() >= 0:
            values = values * np.divide(target, total, out=np.ones_like(total), where=total > 0)
        else:
            values = values + (target - total) / year.shape[1]
        values = np.clip(values, year.min(), ceiling)
    # Where the real day cannot get there, such as one without any heating, the mean day does.
    missed = ~np.isclose(values.sum(axis=1), target[:, 0], rtol=1e-9, atol=1e-12)
    return np.where(missed[:, None], means, values)


def fit(year: Year, days: Days) -> dict[str, dict[str, float]]:
    """How the typical days differ from the year. Totals and peaks are relative; the others are shares of the range."""
    report = {}
    for path, profile in year.base.items():
        if len(profile.values) > 1 and "retrofit" not in path[2:3]:
            real, typical = profile.values, days.values(profile)[days.stands_in]
            errors = {
                "total_error": (typical.sum() - real.sum()) / np.abs(real).sum(),
                "peak_error": (typical.max() - real.max()) / np.abs(real).max(),
                "rmse": np.sqrt(np.mean((typical - real) ** 2)) / np.ptp(real),
                "duration_rmse": np.sqrt(np.mean((np.sort(typical, None) - np.sort(real, None)) ** 2)) / np.ptp(real),
            }
            report[dotted(path)] = {name: round(float(error), 6) + 0.0 for name, error in errors.items()}
    return report
