"""A few steps of a problem as a problem of their own, with all other steps as they stand."""

from collections.abc import Callable

import numpy as np

from ies_cli.solve.problem import UNTIMED, Problem


class Windows:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.by_column = problem, problem.matrix.tocsc()
        self.open_sums = (problem.step == UNTIMED) & (problem.lower < problem.upper)

    def rows_with(self, columns: np.ndarray) -> np.ndarray:
        entries = self.by_column[:, np.flatnonzero(columns)]
        return np.bincount(entries.indices[entries.data != 0], minlength=entries.shape[0]) > 0

    def around(
        self, x: np.ndarray, inside: np.ndarray, counts: Callable[[np.ndarray], np.ndarray] | None = None
    ) -> tuple[Problem, np.ndarray]:
        """The columns inside, with the sums that they enter. A monthly peak, say, remembers the steps outside.

        `counts` says of some rows which of them to keep.
        """
        free, reached, rows = inside.copy(), inside, np.zeros(len(self.problem.row_lower), bool)
        while reached.any():
            more = np.flatnonzero(self.rows_with(reached) & ~rows)
            more = more[counts(more)] if counts else more
            rows[more] = True
            reached = self.open_sums & ~free & (np.bincount(self.problem.matrix[more].indices, minlength=len(free)) > 0)
            free |= reached
        window, columns = self.problem.around(x, free, np.flatnonzero(rows))
        return window.without_single_rows(), columns
