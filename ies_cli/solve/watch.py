"""The state of a search: its best plan, its bound, and when to stop."""

import threading
from dataclasses import dataclass, field
from math import inf
from time import monotonic

import numpy as np

# A gap of 0 is closed when no more than this share is left, which is what the solver's tolerances allow.
EXACT = 1e-8
# A proof has stalled when so much work closes less than this share of what is missing; and after the most in any case.
PATIENCE, LEAST_PROGRESS, MOST_WORK = 150_000, 0.15, 1_000_000


class Stopped(Exception):
    """The time is up, or the user interrupted."""


@dataclass
class Watch:
    gap: float = 0
    absolute_gap: float = 1e-7
    deadline: float = inf
    stop: threading.Event = field(default_factory=threading.Event)
    best: tuple[float, np.ndarray | None] = (inf, None)
    """Cost and plan as one value, because another thread reads them."""
    bound: float = -inf
    ceiling: float = inf
    """Part of the problem has been set aside as costing at least this, so no bound on the rest can prove more."""
    enough: float = inf
    """A bound that would settle what this search is for."""
    effort: int | None = None
    """If given, a search that has a plan may stop short of the gap, after about so many designs."""
    stage: str = ""
    patience: float = inf
    """A search that has a plan ends once its proof has stalled. This is a factor on the work that it may take."""
    stalled: bool = False
    work: list[int] = field(default_factory=list)
    """What each step took, in simplex iterations of a branch and bound: a clock that reads alike in every run."""
    overtime: "Watch | None" = None
    """A search that is cut short without a plan may go on under this one, to make do with what it has."""

    @property
    def cost(self) -> float:
        return self.best[0]

    @property
    def plan(self) -> np.ndarray | None:
        return self.best[1]

    @property
    def insists(self) -> bool:
        return self.patience == inf

    def allowance(self, cost: float) -> float:
        return max(max(self.gap, EXACT) * abs(cost), self.absolute_gap)

    @property
    def done(self) -> bool:
        return self.plan is not None and self.cost - self.bound <= self.allowance(self.cost)

    @property
    def cut_short(self) -> bool:
        return self.stop.is_set() or monotonic() > self.deadline

    def check(self) -> None:
        if self.cut_short:
            raise Stopped

    def offer(self, cost: float, plan: np.ndarray) -> None:
        if cost < self.cost:
            self.best = (cost, plan)

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.ceiling))

    def child(self, gap: float = 0, absolute_gap: float = 1e-7) -> "Watch":
        """For a search within this one, which stops when this one must."""
        return Watch(gap, absolute_gap, self.deadline, self.stop, work=self.work)


class Stall:
    """The rule by which a proof is given up. It goes by work and not by time, so it repeats from run to run."""

    def __init__(self, watch: Watch) -> None:
        self.watch, self.earlier = watch, sum(watch.work)
        self.since, self.missing = 0.0, inf

    def by_now(self, lasting: bool = True) -> bool:
        """For a part of the search whose steps have all entered their work on the watch."""
        return self.after(sum(self.watch.work) - self.earlier, lasting)

    def after(self, work: float, lasting: bool = True) -> bool:
        """`work` is what this part of the search has done. Once true, the watch stays stalled if that is `lasting`."""
        watch = self.watch
        if watch.insists or watch.plan is None:
            self.since = work
            return False
        missing = watch.cost - watch.bound - watch.allowance(watch.cost)
        if missing < (1 - LEAST_PROGRESS) * self.missing:
            self.since, self.missing = work, missing
        stalled = max((work - self.since) / PATIENCE, (self.earlier + work) / MOST_WORK) > watch.patience
        watch.stalled |= stalled and lasting
        return stalled or watch.stalled


def relative_gap(cost: float, bound: float) -> float:
    shortfall = cost - bound
    return 0 if shortfall <= 1e-7 else shortfall / abs(cost) if 0 < abs(cost) < inf else inf
