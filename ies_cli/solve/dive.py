"""Whole numbers for a long run of steps, by fixing them in its LP. Branch and bound takes many times as long there."""

from contextlib import suppress
from dataclasses import replace
from math import inf

import numpy as np

from ies_cli.solve.bounds.logic import linearise, one_way_cuts
from ies_cli.solve.direct import SMALL_MILP, highs_search, solve_direct
from ies_cli.solve.highs import Highs, NoVerdict
from ies_cli.solve.problem import TOLERANCE, UNTIMED, Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.ties import run_one_way
from ies_cli.solve.watch import Watch

# A block of more steps than this is long, if the whole problem has many. Else there is time to search it.
SHORT, MANY_STEPS = 26, 1000
# So many steps are decided anew in one window. The flows may change for some more on either side.
WINDOW, MARGIN = 24, 12
# Between minimum and full load, `on` may take a range of values. A reward of this share of the cost picks the highest.
REWARD = 1e-6
# Rounding down may leave a peak uncovered, while rounding up only wastes fuel. So only a trace is rounded down.
TRACE = 0.02
WINDOW_MILP = SMALL_MILP | {"mip_max_nodes": 20}
LP = {"simplex_dual_edge_weight_strategy": 1}
FAILURES = (Infeasible, Unbounded, NoVerdict)


def is_long(block: Problem, whole: Problem) -> bool:
    return whole.step.max() >= MANY_STEPS and len(np.unique(block.step[block.step >= 0])) > SHORT


