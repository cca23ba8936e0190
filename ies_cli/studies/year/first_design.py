"""A plan for the whole year, with a design from typical days to show at once, to start from, and to fall back on."""

from dataclasses import replace
from time import monotonic
from typing import NamedTuple

import numpy as np
import xarray as xr

from ies_cli.errors import IesError, TimeLimitError
from ies_cli.formatting import count, number, some_of
from ies_cli.inputs.prepare import DayChoice, Prepared
from ies_cli.options import DEFAULT_GAP
from ies_cli.solve.solver import Outcome
from ies_cli.studies.pathway.myopic import planner_for
from ies_cli.studies.planner import Instance, Planner
from ies_cli.studies.runner import Runner


class Planned(NamedTuple):
    planner: Planner
    plan: xr.Dataset

    def whole(self) -> "Planned":
        """For a study to go on from, which is of no use if Ctrl-C cut its search short."""
        if self.planner.runner.interrupted:
            raise KeyboardInterrupt
        return self


def on_the_year(prepared: Prepared, runner: Runner) -> Planned:
    """The two searches share the time limit. If the year's has no plan by then, the first design is the result."""
    began, planner = monotonic(), planner_for(prepared, runner)
    if (first := _first_design(prepared, runner)) is None:
        return Planned(planner, planner.run())
    rough, instance, outcome = first
    assert outcome.x is not None
    limit, days, sizes = planner.time_limit, len(rough.prepared.days.names), rough.design_of(outcome.x)
    try:
        outcome.whole()
        runner.progress.note(announcement(rough, outcome.x))
        planner.prepared = prepared.noting(first_design={"days": days, "total_cost": outcome.cost})
        planner.start_from(sizes)
        planner.says_when_it_has_a_plan = True
        planner.time_limit = limit and max(limit - (monotonic() - began), 1e-3)
        runner.progress.step("the whole year")
        return Planned(planner, planner.run())
    except (TimeLimitError, KeyboardInterrupt) as error:
        stopped = isinstance(error, KeyboardInterrupt)
        rough.prepared = rough.prepared.noting(is_first_design=True)
        plan = rough.result(instance, replace(outcome, interrupted=stopped)).assign_attrs(status="time_limit")
        return Planned(rough, plan)
    finally:
        planner.time_limit, planner.says_when_it_has_a_plan = limit, False


def _first_design(prepared: Prepared, runner: Runner) -> tuple[Planner, Instance, Outcome] | None:
    """None if typical days have no plan. The year may have one all the same, and otherwise says why not."""
    runner.progress.step("a first design")
    try:
        rough = planner_for(prepared.on(DayChoice()), runner)
    except (LookupError, ValueError):
        if not runner.extend:
            raise
        # A user's function may go by dates that only the year has.
        return None
    rough.gap = max(rough.gap, DEFAULT_GAP * rough.model.has_integers)
    instance = replace(rough.instance(), effort=1)
    try:
        return rough, instance, rough.solve(instance, explain=False)
    except TimeLimitError:
        raise
    except IesError:
        return None


def announcement(planner: Planner, x: np.ndarray) -> str:
    cost = planner.model.total_cost(x, planner.instance().carbon_tax)
    days, sizes = count(len(planner.prepared.days.names), "typical day"), sorted(planner.new_plant(x).items())
    built = [f"{name} {number(size)} {unit}" for (name, unit), size in sizes if size > 1e-6]
    money = f"{number(cost)} {planner.prepared.checked.case.currency or ''}".strip()
    return f"First design, on {days}: {some_of(built, 8) or 'no new plant'}; {money} a year"
