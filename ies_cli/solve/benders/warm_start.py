"""What one solve leaves for the next."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ies_cli.solve.benders.split import Split
from ies_cli.solve.benders.subproblem import Subproblem
from ies_cli.solve.dive import is_long
from ies_cli.solve.problem import UNTIMED, Problem

KEPT_CUTS = 40


@dataclass(frozen=True)
class WarmStart:
    """Where a similar problem had best start. None of it has to fit."""

    relaxed_design: np.ndarray = field(default_factory=lambda: np.empty(0))
    basis: Any = None
    guess: np.ndarray = field(default_factory=lambda: np.empty(0))
    """A value for each column of the whole problem, or NaN. It is used once."""
    design: np.ndarray = field(default_factory=lambda: np.empty(0))
    schedules: tuple[np.ndarray, ...] = ()
    design_loss: float = 0
    """What the design's integers added to the relaxed cost, when they were last searched for."""
    schedule_loss: float = 0
    """What the schedules added to that."""
    plan_loss: float = 0
    """The share that the best plan added to the best relaxed design, when all had been tried."""

    def __getstate__(self) -> dict[str, Any]:
        """A basis cannot leave its process."""
        return vars(self) | {"basis": None}


@dataclass
class Memory:
    subproblems: dict[tuple[bytes, int], Subproblem] = field(default_factory=dict)
    """With their bases and cuts."""
    warm_start: WarmStart = field(default_factory=WarmStart)

    def remember(self, **changes: Any) -> None:
        self.warm_start = replace(self.warm_start, **changes)

    def subproblems_for(self, parts: Split, loose: float) -> list[Subproblem]:
        earlier, self.subproblems = self.subproblems, {}
        seen: Counter[bytes] = Counter()
        usual_cost = np.abs(parts.whole.cost).max(initial=0) or 1
        master_costs = _with_implied_costs(parts.whole.part(parts.columns, parts.rows))
        for piece in parts.pieces:
            seen[piece.structure] += 1
            key, problem = (piece.structure, seen[piece.structure]), parts.piece_problem(piece)
            if key in earlier:
                self.subproblems[key] = earlier[key]
                self.subproblems[key].renew(problem)
                del self.subproblems[key].cuts[: -max(KEPT_CUTS, len(piece.linking))]
            else:
                linking_cost = master_costs[piece.linking]
                self.subproblems[key] = Subproblem(
                    problem, len(piece.columns), piece.sums, linking_cost, usual_cost, loose
                )
            self.subproblems[key].is_long, self.subproblems[key].shares = is_long(problem, parts.whole), piece.shares
        return list(self.subproblems.values())


def _with_implied_costs(master: Problem) -> np.ndarray:
    """A column without a cost, such as a month's highest import, has that of the dearest column that it pushes up."""
    rows = master.matrix[np.isinf(master.row_lower)]
    if not rows.nnz:
        return master.cost
    pushed = -rows.minimum(0)
    pushed.eliminate_zeros()
    pushed.data = master.cost.clip(min=0)[pushed.indices] / pushed.data
    implied = rows.maximum(0).T @ pushed.max(axis=1).toarray().ravel()
    return np.where((master.cost == 0) & (master.step == UNTIMED), implied, master.cost)
