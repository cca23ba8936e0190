"""Moments of columns in which NaN marks a value that does not exist."""

from dataclasses import dataclass

import numpy as np

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Moments:
    """Of each column. One that does not vary has 0 for all but its mean."""

    mean: np.ndarray
    deviation: np.ndarray
    skewness: np.ndarray
    kurtosis: np.ndarray
    scores: np.ndarray
    """The values in standard deviations from the mean, and 0 for those that do not exist."""
    unit_columns: np.ndarray
    """Scaled such that the product of two columns is their correlation."""


def column_weights(exists: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
    weights = exists * probabilities[:, None]
    return ratio(weights, weights.sum(axis=0))


def moments_of(values: np.ndarray, probabilities: np.ndarray | None = None) -> Moments:
    probabilities = np.ones(len(values)) if probabilities is None else probabilities
    exists = ~np.isnan(values)
    weights = column_weights(exists, probabilities)
    mean = (weights * np.nan_to_num(values)).sum(axis=0)
    centred = np.where(exists, values - mean, 0)
    deviation = np.sqrt((weights * centred**2).sum(axis=0))
    deviation[deviation <= _ROUNDING * np.abs(mean)] = 0
    scores = ratio(centred, deviation)
    cubes = weights * scores**2 * scores
    return Moments(mean, deviation, cubes.sum(axis=0), (cubes * scores).sum(axis=0), scores, np.sqrt(weights) * scores)


def correlation_error(first: np.ndarray, second: np.ndarray) -> float:
    """The root mean square difference over all pairs of variables, given two sets of unit columns."""
    count = first.shape[1]
    if count <= len(first) + len(second):
        total = np.square(first.T @ first - second.T @ second).sum()
    else:
        # The same sum, without a matrix of variables by variables.
        pairs = ((1, first, first), (-2, first, second), (1, second, second))
        total = sum(factor * np.square(one @ other.T).sum() for factor, one, other in pairs)
    return float(np.sqrt(max(total, 0) / max(count * (count - 1), 1)))


def ratio(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    return np.divide(part, whole, out=np.zeros(part.shape), where=whole != 0)
