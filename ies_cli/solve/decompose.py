"""The decomposition: relax, settle the design, repair, and tighten until the gap is proven."""

from collections import Counter
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ies_cli.solve.benders import Benders, Point, Stalled
from ies_cli.solve.block import Block, Response
from ies_cli.solve.direct import solve_direct
from ies_cli.solve.highs import NoVerdict
from ies_cli.solve.logic import linearise
from ies_cli.solve.master import Master
from ies_cli.solve.problem import Infeasible, NeedsBound, Problem, Unbounded
from ies_cli.solve.repair import joined, resize, schedule
from ies_cli.solve.split import Split, split
from ies_cli.solve.tighten import Tightening
from ies_cli.solve.watch import EXACT, Watch

KEPT_CUTS = 40
MAX_DESIGNS = 12
MAX_RESIZES = 3


@dataclass
class Memory:
    """What one solve leaves for the next: the blocks with their bases and cuts, and the design."""

    blocks: dict[tuple[bytes, int], Block] = field(default_factory=dict)
    design: np.ndarray = field(default_factory=lambda: np.empty(0))

    def blocks_for(self, parts: Split) -> list[Block]:
        earlier, self.blocks = self.blocks, {}
        seen: Counter[bytes] = Counter()
        usual_cost = np.abs(parts.whole.cost).max(initial=0) or 1
        for piece in parts.pieces:
            seen[piece.structure] += 1
            key, problem = (piece.structure, seen[piece.structure]), parts.piece_problem(piece)
            if key in earlier:
                self.blocks[key] = earlier[key]
                self.blocks[key].renew(problem)
                del self.blocks[key].cuts[:-KEPT_CUTS]
            else:
                shared_cost = parts.whole.cost[parts.columns[piece.shared]]
                self.blocks[key] = Block(problem, len(piece.columns), shared_cost, usual_cost)
        return list(self.blocks.values())


def solve_decomposed(problem: Problem, watch: Watch, pool: Executor, memory: Memory) -> None:
    """Leaves the best plan and bound on the watch. What the blocks cannot prove is left to one search of the whole."""
    parts = split(linearise(problem))
    if parts.pieces:
        search = None
        with suppress(Stalled, Unbounded, NoVerdict, NeedsBound):
            search = _Search(problem, parts, watch, pool, memory)
            search.run()
        if watch.done:
            return
        problem = search.remaining() if search else problem
    watch.stage = "searching the whole model"
    try:
        solve_direct(problem, watch)
    except Infeasible:
        if watch.plan is None:
            raise
        watch.prove(watch.ceiling if np.isfinite(watch.ceiling) else watch.bound)


