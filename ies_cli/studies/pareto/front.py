"""Reading a front: its compromises, and how near one front is to another. Points are rows of cost and emissions."""

import numpy as np

RULES = ("topsis", "linmap", "entropy", "fuzzy")
# The hypervolume is measured up to this multiple of the exact front's range.
REFERENCE = 1.1


def _scaled(points: np.ndarray, by: np.ndarray) -> np.ndarray:
    """0 at the best of `by`, and 1 at its worst."""
    spread = np.ptp(by, axis=0)
    return (points - by.min(axis=0)) / np.where(spread > 0, spread, 1)


def compromises(points: np.ndarray) -> dict[str, int]:
    """The point that each rule picks. All work on the scaled front, so a fixed cost or a unit changes nothing."""
    if len(points) < 2:
        return dict.fromkeys(RULES, 0)
    worse = _scaled(points, points)
    to_ideal, to_worst = np.linalg.norm(worse, axis=1), np.linalg.norm(1 - worse, axis=1)
    shares = (1 - worse) / (1 - worse).sum(axis=0)
    diversity = 1 + (shares * np.log(np.where(shares > 0, shares, 1))).sum(axis=0) / np.log(len(points))
    scores = {
        "topsis": to_ideal / (to_ideal + to_worst),
        "linmap": to_ideal,
        "entropy": worse @ diversity,
        "fuzzy": worse.max(axis=1),
    }
    # On a straight front most rules see no difference, and then its middle is taken.
    return {rule: int(np.lexsort((to_ideal, score.round(6)))[0]) for rule, score in scores.items()}


def hypervolume(points: np.ndarray, exact: np.ndarray) -> float:
    scaled = np.minimum(_scaled(points, exact), REFERENCE)
    cost, emissions = scaled[np.argsort(scaled[:, 0])].T
    return float(np.diff(cost, append=REFERENCE) @ (REFERENCE - np.minimum.accumulate(emissions)))


def distance(points: np.ndarray, exact: np.ndarray) -> float:
    """The least share such that each exact point has one of `points` that is worse by no more, in both objectives."""
    excess = (points[None] - exact[:, None]) / np.maximum(np.abs(exact[:, None]), 1e-9)
    return max(0.0, float(excess.max(axis=2).min(axis=1).max()))
