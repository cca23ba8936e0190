"""Groups of similar days, each with one real day to stand for it."""

import warnings
from functools import lru_cache

import numpy as np
import pandas as pd


def cluster(features: np.ndarray, classes: np.ndarray, count: int) -> list[tuple[int, np.ndarray]]:
    """The central day and the members of each cluster.

    `features` is day by series by step. No cluster mixes classes, so there are at least as many clusters as classes.
    A day of class -1 is left out.
    """
    groups = [np.flatnonzero(classes == label) for label in np.unique(classes[classes >= 0])]
    clusters = []
    for group, share in zip(groups, _shares([features[group] for group in groups], count), strict=True):
        own = features[group]
        labels = _labels(own.tobytes(), own.shape, int(share)) if share > 1 else np.zeros(len(group), dtype=int)
        for label in np.unique(labels):
            members = group[labels == label]
            distance = ((features[members] - features[members].mean(axis=0)) ** 2).sum(axis=(1, 2))
            clusters.append((int(members[distance.argmin()]), members))
    return clusters


def _shares(groups: list[np.ndarray], count: int) -> np.ndarray:
    """Give each further cluster to the class whose scatter it lowers most, taking scatter to fall as 1 / clusters."""
    scatter = np.array([((days - days.mean(axis=0)) ** 2).sum() for days in groups])
    distinct = np.array([len({day.tobytes() for day in days}) for days in groups])
    shares = np.ones(len(groups), dtype=int)
    while shares.sum() < count and (room := shares < distinct).any():
        shares[np.where(room, scatter / shares / (shares + 1), -1).argmax()] += 1
    return shares


@lru_cache(maxsize=32)
def _labels(content: bytes, shape: tuple[int, int, int], count: int) -> np.ndarray:
    """Cached by content, so that a study clusters once unless it changes a series."""
    import tsam

    days, series, steps = shape
    table = np.frombuffer(content).reshape(shape).transpose(0, 2, 1).reshape(days * steps, series)
    frame = pd.DataFrame(table, pd.date_range("2001-01-01", periods=len(table), freq="h")).rename(columns=str)
    # tsam scales each column to its range within this class. The weights undo that.
    spread = frame.max() - frame.min()
    weights = spread[spread > 1e-9].clip(lower=1e-5).to_dict()
    if not weights:
        return np.zeros(days, dtype=int)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = tsam.aggregate(
            frame[list(weights)], count, period_duration=steps, weights=weights, preserve_column_means=False
        )
    return np.asarray(result.cluster_assignments)
