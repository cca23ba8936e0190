"""The cubic transformation that gives each variable its four moments, within its bounds."""

import numpy as np

from ies_cli.aggregation.sampled.statistics import ratio

_ORDERS = np.arange(1, 5)
# Where bounds or a small sample put the four moments out of reach, the lower ones come first.
_PRIORITY = np.array([30, 10, 1, 1])
_SOLVED = 1e-10


def bent(
    values: np.ndarray, weights: np.ndarray, targets: np.ndarray, low: np.ndarray, high: np.ndarray, steps: int
) -> np.ndarray:
    """a + bx + cx² + dx³ cut off at the bounds, by Levenberg and Marquardt's method for all variables at once.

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


def centred(values: np.ndarray, weights: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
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
