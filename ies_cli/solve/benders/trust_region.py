"""A trust region: a box around the best design, for a master of very many columns.

There the cuts leave most sizes at one end of their range, and a step towards that point is mostly a step astray.
Each side of the box grows while its column keeps moving one way, and shrinks when it turns.
"""

import numpy as np

from ies_cli.solve.benders.master import Master

# A side starts at no more than this share of its column's size.
FIRST = 0.3
GROW, SHRINK, AFTER_A_LOSS = 1.3, 0.6, 0.8
LEAST = 1e-3
MANY_SIZES = 100


def is_wide(master: Master) -> bool:
    return ((master.problem.cost > 0) & ~master.problem.integer & (master.lower < master.upper)).sum() > MANY_SIZES


class TrustRegion:
    def __init__(self, master: Master, y: np.ndarray, open_gap: float) -> None:
        """The less there is left to gain, the smaller it starts."""
        self.master = master
        sizes = np.abs(y[(y != 0) & ~master.problem.integer])
        typical = np.minimum(np.median(sizes) if len(sizes) else 1, master.upper - master.lower)
        self.scale = np.maximum(np.abs(y), typical)
        self.radius, self.last = np.clip(2 * open_gap, FIRST / 10, FIRST) * self.scale, np.zeros(len(y))

    def next(self, y: np.ndarray, to_beat: float) -> np.ndarray | None:
        """The least by the cuts within the box, unless that promises too little."""
        lower, upper = self.master.lower, self.master.upper
        self.master.confine(np.maximum(lower, y - self.radius), np.minimum(upper, y + self.radius))
        try:
            nearby, cost, _ = self.master.minimum()
            return nearby if cost < to_beat else None
        finally:
            self.master.confine(lower, upper)

    def learn(self, move: np.ndarray, gained: bool) -> None:
        to_the_side = np.abs(move) > 0.99 * self.radius
        if gained:
            turn = move * self.last
            self.radius *= np.where(to_the_side & (turn > 0), GROW, np.where(turn < 0, SHRINK, 1))
            self.last = move
        else:
            self.radius *= AFTER_A_LOSS
        self.radius = self.radius.clip(LEAST * self.scale, None)
