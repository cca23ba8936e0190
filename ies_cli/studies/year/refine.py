"""Typical days that are refined until their design holds on the year, and costs there what they say."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.errors import reason_for
from ies_cli.inputs.prepare import WHOLE_YEAR, DayChoice, Prepared, fits
from ies_cli.results.promises import CARBON_CAP, OF_THE_YEAR
from ies_cli.results.summary import with_warning
from ies_cli.studies.operation.verify import SHORT
from ies_cli.studies.pathway.myopic import planner_for
from ies_cli.studies.year.check import YearCheck
from ies_cli.studies.year.first_design import Planned

DAYS_PER_REFINEMENT = 3
# The steps by which the days grow finer. Beyond the last, the year itself is no slower.
CLUSTERS = (48, 120)
# A cap is lowered by what the year passed it by, and so much again, since the next design errs a little differently.
SPARE_MARGIN, LEAST_FOLLOWED = 0.25, 0.1
Check = Callable[[Planned], YearCheck]


class Refined(NamedTuple):
    planned: Planned
    check: YearCheck | None
    """Of this very plan."""


@dataclass(frozen=True)
class _Margin:
    """For each limit on emissions."""

    tonnes: np.ndarray = field(default_factory=lambda: np.zeros(1))
    step: np.ndarray | float = 0
    excess: np.ndarray | float = 0
    """On the year, before the last step."""

    def wider(self, excess: np.ndarray) -> "_Margin":
        """The year may follow only part of each step, and the next one allows for that."""
        followed = np.divide(self.excess - excess, self.step, out=np.ones(len(excess)), where=np.greater(self.step, 0))
        step = (1 + SPARE_MARGIN) * excess / followed.clip(LEAST_FOLLOWED, 1)
        return _Margin(self.tonnes + step, step, excess)


def refined(first: Planned, check: Check, tolerance: float, rounds: int) -> Refined:
    """Once there is a plan, nothing that fails or is interrupted loses it."""
    runner, last, margin = first.planner.runner, Refined(first, None), _Margin()
    try:
        with runner.interruptible():
            for number in range(1, rounds + 1):
                if runner.interrupted:
                    break
                runner.progress.step(f"round {number}: the whole year" if rounds > 1 else "the whole year")
                last.planned.planner.solver.forget()
                year = check(last.planned)
                last, (planner, plan) = last._replace(check=year), last.planned
                choice = None if number == rounds else _next_days(planner.prepared, year, plan, tolerance)
                excess = (np.array(year.tonnes or [year.emissions]) - planner.model.caps).clip(min=0)
                lowers = (
                    number < rounds and CARBON_CAP in year.broken and not (choice or planner.prepared.days.in_order)
                )
                if not (choice or lowers):
                    break
                margin = margin.wider(excess) if lowers else _Margin()
                runner.progress.step(f"round {number + 1}")
                last = Refined(
                    _planned_again(
                        planner.prepared.on(choice) if choice else planner.prepared, last.planned, margin.tonnes
                    ),
                    None,
                )
    except Exception as error:
        failed = "planning again on finer days" if last.check else "the check on the whole year"
        plan = with_warning(last.planned.plan, f"{failed} came to nothing: {reason_for(error)}")
        return last._replace(planned=last.planned._replace(plan=plan))
    return last


def _planned_again(prepared: Prepared, earlier: Planned, margin: np.ndarray) -> Planned:
    """With a margin below the carbon cap, for what the days make too little of the emissions."""
    planner = planner_for(
        prepared.noting(cap_margin=float(margin.max())) if margin.any() else prepared, earlier.planner.runner
    )
    planner.patience = earlier.planner.patience
    planner.start_from(earlier.planner.design_of(earlier.planner.last_run))
    return Planned(planner, planner.run(planner.below_caps(margin)))


def _next_days(prepared: Prepared, check: YearCheck, plan: xr.Dataset, tolerance: float) -> DayChoice | None:
    """First the days that fail are added. What they do not mend, and a cost that is off, takes finer days."""
    if prepared.days.in_order:
        return None
    lacking = _lacking(check, prepared)
    if failing := _worst_days(lacking, prepared):
        return replace(prepared.choice, extra_days=(*prepared.choice.extra_days, *failing))
    is_broken = OF_THE_YEAR.intersection(check.broken) or (lacking > 0).any(axis=None)
    return finer_days(prepared) if is_broken or abs(cost_error(check.cost, plan)) > tolerance else None


def finer_days(prepared: Prepared) -> DayChoice | None:
    """None where the model would grow too large."""
    days, asked = len(prepared.days.names), prepared.choice.clusters or 0
    # With fewer days than were asked for, the year has no more that differ.
    for clusters in CLUSTERS if days >= asked or not prepared.choice.is_refined else ():
        if clusters > max(1.5 * days, asked):
            if clusters > CLUSTERS[0] and not fits(prepared.checked, clusters):
                return None
            return replace(prepared.choice, clusters=clusters, is_refined=True)
    return WHOLE_YEAR if fits(prepared.checked) else None


def cost_error(on_the_year: float, plan: xr.Dataset) -> float:
    planned = float(plan.total_cost)
    return (on_the_year - planned) / abs(planned) if planned else 0.0 if not on_the_year else inf


def _lacking(check: YearCheck, planned_on: Prepared) -> pd.DataFrame:
    """By day. A promise that rests on random draws is left out, since other draws break it whatever the days."""
    drawn = [SHORT + name for name, part in planned_on.checked.case.technologies.items() if part.is_random]
    return (
        check.days.drop(columns=[*drawn, "period"], errors="ignore").groupby("day", sort=False).max(numeric_only=True)
    )


def _worst_days(table: pd.DataFrame, planned_on: Prepared) -> list[int]:
    """For each carrier and fleet, the days that lack most. A store may fail a day that passes alone; then its eves."""
    alone = set(planned_on.days.picked[planned_on.days.weights == 1].tolist())
    days: list[int] = []
    for _, energy in table.reset_index(drop=True).items():
        failing = energy[energy > 0].sort_values(ascending=False, kind="stable").index.tolist()
        eves = [(day - back) % len(table) for back in (1, 2, 3) for day in failing]
        open_days = [day for day in failing if day not in alone] or [day for day in eves if day not in alone]
        days += open_days[:DAYS_PER_REFINEMENT]
    return list(dict.fromkeys(days))