class Dive:
    """Each solution that it finds is offered to the watch. Raises what the relaxation raises."""

    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.problem, self.watch = problem, watch
        self.linear, self.integers = linearise(problem), np.flatnonzero(problem.open_integers)
        self.lp = Highs(self.linear.relaxed(), **LP)
        self.lp.run()
        self.relaxed = self.lp.x
        watch.prove(self.lp.objective)
        self.reward = REWARD * (np.abs(problem.cost) @ np.abs(self.relaxed) or 1)

    def hold(self, x: np.ndarray) -> None:
        """The best with the integers of x, and its directions wherever two flows would run together."""
        self.lp.set_bounds(self.integers, *[x[self.integers].round()] * 2)
        with suppress(*FAILURES):
            self.lp.run()
            found = self.problem.netted(self.lp.x)
            if not is_as_good(self.problem, found, self.lp.objective):
                found = run_one_way(self.lp, self.problem, x)[0]
            if self.problem.admits(found):
                self.watch.offer(self.problem.value(found), found)
        self.lp.set_bounds(np.arange(self.problem.size), self.linear.lower, self.linear.upper)

    def round_up(self) -> None:
        """In a dozen solves: the third of the integers that is least in doubt, again and again."""
        lp, integers = self.lp, self.integers
        lp.set_costs(integers, self.problem.cost[integers] - self.reward)
        x = None
        with suppress(*FAILURES):
            lp.run()
            while len(open_ := _fractional(x := lp.x, integers)):
                self.watch.check()
                share = x[open_] % 1
                doubt = np.where(share > TRACE, (1 - share) / (1 - TRACE), share / TRACE)
                batch = open_[np.argsort(doubt, kind="stable")[: max(1, len(open_) // 3)]]
                while _cost_with(lp, batch, np.ceil(x[batch] - TRACE)) == inf:
                    if len(batch) == 1:
                        lp.set_bounds(batch, *[np.floor(x[batch]) + (x[batch] % 1 <= TRACE)] * 2)
                        lp.run()
                        break
                    lp.set_bounds(batch, self.linear.lower[batch], self.linear.upper[batch])
                    batch = batch[: len(batch) // 2]
        lp.set_costs(integers, self.problem.cost[integers])
        self.hold(self.relaxed if x is None else x)

    def probe(self, turn: int) -> None:
        """Improve the best solution a window at a time. Each turn moves the windows' edges by half a window.

        After the first turn a window is searched, which takes twice as long and finds what single choices miss.
        """
        assert self.watch.plan is not None
        problem, x = replace(self.linear.without_logic(), exclusive=self.problem.exclusive), self.watch.plan.copy()
        timed, entries = problem.step >= 0, abs(problem.matrix)
        position = np.unique(problem.step.clip(min=UNTIMED), return_inverse=True)[1] - (not timed.all())
        # Rows among the untimed columns, such as a price on a peak, go with every window.
        timeless = entries @ timed == 0
        for first in range(-(turn % 2) * WINDOW // 2, position.max() + 1, WINDOW):
            self.watch.check()
            reach = np.where(problem.integer, 0, MARGIN)
            inside = timed & (position >= first - reach) & (position < first + WINDOW + reach)
            rows = np.flatnonzero(timeless | (entries @ inside > 0))
            # With the design as it stands, half of the rows are mere bounds.
            window, columns = problem.around(x, inside | (problem.step == UNTIMED), rows)
            with suppress(*FAILURES):
                window = window.without_single_rows()
                found = self._searched(window, x[columns]) if turn else _probed(window, self.reward)
                x[columns] = min(x[columns], found, key=window.value)
        self.hold(x)

    def _searched(self, window: Problem, start: np.ndarray) -> np.ndarray:
        watch = self.watch.child(absolute_gap=self.watch.absolute_gap / 4)
        watch.offer(window.value(start), start)
        with suppress(NeedsBound):
            solve_direct(window, watch, highs_search(**WINDOW_MILP))
        assert watch.plan is not None
        return watch.plan


def _probed(window: Problem, reward: float) -> np.ndarray:
    """In order of time, each open choice is tried both ways, and the cheaper is kept."""
    integers = np.flatnonzero(window.open_integers)
    lp = Highs(window.relaxed(), presolve="off", **LP)
    lp.set_costs(integers, window.cost[integers] - reward)
    lp.run()
    upper, has_cuts = window.upper.copy(), False
    while True:
        x = lp.x
        if len(open_ := _fractional(x, integers)):
            column = open_[:1]
            # The likelier one last, so that the LP mostly ends where it is to stay.
            values = np.floor(x[column]) + np.array([[0], [1]] if x[column] % 1 > 0.3 else [[1], [0]])
            costs = [_cost_with(lp, column, value) + reward * value[0] for value in values]
            if costs[0] < costs[1] or costs[1] == inf:
                lp.set_bounds(column, values[0], values[0])
                lp.run()
            continue
        clashing = window.exclusive[window.clashes(x)]
        if not len(clashing) or is_as_good(window, netted := window.netted(x), window.value(x)):
            return netted if len(clashing) else x
        if not has_cuts:
            rows, limits = one_way_cuts(window, window.exclusive)
            lp.add_rows(rows, np.full(len(limits), -inf), limits)
            has_cuts = True
        else:
            sides, costs = clashing[window.step[clashing[:, 0]].argmin(), :, None], []
            for side in sides:
                costs.append(_cost_with(lp, side, np.zeros(1)))
                lp.set_bounds(side, window.lower[side], upper[side])
            lp.shut(shut := sides[np.argmin(costs)])
            upper[shut] = 0
        lp.run()


def _fractional(x: np.ndarray, integers: np.ndarray) -> np.ndarray:
    return integers[np.abs(x[integers] - x[integers].round()) > TOLERANCE]


def _cost_with(lp: Highs, columns: np.ndarray, values: np.ndarray) -> float:
    lp.set_bounds(columns, values, values)
    try:
        lp.run()
    except Infeasible:
        return inf
    return lp.objective


def is_as_good(problem: Problem, netted: np.ndarray, cost: float) -> bool:
    """Whether running both ways gained nothing."""
    return not problem.broken_rows(netted).any() and problem.value(netted) <= cost + TOLERANCE * (1 + abs(cost))
