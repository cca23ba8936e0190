"""What the schemes of an envelope save of one demand."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Saving:
    values: np.ndarray
    """Schemes by days by steps, with length 1 along an axis on which nothing changes."""
    factor: float | np.ndarray = 1
    """Turns `values` into kW, perhaps by day. It is kept apart so that buildings that are alike share one array."""

    @classmethod
    def of_shares(cls, shares: np.ndarray, demand: np.ndarray) -> "Saving":
        return cls(shares[:, None, None] * demand)

    def kw(self, shape: tuple[int, int]) -> np.ndarray:
        return np.broadcast_to(self.values.astype(float) * self.factor, (len(self.values), *shape))
