"""The nodes of a case on one plane."""

from collections.abc import Sequence

import numpy as np

from ies_cli.case.schema import Case
from ies_cli.physics.geodesy import to_metres


class Frame:
    """Metres east and north: as the case gives them, or else from the first of its positions."""

    def __init__(self, case: Case) -> None:
        given = dict(sorted(case.positions.items()))
        points = [[each.longitude, each.latitude] if each.x is None else [each.x, each.y] for each in given.values()]
        is_on_the_globe = any(each.x is None for each in given.values())
        self.origin = np.array(points[0] if is_on_the_globe else [np.nan, np.nan], float)
        """Its longitude and latitude, or NaN."""
        self.nodes = dict(zip(given, self.metres(points), strict=True))

    def metres(self, points: Sequence[Sequence[float | None]]) -> np.ndarray:
        rows = np.array(points, float).reshape(-1, 2)
        return rows if np.isnan(self.origin).any() else to_metres(rows, self.origin)
