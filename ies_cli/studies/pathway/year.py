"""The design of each period, run through every day of that period's year."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.errors import Fault, InputError
from ies_cli.inputs.arrays import with_arrays
from ies_cli.inputs.prepare import Prepared
from ies_cli.results.pathway.dataset import with_totals
from ies_cli.results.pathway.packing import is_pathway, unpacked
from ies_cli.results.promises import CARBON_CAP, exceeds_cap, status_of
from ies_cli.results.summary import as_json, heading
from ies_cli.studies.operation.verify import Verification, verified
from ies_cli.studies.runner import Runner
from ies_cli.studies.year.check import YearCheck, by_scenario


def on_all_days(runner: Runner, design: xr.Dataset, prepared: Prepared) -> YearCheck:
    """For a plan with or without a pathway, in one piece. `prepared` has the days."""
    if not (prepared.periods or is_pathway(design)):
        return YearCheck.of(verified(runner, design, prepared))
    years = {year: verified(runner, plan, own) for year, plan, own in _periods(runner, design, prepared)}
    check = _summed(design, prepared, [YearCheck.of(each) for each in years.values()])
    return replace(check, verification=_verification(runner, design, prepared, years, check))


def on_the_calendar(runner: Runner, design: xr.Dataset, prepared: Prepared) -> YearCheck:
    """The same a scenario at a time, for a case on its typical days."""
    if not prepared.periods:
        return by_scenario(prepared, design, runner)
    checks = [by_scenario(own, plan, runner) for _, plan, own in _periods(runner, design, prepared)]
    return _summed(design, prepared, checks)


def _limits(prepared: Prepared) -> np.ndarray:
    """Tonnes a year: in each period, and last on average."""
    pathway = prepared.checked.case.pathway
    assert pathway
    budget = np.inf if pathway.carbon_budget is None else pathway.carbon_budget / pathway.length
    return np.array([*(float(own.inputs.carbon_cap) for _, own in prepared.periods), budget])


def _periods(runner: Runner, design: xr.Dataset, prepared: Prepared) -> Iterator[tuple[int, xr.Dataset, Prepared]]:
    """Of a carbon budget, each may emit what it does in the plan, and what the plan leaves."""
    spans = (
        list(zip(design.period.values.tolist(), design.period_end.values.tolist(), strict=True))
        if is_pathway(design)
        else []
    )
    if spans != (asked := [(period.year, period.end) for period, _ in prepared.periods]):
        made, has = (
            f"periods from {', '.join(str(y) for y, _ in each)} until {each[-1][1]}" if each else "no pathway"
            for each in (spans, asked)
        )
        message = f"the design was made with {made}, but this case has {has}; plan it anew with `ies run`"
        raise InputError(*prepared.checked.source.place([Fault(message, ("pathway",))]))
    *caps, budget = _limits(prepared)
    for (year, plan), (_, own), cap in zip(unpacked(design).items(), prepared.periods, caps, strict=True):
        runner.progress.step(f"the whole year, in {year}")
        most = min(cap, float(plan.emissions + budget - design.emissions) + 1e-6)
        yield year, plan, replace(own, inputs=with_arrays(own.inputs, carbon_cap=most))


def _summed(design: xr.Dataset, prepared: Prepared, checks: Sequence[YearCheck]) -> YearCheck:
    years, tonnes = (design.period_end - design.period).values, [each.emissions for each in checks]
    tonnes.append(float(np.average(tonnes, weights=years)))
    broken = sorted({name for each in checks for name in each.broken} - {CARBON_CAP})
    broken += [CARBON_CAP] * any(map(exceeds_cap, tonnes, _limits(prepared)))
    cost = float(np.average([each.cost for each in checks], weights=design.period_present_factor.values))
    days = pd.concat(
        dict(zip(design.period.values.tolist(), (each.days for each in checks), strict=True)), names=["period"]
    )
    return YearCheck(broken, cost, tonnes[-1], days.reset_index("period").reset_index(drop=True), tonnes=tonnes)


def _verification(
    runner: Runner, design: xr.Dataset, prepared: Prepared, years: dict[int, Verification], check: YearCheck
) -> Verification:
    case, limits, plans, periods = prepared.checked.case, _limits(prepared), {}, {}
    assert case.pathway
    for (year, own), cap in zip(years.items(), limits, strict=False):
        # Its share of the budget was no promise of its own.
        is_over = exceeds_cap(own.figures["emissions"], cap)
        broken = [name for name in own.figures["broken"] if name != CARBON_CAP] + [CARBON_CAP] * is_over
        status = status_of(broken, "optimal" if own.figures["status"] == "over_cap" else own.figures["status"])
        periods[str(year)] = own.figures | {
            "status": status,
            "broken": broken,
            "serves_all": not broken,
            "over_cap": is_over,
        }
        plans[year] = own.plan.assign_attrs(verify=as_json(periods[str(year)]), status=status)
    plan, each = with_totals(plans, case.pathway.spans, case.discount_rate), periods.values()
    predicted, lengths = float(design.total_cost), np.diff(case.pathway.spans).ravel()
    searches = {own["status"] for own in each} & {"unproven", "time_limit"}
    figures: dict[str, Any] = {
        **heading(prepared),
        "status": status_of(check.broken, min(searches, default="optimal")),
        "serves_all": not check.broken,
        "broken": list(check.broken),
        "total_cost": check.cost,
        "gap": max(own["gap"] for own in each),
        "predicted_cost": predicted,
        "cost_error": (check.cost - predicted) / abs(predicted) if predicted else np.nan,
        "present_value": float(plan.present_value),
        "emissions": check.emissions,
        "predicted_emissions": float(design.emissions),
        "total_emissions": float(plan.total_emissions),
        "over_cap": any(own["over_cap"] for own in each),
        "carbon_budget": case.pathway.carbon_budget,
        "over_budget": exceeds_cap(check.emissions, limits[-1]),
        "unserved_energy": float(np.average([own["unserved_energy"] for own in each], weights=lengths)),
        "changed_inputs": sorted({name for own in each for name in own["changed_inputs"]}),
        "periods": periods,
    }
    plan = plan.assign(gap=((), figures["gap"], {"units": "1"})).assign_attrs(
        verify=as_json(figures), status=figures["status"]
    )
    return Verification(
        runner.described(plan, prepared, None, status=min(searches, default="optimal")), check.days, figures
    )
