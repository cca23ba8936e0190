"""The coordinator. It knows the links between areas and the carbon budget, and of each area only what that proposes.

This is ADMM in the sharing form of Boyd et al. 2011, section 7.3, with the residual balancing of Bai et al., Eq. 26.
A quantity is a flow into one link, one way, in one step, on which its two ends must agree; or the areas' emissions.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from ies_cli.execution.executor import Executor

CARBON = "carbon"
# A penalty is doubled or halved where one residual is ten times the other, summed over so many iterations.
MU, TAU, WINDOW = 10, 2, 3
PENALTY_RANGE = 100
UNPRICED_DOWN_TO = 0.03
MAX_ROUNDS = 5
# On/off states are chosen once the residuals are within this multiple of the tolerance.
ROUGHLY = 4
# An area may leave the flows for this multiple of their worth: while it chooses its states, and at the end.
RELUCTANCE, FIRMNESS = 0.5, 4
# The same for an area that leads, and how much dearer it then is for the next to undo its change.
LEADING = 0.05, 32
MAX_TURNS, TURNS_IN_HELD_STATES = 24, 8
# Below this, in kW or in tonnes, two quantities are the same.
AGREED = 1e-6


@dataclass(frozen=True)
class Terms:
    """All that an area is ever told: for each of its quantities an aim, a price, and a penalty on missing the aim."""

    aims: np.ndarray
    prices: np.ndarray
    penalties: np.ndarray


class Area(Protocol):
    def propose(self, terms: Terms) -> np.ndarray:
        """Its best quantities under a quadratic penalty, with its on/off states as it holds them, or else relaxed."""

    def revise(self, terms: Terms) -> bool:
        """Choose and hold on/off states under a linear penalty on the flows. True if they are new."""

    def commit(self, terms: Terms, any_states: bool) -> np.ndarray:
        """The quantities of a schedule that keeps all its rules, and whose states it then holds.

        The penalty is linear, and spares lower emissions.
        """


@dataclass(frozen=True)
class Border:
    """The quantities, with emissions last."""

    groups: np.ndarray
    """The carrier of each."""
    weights: np.ndarray
    """Hours a year; 1 for emissions."""
    worth: np.ndarray
    """Roughly what a kWh or a tonne is worth."""
    sizes: np.ndarray
    """Roughly how large each may be."""
    opposite: np.ndarray
    """The flow in the other direction, or -1."""
    members: list[np.ndarray]
    """For each area, the positions of its quantities."""
    signs: list[np.ndarray]
    """-1 where it receives."""
    budget: float
    turnover: float
    """Money a year, against which residuals are judged."""

    @property
    def first_penalties(self) -> np.ndarray:
        return self.worth / self.sizes / 2

    def total(self, values: Sequence[np.ndarray]) -> np.ndarray:
        return np.bincount(np.concatenate(self.members), np.concatenate(values), len(self.weights))


@dataclass(frozen=True)
class State:
    """Where the iteration stands. Another run may start from it."""

    aims: list[np.ndarray]
    prices: np.ndarray
    """What a sender pays for each kWh, and so mostly below zero; and the price of a tonne."""

    @classmethod
    def first(cls, border: Border) -> "State":
        return cls([np.zeros(len(own)) for own in border.members], np.append(-border.worth[:-1] / 2, 0))


@dataclass
class Coordinator:
    border: Border
    areas: Sequence[Area]
    state: State
    executor: Executor
    tolerance: float
    max_iterations: int
    on_step: Callable[[str], None] = lambda text: None
    history: list[dict[str, Any]] = field(default_factory=list)
    iterations: int = 0
    rounds: int = 1
    converged: bool = False
    carbon_is_priced: bool = False
    mismatch: float = np.inf

    def run(self) -> bool:
        """Whether the areas have settled on the same flows. Each then holds its own schedule."""
        self.penalties = self.border.first_penalties
        self._iterate(ROUGHLY * self.tolerance, max(self.max_iterations // 2, 1))
        reluctance, fitting = RELUCTANCE, True
        while self.rounds < MAX_ROUNDS and (self._revise(reluctance) or not fitting):
            self.rounds, self.penalties, before = self.rounds + 1, self.border.first_penalties, self.state
            # States chosen at the same time may not fit together. They are then chosen again, closer to the flows.
            self._iterate(ROUGHLY * self.tolerance, self.max_iterations // 8)
            fitting = self.mismatch <= ROUGHLY * self.tolerance
            # If it is carbon that does not fit, its price has risen, and that is what the next choice needs.
            if not fitting and self.state.prices[-1] <= 1.1 * before.prices[-1]:
                self.penalties, self.state, reluctance = self.border.first_penalties, before, 4 * reluctance
                self._iterate(0, 1)
                self.state = before
        # Those of a settled schedule do fit.
        return (fitting or self._settle(0)) and self._finish()

    def run_in_turn(self) -> bool:
        """Like areas that choose their states at once choose alike. Here one leads, and the others make room."""
        self.penalties = self.border.first_penalties
        for _ in range(2):
            self._iterate(self.tolerance, self.max_iterations // 4)
            self.rounds, self.penalties = self.rounds + 1, self.border.first_penalties
            if not self._settle(0, *LEADING):
                return False
        return self._finish()

    def _finish(self) -> bool:
        self.converged = self._iterate(self.tolerance, self.max_iterations)
        return self._settle(TURNS_IN_HELD_STATES)

    def _terms(self, area: int, aims: np.ndarray, penalties: np.ndarray) -> Terms:
        own = self.border.members[area]
        weights = self.border.weights[own]
        return Terms(aims, self.border.signs[area] * self.state.prices[own] * weights, penalties[own] * weights)

    def _proposal(self, area: int) -> np.ndarray:
        return self.areas[area].propose(self._terms(area, self.state.aims[area], self.penalties))

    def _iterate(self, tolerance: float, most: int) -> bool:
        border = self.border
        counts = border.total([np.ones(len(own)) for own in border.members])
        limits = np.append(np.zeros(len(counts) - 1), border.budget)
        recent: list[tuple[np.ndarray, np.ndarray]] = []
        for _ in range(min(most, self.max_iterations - self.iterations)):
            self.iterations += 1
            before, offers = self.state, self.executor.map(self._proposal, range(len(self.areas)))
            excess = border.total([sign * offer for sign, offer in zip(border.signs, offers, strict=True)]) - limits
            prices = before.prices + self.penalties * excess / counts
            # Priced from the start, a budget that is only just met would keep whatever price it first overshot to.
            prices[-1] = max(prices[-1], 0) if self.carbon_is_priced or before.prices[-1] else 0
            shift = (prices - before.prices) / self.penalties
            aims = [offers[n] - border.signs[n] * shift[own] for n, own in enumerate(border.members)]
            self.state = State(aims, prices)

            primal = np.abs(shift) * counts
            dual = border.total([np.abs(new - old) for new, old in zip(aims, before.aims, strict=True)]) / counts
            money = np.maximum(border.worth, np.abs(prices)) * primal, self.penalties * dual * counts * border.sizes
            self.mismatch, movement = (float(border.weights @ each) / border.turnover for each in money)
            residual = max(self.mismatch, movement)
            self._record(primal, dual, residual)
            if not self.carbon_is_priced and residual <= max(tolerance, UNPRICED_DOWN_TO):
                self.carbon_is_priced = True
            elif residual <= tolerance:
                return True
            if len(recent := [*recent, (primal, dual)]) == WINDOW:
                self._balance(*np.sum(recent, axis=0))
                recent = []
        return False

    def _balance(self, primal: np.ndarray, dual: np.ndarray) -> None:
        """Each quantity by itself, since a price has far to go in one step while a flow has in another."""
        first = self.border.first_penalties
        # A high penalty makes every move small, which would otherwise raise it further.
        dual = dual * np.sqrt((self.penalties / first).clip(min=1))
        r, s = (each + 1e-5 * self.border.sizes for each in (primal, dual))
        factor = np.where(r > MU * s, TAU, np.where(s > MU * r, 1 / TAU, 1))
        self.penalties = (self.penalties * factor).clip(first / PENALTY_RANGE, first * PENALTY_RANGE)

    def _record(self, primal: np.ndarray, dual: np.ndarray, residual: float) -> None:
        self.on_step(f"round {self.rounds}, iteration {self.iterations}, residual {residual:.1e}")
        figures = {"primal": primal, "dual": dual, "penalty": self.penalties, "price": np.abs(self.state.prices)}
        for group in dict.fromkeys(self.border.groups.tolist()):
            weights = self.border.weights * (self.border.groups == group)
            means = {name: float(np.average(values, weights=weights)) for name, values in figures.items()}
            self.history.append(
                {"round": self.rounds, "iteration": self.iterations, "residual": residual, "quantity": group, **means}
            )

    def _flows(self) -> np.ndarray:
        """What the two ends aim at, one way at a time."""
        flows = (self.border.total(self.state.aims) / 2).clip(min=0)
        flows -= np.append(flows, 0)[self.border.opposite].clip(max=flows)
        return flows * (flows > AGREED)

    def _revise(self, reluctance: float) -> bool:
        self.on_step(f"round {self.rounds}, on/off states")
        flows, penalties = self._flows(), reluctance * self.border.worth
        terms = [self._terms(n, flows[own], penalties) for n, own in enumerate(self.border.members)]
        return any(self.executor.map(lambda n: self.areas[n].revise(terms[n]), range(len(terms))))

    def _settle(self, turns_held: int, reluctance: float = FIRMNESS, growth: float = TAU) -> bool:
        """In turn, each area takes the flows as they stand or changes what it must, which grows dearer each time."""
        border = self.border
        flows, tonnes = self._flows(), np.array([aims[-1] for aims in self.state.aims])
        penalties = reluctance * np.maximum(border.worth, np.abs(self.state.prices))
        held: dict[int, np.ndarray] = {}
        for turn in range(MAX_TURNS):
            self.on_step(f"settling, turn {turn + 1}")
            agreed = True
            for n, own in enumerate(border.members):
                over = tonnes.sum() - border.budget
                aims = np.append(flows[own[:-1]], tonnes[n] - over)
                if n in held and over <= AGREED and (np.abs(held[n] - aims)[:-1] <= AGREED).all():
                    continue
                held[n] = offer = self.areas[n].commit(self._terms(n, aims, penalties), turn >= turns_held)
                changed = np.append(np.abs(offer - aims)[:-1], offer[-1] - aims[-1]) > AGREED
                flows[own[changed]], tonnes[n], agreed = offer[changed], offer[-1], False
                penalties[own[changed]] *= growth
            if agreed:
                return True
        return False
