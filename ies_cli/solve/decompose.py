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
from ies_cli.solve.problem import Infeasible, Problem, Unbounded
from ies_cli.solve.repair import block_watches, joined, resize, schedule
from ies_cli.solve.split import Split, split
from ies_cli.solve.watch import EXACT, Watch

KEPT_CUTS = 40
MAX_DESIGNS = 12
MAX_RESIZES = 3
MAX_TIGHTENINGS = 12


@dataclass
class Memory:
    """What one solve leaves for the next: the blocks with their bases and cuts, and the design."""

    blocks: dict[tuple[bytes, int], Block] = field(default_factory=dict)
    design: np.ndarray | None = None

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
        search = _Search(problem, parts, watch, pool, memory)
        with suppress(Stalled, Unbounded, NoVerdict):
            search.run()
        if watch.done:
            return
        problem = search.remaining()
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
        self.master = Master(
            own, [piece.shared for piece in parts.pieces], 4 * sides[np.isfinite(sides)].max(initial=1)
        )
        self.master.add((index, cut) for index, block in enumerate(blocks) for cut in block.cuts)
        self.benders = Benders(self.master, blocks, pool, watch)
        self.integer = own.open_integers
        self.box = own.lower, own.upper
        self.gap = max(watch.gap, EXACT)
        self.repaired: set[bytes] = set()
        self.best_design: np.ndarray | None = None

    def run(self) -> None:
        watch, known = self.watch, self.memory.design
        watch.stage = "relaxing"
        start = known if known is not None and len(known) == self.master.size else np.zeros(self.master.size)
        has_integers = self.problem.open_integers.any()
        point = self.benders.converge(start, min(self.gap / (20 if has_integers else 2.5), 5e-4), watch.prove)
        assert point is not None
        self.memory.design = point.y
        point = self.settle_design(point) if self.integer.any() else point
        # Even where a plan from an earlier solve would do, this problem's own is likely to be better.
        self.repair(point)
        if not watch.done and watch.plan is not None:
            self.tighten()

    def settle_design(self, relaxed: Point) -> Point:
        """Try the designs that the cuts favour until none can be much better than the best."""
        watch, best = self.watch, None
        tried: set[bytes] = set()
        for _ in range(MAX_DESIGNS):
            watch.stage = "choosing the design"
            search = watch.child(gap=min(self.gap / 20, 5e-4))
            y = self.master.integer_minimum(search, self.benders.visited, best and best.y)
            watch.prove(search.bound)
            if y is None or (key := y[self.integer].astype(int).tobytes()) in tried:
                break
            if best and best.cost - watch.bound <= watch.allowance(best.cost) / 5:
                break
            tried.add(key)
            point = self.with_integers(y, relaxed.y if best is None else best.y, best.cost if best else np.inf)
            if point and (best is None or point.cost < best.cost):
                best = point
            if best and best.cost - watch.bound <= watch.allowance(best.cost) / 5:
                break
        if best is None:
            raise Stalled
        return best

    def with_integers(self, y: np.ndarray, near: np.ndarray, give_up: float) -> Point | None:
        held = self.master.problem.with_fixed(self.integer, y[self.integer])
        self.master.confine(held.lower, held.upper)
        try:
            with suppress(Stalled, Infeasible):
                return self.benders.converge(near, min(self.gap / 20, 5e-4), give_up=give_up)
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
            schedules, bound = schedule(self.benders, point, watch.allowance(point.cost) / 10, schedules)
            if (self.master.problem.lower == self.master.problem.upper).all():
                watch.prove(bound)
            if schedules is None:
                return
            self.offer(point.y, schedules)
            if watch.done:
                return
            watch.stage = "resizing"
            resized = resize(self.benders, point, schedules, min(self.gap / 20, 5e-4))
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
            self.best_design = y

    def tighten(self) -> None:
        """Set aside the designs that cannot beat the plan by more than the gap, and add integer cuts on the rest."""
        watch, benders = self.watch, self.benders
        master = self.master.fork()
        local = replace(benders, master=master, cuts_last=False)
        used = np.unique(np.concatenate(master.shared))
        for _ in range(MAX_TIGHTENINGS):
            watch.stage = "tightening"
            ceiling = watch.cost - 0.999 * watch.allowance(watch.cost)
            shortfall = ceiling - watch.bound
            watch.ceiling = min(watch.ceiling, ceiling)
            box = master.narrowed(used, ceiling, watch)
            if box is None:
                watch.prove(ceiling)
                return
            self.box = box
            master.confine(*box)
            try:
                search = watch.child(absolute_gap=shortfall / 20)
                y = master.integer_minimum(search, [], None)
                watch.prove(search.bound)
                if y is None or watch.done:
                    return
                point = local.evaluate(y)
                slopes = [cut.slope for cut in point.cuts]
                watches = block_watches(local, point, shortfall / 10)
                cuts = local.on_blocks(Block.integer_cut, slopes, *map(local.shares, box), watches)
                master.add((index, cut) for index, cut in enumerate(cuts) if cut)
                watch.prove(master.minimum()[1])
            except Infeasible:
                watch.prove(ceiling)
                return
            if watch.done or ceiling - watch.bound > 0.9 * shortfall:
                return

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
