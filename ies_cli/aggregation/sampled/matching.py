"""Moment matching by Høyland, Kaut and Wallace (2003): a Cholesky and a cubic transformation in turn."""

import numpy as np

from ies_cli.aggregation.sampled.history import History
from ies_cli.aggregation.sampled.statistics import column_weights, correlation_error, moments_of, ratio

_ROUNDS = 40
_STEPS_A_ROUND, _LAST_STEPS = 5, 30
_DESCENT_STEPS = 10
_CLOSE_ENOUGH = 1e-3
_JITTER = 0.05
"""Standard deviations of noise on the first guess, without which two copies of one day would never part."""
_SINGULAR = 1e-6

_ORDERS = np.arange(1, 5)
# Where bounds or a small sample put the four moments out of reach, the lower ones come first.
_PRIORITY = np.array([30, 10, 1, 1])
_SOLVED = 1e-10


def match_moments(history: History, count: int, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Scenario by variable, and the real day that each scenario started from and whose timetables it keeps."""
    days = _spread_days(history, count, random)
    values = history.values[days]
    for columns in history.fleets.values():
        for vehicle in columns.reshape(-1, columns.shape[-1]):
            values[:, vehicle] = _with_share_absent(values[:, vehicle], history.values[:, vehicle], random)
    free = ~history.is_timetable & (moments_of(history.values).deviation > 0)
    if free.any():
        values[:, free] = _matched(values[:, free], history.values[:, free], random)
    return values, days


def _spread_days(history: History, count: int, random: np.random.Generator) -> np.ndarray:
    """Evenly through the days in the order of their timetables, so that each timetable gets its share."""
    stays_away = [np.isnan(history.values[:, columns.ravel()]).all(axis=1) for columns in history.fleets.values()]
    timetables = np.column_stack([*stays_away, np.nan_to_num(history.values[:, history.is_timetable])])
    patterns = np.unique(timetables, axis=0, return_inverse=True)[1]
    order = np.argsort(patterns.ravel(), kind="stable")
    return np.sort(order[((np.arange(count) + random.random()) / count * len(order)).astype(int)])


def _with_share_absent(stays: np.ndarray, real: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """One vehicle, absent as often as in the history, to within one scenario."""
    absent, really_absent = np.isnan(stays[:, 0]), np.isnan(real[:, 0])
    surplus = int(absent.sum() - really_absent.sum() * len(stays) / len(real))
    changed = random.choice(np.flatnonzero(absent if surplus > 0 else ~absent), abs(surplus), replace=False)
    stays[changed] = random.choice(real[~really_absent], surplus) if surplus > 0 else np.nan
    return stays


def _matched(start: np.ndarray, history: np.ndarray, random: np.random.Generator) -> np.ndarray:
    real, exists = moments_of(history), ~np.isnan(start)
    weights = np.ascontiguousarray(column_weights(exists, np.ones(len(start))).T)
    lowest, highest = np.nanmin(history, axis=0), np.nanmax(history, axis=0)
    low, high = (((bound - real.mean) / real.deviation)[:, None] for bound in (lowest, highest))
    targets = np.column_stack(np.broadcast_arrays(0, 1, real.skewness, real.kurtosis))
    factor, pivots = _cholesky_factor(real.unit_columns)
    within_reach = len(factor) < len(start)

    def measured(scores: np.ndarray) -> np.ndarray:
        return moments_of(np.where(exists, scores, np.nan)).unit_columns

    best = (start - real.mean) / real.deviation + _JITTER * random.standard_normal(start.shape)
    columns, least = measured(best), np.inf
    for _ in range(_ROUNDS):
        correlated = _whitened(columns[:, pivots]) @ factor if within_reach else _nearer(columns, factor)
        standard = moments_of(np.where(exists, correlated, np.nan)).scores
        scores = _bent(np.ascontiguousarray(standard.T), weights, targets, low, high, _STEPS_A_ROUND).T
        columns = measured(scores)
        if (error := correlation_error(real.unit_columns, columns)) < least:
            best, least = scores, error
        if error < _CLOSE_ENOUGH:
            break
    best = _centred(_bent(np.ascontiguousarray(best.T), weights, targets, low, high, _LAST_STEPS), weights, low, high)
    values = np.where(best <= low, lowest[:, None], real.mean[:, None] + real.deviation[:, None] * best).T
    return np.where(exists, values.clip(lowest, highest), np.nan)


def _cholesky_factor(unit_columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of the correlations, with the variables that lead its rows. Pivoting lets it end at the matrix's rank."""
    from scipy.linalg import qr

    upper, pivots = qr(unit_columns, mode="r", pivoting=True)
    diagonal = np.diag(upper)
    rank = (np.abs(diagonal) > _SINGULAR).sum()
    return (upper[:rank] * np.sign(diagonal[:rank, None]))[:, np.argsort(pivots)], pivots[:rank]


def _whitened(unit_columns: np.ndarray) -> np.ndarray:
    """Times the inverse of their own Cholesky factor, by way of QR, which also copes with a singular one."""
    orthogonal, upper = np.linalg.qr(unit_columns)
    return orthogonal * np.where(np.diag(upper) < 0, -1, 1)


def _nearer(unit_columns: np.ndarray, factor: np.ndarray) -> np.ndarray:
    """Too few scenarios cannot have the history's correlations, so the squared error is lowered along its gradient."""
    length = 0.5 / np.linalg.eigvalsh(factor @ factor.T)[-1]
    for _ in range(_DESCENT_STEPS):
        descent = (unit_columns @ factor.T) @ factor - (unit_columns @ unit_columns.T) @ unit_columns
        unit_columns = unit_columns + length * descent
        unit_columns = ratio(unit_columns, np.linalg.norm(unit_columns, axis=0))
    return unit_columns


def _bent(
    values: np.ndarray, weights: np.ndarray, targets: np.ndarray, low: np.ndarray, high: np.ndarray, steps: int
) -> np.ndarray:
    """The cubic transformation that gives each variable its four moments, within its bounds.

    It is a + bx + cx² + dx³ cut off at the bounds, by Levenberg and Marquardt's method for all variables at once.
    Variables are rows. `targets` are their raw moments of the orders 1 to 4, with a mean of 0 and a variance of 1.
    """
    squares = values * values
    powers = np.stack([np.ones_like(values), values, squares, squares * values], axis=2)
    scale = _PRIORITY / targets[:, 3:] ** np.array([0, 0, 0.5, 1])

    def tried(coefficients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        result = (powers @ coefficients[..., None])[..., 0].clip(low, high)
        return result, ((_weighted_powers(result, weights) @ result[..., None])[..., 0] - targets) * scale

    coefficients = np.tile([0.0, 1, 0, 0], (len(values), 1))
    damping = np.full(len(values), 1e-3)
    result, misses = tried(coefficients)
    for _ in range(steps):
        if np.square(misses).sum(axis=1).max() < _SOLVED:
            break
        inside = weights * ((low < result) & (result < high))
        slopes = _weighted_powers(result, inside) @ powers * (_ORDERS * scale)[..., None]
        normal = slopes.mT @ slopes
        normal += np.eye(4) * (damping[:, None, None] * (normal + 1))
        proposed = coefficients - np.linalg.solve(normal, slopes.mT @ misses[..., None])[..., 0]
        new_result, new_misses = tried(proposed)
        better = np.square(new_misses).sum(axis=1) < np.square(misses).sum(axis=1)
        for kept, new in ((coefficients, proposed), (result, new_result), (misses, new_misses)):
            kept[better] = new[better]
        damping = np.where(better, damping / 10, damping * 10).clip(1e-9, 1e6)
    return result


def _centred(values: np.ndarray, weights: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """With a mean of exactly 0, so that annual totals hold. Values on a bound stay there if the others have room."""
    inside = (low < values) & (values < high)
    for movable in (inside, True):
        mean = (weights * values).sum(axis=1, keepdims=True)
        room = (np.where(mean > 0, low, high) - values) * movable
        values = values + room * ratio(-mean, (weights * room).sum(axis=1, keepdims=True)).clip(0, 1)
    return values


def _weighted_powers(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Variable by power from 0 to 3 by scenario."""
    first = weights * values
    second = first * values
    return np.stack([weights, first, second, second * values], axis=1)
