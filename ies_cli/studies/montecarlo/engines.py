"""A design's plan, or its whole front, in each simulated year."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import count
from math import ceil, inf

import numpy as np
import xarray as xr

from ies_cli.errors import InfeasibleError, TimeLimitError, UnboundedError
from ies_cli.execution.executor import Executor
from ies_cli.execution.tasks import kept
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.design import design_on
from ies_cli.studies.montecarlo.figures import energy_rows
from ies_cli.studies.montecarlo.linear import LinearYears, NotLinear
from ies_cli.studies.montecarlo.samples import BATCH, Samples
from ies_cli.studies.operation.fixed_design import LoadShedding, flag_names, operated, promise_flags
from ies_cli.studies.pareto.exact import ExactFront
from ies_cli.studies.planner import Options
from ies_cli.studies.resuming import content_of

HEADLINE = ["bound", "total_cost", "emissions"]


def simulate(
    samples: Samples, design: xr.Dataset, options: Options, points: int | None, on_year: Callable[[int, int], None]
) -> tuple[np.ndarray, list[str]]:
    """Year by point by figure, and the figures' names. A year without a plan is NaN; Ctrl-C leaves the years so far."""
    total, linear = len(samples.draws), None
    if points or np.isinf(samples.prepared.inputs.carbon_cap):
        with suppress(NotLinear):
            linear = LinearYears(samples, design, options)
    energies = linear.names if linear else ["unserved_energy"]
    if points and not linear:
        energies, _ = energy_rows(LoadShedding(samples.prepared, design, options).planner.model)
    names = HEADLINE + energies + flag_names()
    values, done = np.full((total, points or 1, len(names)), np.nan), np.zeros(total, bool)
    executor, sent, sent_linear = options.executor, kept(design), kept(linear)
    asked, begun = (content_of(design), samples.seed, points), count()

    def in_full(index: int) -> None:
        def solve() -> list[dict[str, float]]:
            return executor.call(_in_full, samples.prepare(*samples.year(index)), sent, options, points)

        on_year(min(next(begun), total - 1), total)
        if rows := executor.stored((*asked, index, samples.draws.values[index]), solve):
            values[index] = [[row.get(name, 0) for name in names] for row in rows]
        done[index] = True

    def in_a_batch(number: int) -> None:
        key = (*asked, "batch", number, samples.draws.values[number * BATCH : (number + 1) * BATCH])
        batch = executor.stored(key, lambda: executor.call(LinearYears.batch, sent_linear, number, points))
        for index, figures in enumerate(batch, number * BATCH):
            if figures is None:
                in_full(index)
            else:
                on_year(min(next(begun), total - 1), total)
                values[index], done[index] = np.column_stack([figures[:, 0], figures]), True

    try:
        executor.map(in_a_batch if linear else in_full, range(ceil(total / BATCH) if linear else total))
    except KeyboardInterrupt:
        if not done[0]:
            raise
    return values[: np.append(done, False).argmin()], names


def _in_full(prepared: Prepared, design: xr.Dataset, options: Options, points: int | None) -> list[dict[str, float]]:
    """A row for each point, or none for a year without a plan."""
    if points is None:
        return [] if "failure" in (row := operated(prepared, design, options)) else [row]
    try:
        return _front(prepared, design, replace(options, executor=Executor(jobs=1)), points)
    except (InfeasibleError, UnboundedError, TimeLimitError):
        return []


def _front(prepared: Prepared, design: xr.Dataset, options: Options, points: int) -> list[dict[str, float]]:
    shedding = LoadShedding(prepared, design, options)
    model, outcome = shedding.planner.model, shedding.solve()
    served, flags = outcome.x, promise_flags(shedding.planner.plan(shedding.instance, outcome))
    assert served is not None
    fixed = design_on(model.inputs, design)
    for name in {each.variable for each in model.promises}:
        labels = model.variables[name].labels
        fixed[name] = labels.copy(data=np.append(np.where(shedding.penalty > 0, served, np.nan), np.nan)[labels.values])
    front, (names, energy) = ExactFront(shedding.planner, fixed), energy_rows(model)
    rows = []
    for cap in front.search(points):
        x, bound = front.best(cap), front.outcomes.get(cap, front.outcomes[inf]).bound
        figures = [bound, model.total_cost(x, 0), front.tonnes(x), *energy @ x]
        rows.append(dict(zip(HEADLINE + names, figures, strict=True)) | flags)
    return rows