class _Search:
    def __init__(self, problem: Problem, parts: Split, watch: Watch, pool: Executor, memory: Memory) -> None:
        self.problem, self.parts, self.watch, self.memory = problem, parts, watch, memory
        blocks = memory.blocks_for(parts)
        own = replace(parts.whole.part(parts.columns, parts.rows), offset=problem.offset)
        sides = np.abs(np.append(problem.row_lower, problem.row_upper))
        reach = 4 * sides[np.isfinite(sides)].max(initial=1)
        shared = [piece.shared for piece in parts.pieces]
        self.start = np.clip(memory.design if len(memory.design) == own.size else 0, own.lower, own.upper)
        first = pool.map(lambda block, columns: abs(block.respond(self.start[columns])[0].cost), blocks, shared)
        self.master = Master(own, shared, reach, unit=max(sum(first) + abs(own.value(self.start)), 1) / 10_000)
        self.master.add((index, cut) for index, block in enumerate(blocks) for cut in block.cuts)
        self.benders = Benders(self.master, blocks, pool, watch)
        self.integer = own.open_integers
        self.box = own.lower, own.upper
        self.gap = max(watch.gap, EXACT)
        # Most of the gap has to be left for what the integers add.
        self.precision = min(self.gap / (20 if problem.open_integers.any() else 2.5), 5e-4)

    def run(self) -> None:
        watch = self.watch
        watch.stage = "relaxing"
        point = self.benders.converge(self.start, self.precision, watch.prove)
        assert point is not None
        self.memory.design = point.y
        # Even where a plan from an earlier solve would do, this problem's own is likely to be better.
        if self.integer.any():
            self.try_designs(point)
        else:
            self.repair(point)
        if not watch.done and watch.plan is not None:
            tightening = Tightening(self.benders, self.repair)
            try:
                tightening.run()
            finally:
                self.box = tightening.hull

    def try_designs(self, relaxed: Point) -> None:
        """Try the whole-number designs that the cuts favour, until none can be much better than the best."""
        watch, best = self.watch, None
        tried: set[bytes] = set()
        for _ in range(MAX_DESIGNS):
            watch.stage = "choosing the design"
            y, bound = self.master.integer_minimum(self.precision * abs(relaxed.cost), watch)
            watch.prove(bound)
            if y is None or (key := y[self.integer].astype(int).tobytes()) in tried or (tried and watch.done):
                return
            tried.add(key)
            point = self.with_integers(y, relaxed.y, best.cost if best else np.inf)
            if point and (best is None or point.cost < best.cost):
                best = point
                self.repair(point)
            if best and (watch.done or best.cost - watch.bound <= watch.allowance(best.cost) / 5):
                return

    def with_integers(self, y: np.ndarray, near: np.ndarray, give_up: float) -> Point | None:
        held = self.master.problem.with_fixed(self.integer, y[self.integer])
        self.master.confine(held.lower, held.upper)
        try:
            with suppress(Stalled, Infeasible):
                return self.benders.converge(near, self.precision, give_up=give_up)
            return None
        finally:
            self.master.confine(self.master.problem.lower, self.master.problem.upper)

    def repair(self, point: Point) -> None:
        """Schedule the design; then, for as long as it pays, size for those schedules and schedule again."""
        watch = self.watch
        schedules: list[Response] | None = None
        cost = np.inf
        for _ in range(MAX_RESIZES):
            watch.stage = "scheduling"
            schedules, bound = schedule(self.benders, point, watch.allowance(point.cost) / 6, schedules)
            if (self.master.problem.lower == self.master.problem.upper).all():
                watch.prove(bound)
            if schedules is None:
                return
            self.offer(point.y, schedules)
            if watch.done:
                return
            watch.stage = "resizing"
            resized = resize(self.benders, point, schedules, self.precision)
            if resized is None:
                return
            self.offer(resized.y, resized.responses)
            gain, cost = min(cost, self.cost_of(point.y, schedules)) - resized.cost, resized.cost
            if watch.done or gain < (watch.cost - watch.bound - watch.allowance(cost)) / 10 < np.inf:
                return
            point, schedules = self.benders.evaluate(resized.y), resized.responses

    def cost_of(self, y: np.ndarray, responses: list[Response]) -> float:
        return self.master.problem.value(y) + sum(response.cost for response in responses)

    def offer(self, y: np.ndarray, responses: list[Response]) -> None:
        if (
            self.cost_of(y, responses) < self.watch.cost
            and (x := joined(self.parts, y, responses, self.watch)) is not None
        ):
            x = x[: self.problem.size]
            self.watch.offer(self.problem.value(x), x)

    def remaining(self) -> Problem:
        """The problem within the narrowed bounds, widened so that a search can start from the best plan."""
        plan = self.watch.plan
        if plan is None:
            return self.problem
        own = self.parts.columns < self.problem.size
        columns = self.parts.columns[own]
        lower, upper = self.problem.lower.copy(), self.problem.upper.copy()
        lower[columns] = np.minimum(self.box[0][own], plan[columns])
        upper[columns] = np.maximum(self.box[1][own], plan[columns])
        return replace(self.problem, lower=lower, upper=upper)
