"""What one solve leaves for the next."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ies_cli.solve.benders.split import Split
from ies_cli.solve.benders.subproblem import Response, Subproblem

KEPT_CUTS = 40


@dataclass(frozen=True)
class WarmStart:
    """Where a similar problem had best start. None of it has to fit."""

    relaxed_design: np.ndarray = field(default_factory=lambda: np.empty(0))
    basis: Any = None
    design: np.ndarray = field(default_factory=lambda: np.empty(0))
    schedules: tuple[Response, ...] = ()
    design_loss: float = 0
    """What the design's integers added to the relaxed cost, when they were last searched for."""
    schedule_loss: float = 0
    """What the schedules added to that."""

    def __getstate__(self) -> dict[str, Any]:
        """A basis cannot leave its process."""
        return vars(self) | {"basis": None}


@dataclass
class Memory:
    subproblems: dict[tuple[bytes, int], Subproblem] = field(default_factory=dict)
    """With their bases and cuts."""
    warm_start: WarmStart = field(default_factory=WarmStart)

    def subproblems_for(self, parts: Split) -> list[Subproblem]:
        earlier, self.subproblems = self.subproblems, {}
        seen: Counter[bytes] = Counter()
        usual_cost = np.abs(parts.whole.cost).max(initial=0) or 1
        for piece in parts.pieces:
            seen[piece.structure] += 1
            key, problem = (piece.structure, seen[piece.structure]), parts.piece_problem(piece)
            if key in earlier:
                self.subproblems[key] = earlier[key]
                self.subproblems[key].renew(problem)
                del self.subproblems[key].cuts[: -max(KEPT_CUTS, len(piece.linking))]
            else:
                linking_cost = parts.whole.cost[parts.columns[piece.linking]]
                self.subproblems[key] = Subproblem(problem, len(piece.columns), linking_cost, usual_cost)
        return list(self.subproblems.values())
