"""Scenario reduction: the few days from which all the others are least far."""

import numpy as np

from ies_cli.aggregation.clustering import k_medoids
from ies_cli.aggregation.sampled.history import History
from ies_cli.aggregation.sampled.statistics import moments_of


def reduce_days(history: History, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The days that are kept, and their probabilities: each takes over those of the days that are nearest to it."""
    points = _points(history)
    products = points @ points.T
    lengths = np.diag(products)
    distance = np.sqrt(np.maximum(lengths[:, None] + lengths - 2 * products, 0))
    kept = k_medoids(distance, count)
    nearest = distance[:, kept].argmin(axis=1)
    # Of two equal days that are both kept, neither is left without probability.
    nearest[kept] = np.arange(count)
    return kept, np.bincount(nearest) / len(points)


def _points(history: History) -> np.ndarray:
    """Each series weighs the same, and within it each kW, so that dawn does not count as much as noon."""
    values = history.values.copy()
    for columns in history.fleets.values():
        values[:, columns[..., 1]] = np.nan_to_num(values[:, columns[..., 1]])
    moments = moments_of(values)
    points = moments.scores * moments.deviation
    for columns in history.names.values():
        points[:, columns] /= np.linalg.norm(moments.deviation[columns]) or 1
    return points
