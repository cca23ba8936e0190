"""How far typical days are from the year that they stand for."""

import numpy as np

from ies_cli.aggregation.days import Days
from ies_cli.case.time import ErrorMeasure
from ies_cli.errors import KeyPath, dotted
from ies_cli.profiles.year import Profile, Year


def shapes_the_days(profile: Profile, path: KeyPath) -> bool:
    """Savings are left out: there may be thousands, and they follow the demand."""
    return len(profile.values) > 1 and "retrofit" not in path[2:3]


def fit(year: Year, days: Days) -> dict[str, dict[str, float]]:
    """The errors of each series. Totals and peaks are relative; the others are shares of the range."""
    shaping = {path: profile for path, profile in year.base.items() if shapes_the_days(profile, path)}
    return {dotted(path): _errors(profile, days) for path, profile in shaping.items()}


def worst_error(year: Year, days: Days, measure: ErrorMeasure) -> float:
    """Over every series, including those that scenarios set."""
    profiles = [profile for profile, path in year.all_profiles().items() if shapes_the_days(profile, path)]
    return max((_errors(profile, days)[measure] for profile in profiles), default=0.0)


def _errors(profile: Profile, days: Days) -> dict[str, float]:
    real, typical = profile.values, days.values(profile)[days.stands_in]
    errors = {
        "total_error": (typical.sum() - real.sum()) / np.abs(real).sum(),
        "peak_error": (typical.max() - real.max()) / np.abs(real).max(),
        "rmse": np.sqrt(np.mean((typical - real) ** 2)) / np.ptp(real),
        "duration_rmse": np.sqrt(np.mean((np.sort(typical, None) - np.sort(real, None)) ** 2)) / np.ptp(real),
    }
    return {name: round(float(error), 6) + 0.0 for name, error in errors.items()}
