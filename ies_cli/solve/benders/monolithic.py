"""The relaxation as one LP, for a row of similar problems with few blocks and many linking variables.

Benders' method gains little from a handful of cuts a round, while one LP solved again from its last basis is quick.
That also makes it cheap to branch on the design's integers directly.
"""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np

from ies_cli.solve.benders.iteration import Benders, Point
from ies_cli.solve.benders.split import Split
from ies_cli.solve.benders.subproblem import Response
from ies_cli.solve.bounds.logic import linearise, one_way_cuts
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import TOLERANCE, Infeasible

MAX_COLUMNS = 30_000
LINKING_PER_BLOCK = 12
SOLVES_PER_EFFORT = 30


def suits(parts: Split) -> bool:
    few_blocks = len(parts.columns) > LINKING_PER_BLOCK * len(parts.pieces)
    return few_blocks and parts.whole.size <= MAX_COLUMNS and not len(parts.linking_rows)


def whole_lp(parts: Split, basis: Any) -> Highs:
    rows, limits = one_way_cuts(parts.whole, parts.whole.exclusive)
    lp = Highs(linearise(parts.whole).with_rows(rows, -np.inf, limits).relaxed(), simplex_dual_edge_weight_strategy=1)
    if basis is not None:
        # HiGHS passes over a basis of another shape.
        lp.api.setBasis(basis)
    return lp


@dataclass
class Monolithic(Benders):
    parts: Split = field(kw_only=True)
    lp: Highs = field(kw_only=True)

    def _solve(self, lower: np.ndarray, upper: np.ndarray) -> tuple[float, np.ndarray]:
        self.watch.check()
        self.lp.set_bounds(self.parts.columns, lower, upper)
        self.lp.run()
        return self.lp.objective, self.lp.x

    def _point(self, lower: np.ndarray, upper: np.ndarray) -> Point:
        for piece, subproblem in zip(self.parts.pieces, self.subproblems, strict=True):
            for columns in piece.twins:
                self.lp.set_bounds(columns, *subproblem.own_bounds)
        cost, x = self._solve(lower, upper)
        # With the schedules held this is to be a plan, so of two flows that run together the smaller is shut.
        while not self.cuts_last and len(smaller := self.parts.whole.smaller_sides(x)):
            self.lp.shut(smaller)
            cost, x = self._solve(lower, upper)
        responses = []
        for piece, subproblem in zip(self.parts.pieces, self.subproblems, strict=True):
            own, no_slack = x[piece.columns], np.zeros(len(piece.linking))
            cost_here, at = subproblem.problem.cost[: subproblem.own] @ own, x[self.parts.columns[piece.linking]]
            responses.append(Response(cost_here, own, no_slack, 0, at, subproblem.no_rates))
        return Point(x[self.parts.columns].clip(lower, upper), cost, responses, [])

    def evaluate(self, y: np.ndarray) -> Point:
        return self._point(y, y)

    def converge(
        self,
        start: np.ndarray,
        gap: float,
        prove: Callable[[float], None] | None = None,
        give_up: float = np.inf,
        for_a_plan: bool = True,
    ) -> Point | None:
        point = self._point(self.master.lower, self.master.upper)
        if prove:
            prove(point.cost)
        return point if point.cost < give_up else None

    def better_designs(self, relaxed: Point, to_beat: float, effort: int) -> Iterator[np.ndarray]:
        """Branch and bound on the design's integers: dive from the best open node, for as long as the effort lasts.

        Gives the best design found, if it beats the one in hand.
        """
        own, numbers = self.master.problem, count()
        nodes = [(relaxed.cost, next(numbers), relaxed.y, own.lower, own.upper)]
        best, solves, first_dive = None, 0, True
        while nodes and nodes[0][0] < to_beat and (first_dive or solves < SOLVES_PER_EFFORT * effort):
            first_dive = False
            node = heapq.heappop(nodes)
            while node[0] < to_beat:
                _, _, y, lower, upper = node
                distance = np.where(own.integer, np.abs(y - y.round()), 0)
                if distance.max() <= TOLERANCE:
                    to_beat, best = node[0], np.where(own.integer, y.round(), y)
                    break
                column = int((distance * (np.abs(own.cost) + 1e-6)).argmax())
                below, above = upper.copy(), lower.copy()
                below[column], above[column] = np.floor(y[column]), np.ceil(y[column])
                children = []
                for bounds in ((above, upper), (lower, below)):
                    solves += 1
                    try:
                        cost, x = self._solve(*bounds)
                    except Infeasible:
                        continue
                    children.append((cost, next(numbers), x[self.parts.columns], *bounds))
                if not children:
                    break
                node, *others = sorted(children)
                for other in others:
                    heapq.heappush(nodes, other)
            self.watch.prove(min(to_beat, nodes[0][0] if nodes else np.inf))
        if best is not None:
            yield best
