"""k-means by Lloyd's iteration from k-means++ starts, on the distances alone, so that many series cost no more."""

import numpy as np

SEED = 0
STARTS = 20
MOST_ROUNDS = 100


def k_means(squared: np.ndarray, count: int) -> np.ndarray:
    """The cluster of each point, from the squared distances between the points."""
    random = np.random.default_rng(SEED)
    runs = (_settled(squared, _start(squared, count, random)) for _ in range(STARTS))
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
    for _ in range(MOST_ROUNDS):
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
