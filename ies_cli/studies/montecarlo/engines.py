"""A design's plan, or its whole front, in each sample: by the quickest of three engines that holds for the case."""

from contextlib import suppress
from itertools import count
from math import ceil, inf
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.components.unserved.results import unserved_energy
from ies_cli.execution.tasks import kept
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.build import Model
from ies_cli.model.design import design_on
from ies_cli.options import Options
from ies_cli.results.points import FAILURES
from ies_cli.results.promises import broken_promises, shortfalls
from ies_cli.studies.business.kept import operation_of
from ies_cli.studies.montecarlo.linear import LinearSamples
from ies_cli.studies.montecarlo.parametric import NotParametric
from ies_cli.studies.montecarlo.repricing import Repricing
from ies_cli.studies.montecarlo.samples import BATCH, Samples
from ies_cli.studies.montecarlo.statistics import UNSERVED, energy_rows, running_rows, streams_of
from ies_cli.studies.operation.fixed_design import LoadShedding, flag_names, may_fail, operate
from ies_cli.studies.pareto.exact import ExactFront
from ies_cli.studies.planner import Planner
from ies_cli.studies.runner import Runner, content_of

HEADLINE = ["bound", "total_cost", "emissions"]


def solve_samples(
    planner: Planner, samples: Samples, design: xr.Dataset, points: int | None
) -> tuple[pd.DataFrame, int]:
    """A row for each sample and point, and the number of solves. Ctrl-C leaves the samples so far."""
    runner, options, linear = planner.runner, planner.runner.options, None
    is_plain = not (samples.chains or points)
    with suppress(NotParametric, *FAILURES):
        if is_plain:
            repricing = Repricing(planner, design, samples)
            return repricing.run(), len(repricing.plans)
    with suppress(NotParametric, *FAILURES):
        # Prices that move a mean output move only bounds with it.
        may_be_linear = not is_plain or samples.drawn != list(samples.draws)
        if may_be_linear and (points or np.isinf(samples.prepared.inputs.carbon_cap)):
            linear = LinearSamples(samples, design, options, points)
    energies = linear.names if linear else {UNSERVED: "unserved_energy"}
    if points and not linear:
        energies, _ = energy_rows(Model(may_fail(samples.prepared).inputs))
    names = [*HEADLINE, *energies.values(), *flag_names(), *streams_of(samples.prepared.checked.case)]
    total, executor, draws = len(samples.draws), runner.executor, samples.draws.values
    values, done = np.full((total, points or 1, len(names)), np.nan), np.zeros(total, bool)
    failures = np.full((total, points or 1), None)
    sent, sent_linear, asked, begun = kept(design), kept(linear), (content_of(design), samples.seed, points), count()

    def in_full(index: int) -> None:
        def solve() -> list[dict[str, Any]]:
            return executor.call(_in_full, samples.prepare(*samples.sample(index)), sent, options, points)

        runner.progress.point(min(next(begun), total - 1), total)
        rows = executor.stored((*asked, index, draws[index]), solve)
        if "failure" in rows[0]:
            failures[index] = rows[0]["failure"]
        else:
            values[index] = [[row.get(name, 0) for name in names] for row in rows]
        done[index] = True

    def in_a_batch(number: int) -> None:
        key = (*asked, "batch", number, draws[number * BATCH : (number + 1) * BATCH])
        batch = executor.stored(key, lambda: executor.call(LinearSamples.batch, sent_linear, number))
        for index, figures in enumerate(batch, number * BATCH):
            if figures is None:
                in_full(index)
            else:
                runner.progress.point(min(next(begun), total - 1), total)
                values[index], done[index] = np.column_stack([figures[:, 0], figures]), True

    with runner.interruptible(lambda: done[0]):
        executor.map(in_a_batch if linear else in_full, range(ceil(total / BATCH) if linear else total))
    finished = np.append(done, False).argmin()
    table = pd.DataFrame(values[:finished].reshape(-1, len(names)), columns=names)
    return table.assign(failure=failures[:finished].ravel()), len(table)


def _in_full(prepared: Prepared, design: xr.Dataset, options: Options, points: int | None) -> list[dict[str, Any]]:
    """A row for each point, or why there is no plan. From a cold start, so that it is the same on any worker."""
    try:
        if points:
            return _front(prepared, design, Runner(options), points)
        plan = operate(prepared, design, Runner(options))
    except tuple(FAILURES) as error:
        return [{"failure": FAILURES[type(error)]}]
    figures = {name: float(plan[name]) for name in HEADLINE} | {"unserved_energy": unserved_energy(plan)}
    return [figures | promise_flags(plan) | dict(operation_of(plan, prepared.checked.case))]


def _front(prepared: Prepared, design: xr.Dataset, runner: Runner, points: int) -> list[dict[str, float]]:
    shedding = LoadShedding(prepared, design, runner)
    model, outcome = shedding.planner.model, shedding.solve()
    served, flags = outcome.x, promise_flags(shedding.planner.plan(shedding.instance, outcome))
    assert served is not None
    fixed = design_on(model.inputs, design)
    for name in {each.variable for each in model.promises}:
        labels = model.variables[name].labels
        fixed[name] = labels.copy(data=np.append(np.where(shedding.penalty > 0, served, np.nan), np.nan)[labels.values])
    front, (names, energy) = ExactFront(shedding.planner, fixed), energy_rows(model)
    rows, streams = [], streams_of(prepared.checked.case)
    running = running_rows(model, streams)
    for cap in front.search(points):
        x, bound = front.within(cap), front.outcomes.get(cap, front.outcomes[inf]).bound
        figures = [bound, model.total_cost(x, 0), front.tonnes(x), *energy @ x, *running @ np.append(x, 1)]
        rows.append(dict(zip([*HEADLINE, *names.values(), *streams], figures, strict=True)) | flags)
    return rows


def promise_flags(plan: xr.Dataset) -> dict[str, float]:
    broken = broken_promises(shortfalls(plan))
    return {promise: float(promise in broken) for promise in flag_names()}
