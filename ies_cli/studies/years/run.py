"""A design's plan, or its whole front, in each simulated year."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from math import ceil, inf

import numpy as np
import xarray as xr

from ies_cli.errors import InfeasibleError, TimeLimitError, UnboundedError
from ies_cli.execution.executor import usable_cores
from ies_cli.results.design import design_on
from ies_cli.results.tables import unserved_energy
from ies_cli.studies.fronts.exact import ExactFront
from ies_cli.studies.operation import Shedding, operate
from ies_cli.studies.planner import Options
from ies_cli.studies.years.figures import energy_rows
from ies_cli.studies.years.linear import LinearYears, NotLinear
from ies_cli.studies.years.worlds import BATCH, Worlds

HEADLINE = ["bound", "total_cost", "emissions"]


def simulate(
    worlds: Worlds, design: xr.Dataset, options: Options, points: int | None, on_year: Callable[[int, int], None]
) -> tuple[np.ndarray, list[str]]:
    """Year by point by figure, and the figures' names. A year without a plan is NaN; Ctrl-C leaves the years so far."""
    total, linear = len(worlds.draws), None
    if points or np.isinf(worlds.prepared.inputs.carbon_cap):
        with suppress(NotLinear):
            linear = LinearYears(worlds, design, options)
    energies = linear.names if linear else ["unserved_energy"]
    if points and not linear:
        energies, _ = energy_rows(Shedding(worlds.prepared, design, options).planner.model)
    names = HEADLINE + energies
    values, done = np.full((total, points or 1, len(names)), np.nan), 0
    try:
        for figures in _in_batches(linear, points, total) if linear else [None] * total:
            on_year(done, total)
            if figures is not None:
                values[done] = np.column_stack([figures[:, 0], figures])
            else:
                with suppress(InfeasibleError, UnboundedError, TimeLimitError):
                    values[done] = [
                        [row.get(name, 0) for name in names] for row in _in_full(worlds, done, design, options, points)
                    ]
            done += 1
    except KeyboardInterrupt:
        if not done:
            raise
    return values[:done], names


def _in_batches(linear: LinearYears, points: int | None, total: int) -> Iterator[np.ndarray | None]:
    pool = ThreadPoolExecutor(usable_cores())
    try:
        for batch in pool.map(lambda number: linear.batch(number, points), range(ceil(total / BATCH))):
            yield from batch
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _in_full(
    worlds: Worlds, index: int, design: xr.Dataset, options: Options, points: int | None
) -> list[dict[str, float]]:
    prepared = worlds.prepare(*worlds.year(index))
    if points is None:
        plan = operate(prepared, design, options)
        return [{name: float(plan[name]) for name in HEADLINE} | {"unserved_energy": unserved_energy(plan)}]
    shedding = Shedding(prepared, design, options)
    model, served = shedding.planner.model, shedding.solve().x
    assert served is not None
    fixed = design_on(model.inputs, design)
    for name in {"unserved", "vehicle_shortfall"} & set(model.variables):
        labels = model.variables[name].labels
        fixed[name] = labels.copy(data=np.append(np.where(shedding.penalty > 0, served, np.nan), np.nan)[labels.values])
    front, (names, energy) = ExactFront(shedding.planner, fixed), energy_rows(model)
    rows = []
    for cap in front.search(points):
        x, bound = front.best(cap), front.outcomes.get(cap, front.outcomes[inf]).bound
        figures = [bound, model.total_cost(x, 0), front.tonnes(x), *energy @ x]
        rows.append(dict(zip(HEADLINE + names, figures, strict=True)))
    return rows
