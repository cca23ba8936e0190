"""The NPV of one design as each input moves by itself. Both sides keep their plant, and run it as best they can."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from math import copysign, nan
from typing import Any

import pandas as pd
import xarray as xr

from ies_cli.errors import Fault, IesError, InputError, check_option
from ies_cli.execution.tasks import kept
from ies_cli.inputs.arrays import in_currency
from ies_cli.inputs.finance import Finance
from ies_cli.inputs.prepare import Prepared
from ies_cli.options import Options
from ies_cli.results.economics.business_case import Gain, plant_of
from ies_cli.results.economics.cash_flow import Capital
from ies_cli.results.files.folder import Saved
from ies_cli.results.points import column_arrays
from ies_cli.results.promises import broken_promises, promises, shortfalls
from ies_cli.results.summary import as_json, design_of, heading, run_record
from ies_cli.studies.business.baseline import why_no_baseline
from ies_cli.studies.business.kept import Sides, both_sides, operation_of
from ies_cli.studies.operation.fixed_design import operate
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner, content_of
from ies_cli.studies.sensitivity.break_even import break_even
from ies_cli.studies.sensitivity.inputs import Input, Moved, inputs_to_move
from ies_cli.studies.year.auto import design_to_study, for_one_design

FILES = ("sensitivity.nc", "sensitivity.csv")
MOST_INPUTS = 200
# A break-even value leaves this share of the NPV: where each trial is solved, and where it is only worked out.
SOLVED_WITHIN, EXACT_WITHIN = 2e-3, 1e-7
SIDES = ("the plan", "business as usual")


def sensitivity_study(
    runner: Runner, prepared: Prepared, saved: Saved | None, by: float, named: Mapping[str, Sequence[float]]
) -> StudyResult:
    runner.start(prepared.checked, prepared.year, FILES, "sensitivity")
    check_option("--by", by, 0 < by < 1, "a share above 0 and below 1, such as 0.2")
    check_option("--input", len(named), len(named) <= MOST_INPUTS, f"given at most {MOST_INPUTS} times")
    for name, ends in named.items():
        if len(ends) not in (0, 2):
            raise InputError(Fault(f"expected {name} or {name}=LOW,HIGH", (), "--input"))
    planner, design, prepared, is_own = design_to_study(prepared, runner, saved)
    days = for_one_design(prepared, design, runner, planner.gap, is_own)
    try:
        sides = both_sides(prepared, days, design, is_own, runner)
    except IesError as error:
        raise type(error)(f"there is no NPV: {why_no_baseline(error)}") from None
    inputs, trials = inputs_to_move(days, sides, by, named), _Trials(days, sides, runner)
    npv, rows = trials.at(Moved(days.checked.case))[0], list[dict[str, Any]]()

    def add_row(each: Input) -> None:
        runner.progress.point(len(rows), len(inputs))
        rows.append(trials.row(each, npv))

    with runner.interruptible(lambda: rows):
        runner.executor.map(add_row, inputs)
    table = pd.DataFrame(rows).sort_values(["swing", "input"], ascending=[False, True], ignore_index=True)
    summary = heading(days) | {
        "npv": npv,
        "npv_error": trials.open_cost / Finance(days.checked.case).annuity,
        "years": days.checked.case.business_case.years,
        "design": design_of(design),
        "as_usual": plant_of(sides.baseline.side),
        "notes": sides.baseline.notes,
    }
    money = dict.fromkeys(("npv_low", "npv_high", "swing"), in_currency(days.inputs, "$"))
    money |= dict.fromkeys(("value", "low", "high", "break_even"), "as in unit")
    arrays = column_arrays(table.drop(columns="input"), "input", lambda name: money.get(name, "1"))
    dataset = xr.Dataset(arrays, {"input": table.input.tolist()}).assign(npv=((), npv, {"units": money["swing"]}))
    dataset = runner.described(dataset, days, None).assign_attrs(sensitivity=as_json(summary))
    summary |= {"inputs": table.to_dict("records"), **run_record(dataset)}
    return StudyResult(dataset, dict(zip(FILES, (dataset, table), strict=True)), summary)


class _Trials:
    def __init__(self, days: Prepared, sides: Sides, runner: Runner) -> None:
        self.sides, self.runner, self.open_cost = sides, runner, 0.0
        self.designs = [(content_of(design), kept(design)) for design in sides.designs]
        self.known: dict[tuple[str, str], dict[str, Any]] = {}
        self.as_planned = self._operated(days)

    def _operated(self, prepared: Prepared) -> list[dict[str, Any]]:
        """An input that one side does not feel, such as the yield of plant that it lacks, costs that side no solve."""
        executor, found = self.runner.executor, []
        for side, (name, design) in zip(self.sides.kept, self.designs, strict=True):
            own = side.prepared(prepared)
            if (key := (name, content_of(own.inputs))) not in self.known:
                self.known[key] = executor.stored(
                    key, partial(executor.call, _operate, own, design, self.runner.options)
                )
            found.append(self.known[key])
        self.open_cost = max(self.open_cost, sum(each["open"] for each in found))
        return found

    def at(self, moved: Moved) -> tuple[float, list[str]]:
        """The NPV, and what either side then fails to do that it did before."""
        money, notes = [], []
        operated = self._operated(moved.prepared) if moved.prepared else self.as_planned
        for at, (side, now, before) in enumerate(zip(self.sides.kept, operated, self.as_planned, strict=True)):
            capital = side.capital(moved.case)
            bought = [
                replace(e, amount=e.amount * moved.dearer.get(side.origin_of(e.outlay), 1)) for e in capital.investments
            ]
            money.append(
                (Capital(capital.finance, bought), self.sides.running(at, now["operation"], moved.case.carbon_tax))
            )
            notes += [f"{promises()[key]} in {SIDES[at]}" for key in now["broken"] if key not in before["broken"]]
        return Gain(*money).npv, notes

    def row(self, each: Input, npv: float) -> dict[str, Any]:
        solved = []

        @cache
        def trial(value: float) -> tuple[float, list[str]]:
            if value == each.value:
                return npv, []
            try:
                moved = each.at(value)
                solved.append(moved.prepared is not None)
                return self.at(moved)
            except IesError as error:
                return nan, [str(error).partition("\n")[0]]

        low, high = (trial(end)[0] for end in each.ends)
        within = abs(npv) * (SOLVED_WITHIN if any(solved) else EXACT_WITHIN)
        even = break_even(lambda value: trial(value)[0], each.value, each.ends, each.limits, within)
        if each.is_whole and even == even:
            # The NPV changes its sign in a step, halfway between two numbers.
            even = float(round(even + copysign(0.25, even - each.value)))
        shown = dict(zip(("low", "high", "break-even"), (*each.ends, even), strict=True))
        notes = [f"at {name}, {note}" for name, value in shown.items() if value == value for note in trial(value)[1]]
        spread = pd.Series([low, npv, high])
        return {
            **{"input": each.name, "label": each.label, "unit": each.unit, "value": each.value},
            **{"low": each.ends[0], "high": each.ends[1], "npv_low": low, "npv_high": high},
            **{"swing": spread.max() - spread.min(), "break_even": even, "note": "; ".join(notes)},
        }


def _operate(prepared: Prepared, design: xr.Dataset, options: Options) -> dict[str, Any]:
    """From a cold start, so that it is the same on any worker."""
    plan = operate(prepared, design, Runner(options), closely=True)
    return {
        "operation": operation_of(plan, prepared.checked.case),
        "open": float(plan.total_cost - plan.bound),
        "broken": broken_promises(shortfalls(plan), float(plan.emissions), float(prepared.inputs.carbon_cap)),
    }
