"""Groups of similar days, each with one real day to stand for it."""

import warnings
from hashlib import sha256

import numpy as np
import pandas as pd

from ies_cli.case.time import ClusterMethod

Cluster = tuple[int, np.ndarray]
"""The central day, and all the members."""

# By content, so that a study clusters once unless it changes a series.
_known: dict[tuple[bytes, tuple[int, ...], int, ClusterMethod], list[Cluster]] = {}

K_MEANS_SEED = 0
K_MEANS_STARTS = 20
K_MEANS_MOST_ROUNDS = 100


def cluster(features: np.ndarray, classes: np.ndarray, count: int, method: ClusterMethod) -> list[Cluster]:
    """`features` is day by series by step. A day of class -1 is left out.

    No cluster mixes classes, so there are at least as many clusters as classes.
    """
    groups = [np.flatnonzero(classes == label) for label in np.unique(classes[classes >= 0])]
    parts = [features[group] for group in groups]
    clusters = []
    for group, days, share in zip(groups, parts, _shares(parts, count).tolist(), strict=True):
        key = (sha256(days.tobytes()).digest(), days.shape, share, method)
        if key not in _known:
            _known[key] = _around_medoids(days, share) if method == "k-medoids" else _around_means(days, share, method)
        clusters += [(int(group[centre]), group[members]) for centre, members in _known[key]]
    return clusters


def scatter_of(days: np.ndarray) -> float:
    """The sum of the squared distances from the mean day."""
    return float(((days - days.mean(axis=0)) ** 2).sum())


def _shares(groups: list[np.ndarray], count: int) -> np.ndarray:
    """Give each further cluster to the class whose scatter it lowers most, taking scatter to fall as 1 / clusters."""
    scatter = np.array([scatter_of(days) for days in groups])
    distinct = np.array([len({day.tobytes() for day in days}) for days in groups])
    shares = np.ones(len(groups), dtype=int)
    while shares.sum() < count and (room := shares < distinct).any():
        shares[np.where(room, scatter / shares / (shares + 1), -1).argmax()] += 1
    return shares


def _squared_distances(days: np.ndarray) -> np.ndarray:
    # Equal days are measured once, so that rounding cannot set them apart.
    content = [day.tobytes() for day in days]
    first, position = np.unique([content.index(day) for day in content], return_inverse=True)
    points = (days[first] - days.mean(axis=0)).reshape(len(first), -1)
    products = points @ points.T
    squared = products.diagonal() + products.diagonal()[:, None] - 2 * products
    return squared.clip(min=0)[np.ix_(position, position)]


def _around_medoids(days: np.ndarray, count: int) -> list[Cluster]:
    """tsam's own k-medoids is a MILP, which takes far longer than the plan."""
    distance = np.sqrt(_squared_distances(days))
    centres = k_medoids(distance, count) if count > 1 else distance.sum(axis=0).argmin(keepdims=True)
    nearest = centres[distance[:, centres].argmin(axis=1)]
    return [(int(centre), np.flatnonzero(nearest == centre)) for centre in np.unique(nearest)]


def _around_means(days: np.ndarray, count: int, method: ClusterMethod) -> list[Cluster]:
    labels = np.zeros(len(days), dtype=int)
    if count > 1:
        labels = k_means(_squared_distances(days), count) if method == "k-means" else _ward(days, count)
    clusters = []
    for label in np.unique(labels):
        members = np.flatnonzero(labels == label)
        distance = ((days[members] - days[members].mean(axis=0)) ** 2).sum(axis=(1, 2))
        clusters.append((int(members[distance.argmin()]), members))
    return clusters


def _ward(days: np.ndarray, count: int) -> np.ndarray:
    import tsam

    _, series, steps = days.shape
    table = days.transpose(0, 2, 1).reshape(-1, series)
    frame = pd.DataFrame(table, pd.date_range("2001-01-01", periods=len(table), freq="h")).rename(columns=str)
    # tsam scales each column to its range within this class. The weights undo that.
    spread = frame.max() - frame.min()
    weights = spread[spread > 1e-9].clip(lower=1e-5).to_dict()
    if not weights:
        return np.zeros(len(days), dtype=int)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = tsam.aggregate(
            frame[list(weights)], count, period_duration=steps, weights=weights, preserve_column_means=False
        )
    return np.asarray(result.cluster_assignments)


def k_means(squared: np.ndarray, count: int) -> np.ndarray:
    """The cluster of each point, from the squared distances between the points.

    By Lloyd's iteration from k-means++ starts, on the distances alone, so that many series cost no more.
    """
    random = np.random.default_rng(K_MEANS_SEED)
    runs = (_settled(squared, _start(squared, count, random)) for _ in range(K_MEANS_STARTS))
    return min(runs, key=lambda labels: _to_means(squared, labels)[np.arange(len(labels)), labels].sum())


def _start(squared: np.ndarray, count: int, random: np.random.Generator) -> np.ndarray:
    """The farther a point is from the centres so far, the likelier it is to be the next."""
    centres = [int(random.integers(len(squared)))]
    nearest = squared[centres[0]]
    while len(centres) < count and nearest.any():
        centres.append(int(random.choice(len(squared), p=nearest / nearest.sum())))
        nearest = np.minimum(nearest, squared[centres[-1]])
    return np.unique(squared[centres].argmin(axis=0), return_inverse=True)[1]


def _settled(squared: np.ndarray, labels: np.ndarray) -> np.ndarray:
    for _ in range(K_MEANS_MOST_ROUNDS):
        moved = _to_means(squared, labels).argmin(axis=1)
        # A round that would empty a cluster is not taken.
        if (moved == labels).all() or len(np.unique(moved)) <= labels.max():
            break
        labels = moved
    return labels


def _to_means(squared: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """|x - mean|² = the mean of |x - member|², less half the mean of |member - member|². Points by clusters."""
    shares = (labels[:, None] == np.arange(labels.max() + 1)) / np.bincount(labels)
    to_members = squared @ shares
    return to_members - (shares * to_members).sum(axis=0) / 2


def k_medoids(distance: np.ndarray, count: int) -> np.ndarray:
    """The positions of at least two points such that the sum of all distances to the nearest of them is low.

    By Kaufman and Rousseeuw's PAM: a greedy start, then the best swap for as long as one helps.
    """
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
