"""k-medoids by Kaufman and Rousseeuw's PAM: a greedy start, then the best swap for as long as one helps."""

import numpy as np


def k_medoids(distance: np.ndarray, count: int) -> np.ndarray:
    """The positions of at least two points such that the sum of all distances to the nearest of them is low."""
    chosen = _greedy(distance, count)
    while True:
        change = _swap_changes(distance, chosen)
        leaving, entering = np.unravel_index(change.argmin(), change.shape)
        if change[leaving, entering] > -1e-9:
            return np.sort(chosen)
        chosen[leaving] = entering


def _greedy(distance: np.ndarray, count: int) -> np.ndarray:
    chosen: list[int] = []
    nearest = np.full((len(distance), 1), np.inf)
    for _ in range(count):
        totals = np.minimum(distance, nearest).sum(axis=0)
        totals[chosen] = np.inf
        chosen.append(int(totals.argmin()))
        nearest = np.minimum(nearest, distance[:, chosen[-1:]])
    return np.array(chosen)


def _swap_changes(distance: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """By how much the sum changes if each medoid (rows) gives way to each point (columns)."""
    to_medoids = distance[:, chosen]
    first, second = np.partition(to_medoids, 1, axis=1).T[:2, :, None]
    if_own_stays, if_own_leaves = np.minimum(distance, first), np.minimum(distance, second)
    owns = to_medoids.argmin(axis=1) == np.arange(len(chosen))[:, None]
    return (if_own_stays - first).sum(axis=0) + owns @ (if_own_leaves - if_own_stays)
