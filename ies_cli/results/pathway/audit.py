"""A second opinion on a pathway, from its list of purchases. Each period's plan has had its own.

What stands in each period, and the present value, are worked out again year by year, with no code of the model's.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.case.periods.period import Period
from ies_cli.components.sizing.inputs import assets_of
from ies_cli.errors import AuditError
from ies_cli.inputs.arrays import BEFORE

ABSOLUTE, RELATIVE = 1e-3, 1e-6


def audit_pathway(pathway: xr.Dataset, periods: Sequence[Period], objective: float) -> None:
    if found := list(violations(pathway, periods, objective)):
        raise AuditError("the pathway failed its audit and was not written; please report this:\n" + "\n".join(found))


def violations(pathway: xr.Dataset, periods: Sequence[Period], objective: float) -> Iterator[str]:
    """`objective` is the equal yearly payment that the solver has found."""
    names = [str(name) for name in pathway.data_vars if str(name).startswith("purchase_")]
    bought = pd.DataFrame({name.removeprefix("purchase_"): pathway[name].values for name in names})
    rate, present, tonnes, of_one = periods[0].case.discount_rate, 0.0, 0.0, 0.0
    for number, period in enumerate(periods):
        plan = pathway.isel(period=number)
        alive = bought[
            (bought.period <= period.year) & (bought.stays | ~(bought.period + bought.lifetime <= period.year))
        ]
        yield from _capacities(plan, period, alive)
        yield from _what_stays(pathway, number)
        annuities = sum(_annuity(row, rate) for row in alive.itertuples())
        costs = plan.period_cost_by_part.to_series().fillna(0)
        if _differ(paid := costs[["capital", "retrofit"]].sum(), annuities):
            yield f"in {period.year} the annuities are {paid:.8g}, but the purchases come to {annuities:.8g}"
        embodied = sum(_embodied(row, periods) for row in alive.itertuples() if row.period < period.year)
        if _differ(carried := float(np.nansum(plan.variables.get("earlier_embodied", 0))), embodied):
            yield f"in {period.year} earlier plant embodies {carried:.8g} t, but the purchases come to {embodied:.8g}"
        for year in range(period.year, period.end):
            discount = (1 + rate) ** -(year + 1 - periods[0].year)
            present += (costs.drop(["capital", "retrofit"]).sum() + annuities) * discount
            tonnes, of_one = tonnes + float(plan.period_emissions), of_one + discount
    figures = {"present_value": present, "total_cost": present / of_one, "total_emissions": tonnes}
    for name, found in figures.items():
        if _differ(float(pathway[name]), found):
            yield f"{name} is {float(pathway[name]):.8g}, but the years come to {found:.8g}"
    if _differ(objective, present / of_one):
        yield f"the solver's cost is {objective:.8g}, but the years come to {present / of_one:.8g}"
    if tonnes > float(pathway.carbon_budget) and _differ(tonnes, float(pathway.carbon_budget)):
        yield f"the emissions of {tonnes:.8g} t are above the carbon_budget"


def _differ(first: float, second: float) -> bool:
    return not abs(first - second) <= ABSOLUTE + RELATIVE * max(abs(first), abs(second))


def _capacities(plan: xr.Dataset, period: Period, alive: pd.DataFrame) -> Iterator[str]:
    if "asset" not in plan.dims:
        return
    families, standing = period.families, defaultdict[tuple[str, str], float](float)
    for name, node, size in zip(
        *(plan[f"asset_{key}"].values.tolist() for key in ("name", "node", "capacity")), strict=True
    ):
        standing[families.get(name, name), node] += np.nan_to_num(size)
    new = alive.groupby(["name", "place"])["size"].sum()
    for (name, node), part in assets_of(period.case).items():
        size, where = part.capacity, f"in {period.year} {name}{f' at {node}' * bool(node)}"
        living = size.existing * (period.year < (size.retires or np.inf)) + new.get((name, node), 0)
        if _differ(found := standing[name, node], living):
            yield f"{where} has a capacity of {found:.8g}, but {living:.8g} is living"
        if _differ(found, np.clip(found, size.min, size.max)):
            yield f"{where} is outside its min and max, with all its vintages"


def _what_stays(pathway: xr.Dataset, number: int) -> Iterator[str]:
    for name in (str(name) for name in pathway.data_vars if str(name).endswith(BEFORE) and name != "step_before"):
        own = pathway[name.removesuffix(BEFORE)].fillna(0).values
        if (abs(pathway[name].fillna(0).values[number] - (own[number - 1] if number else 0)) > 1e-4).any():
            yield f"in {pathway.period.values[number]} {name} is not what the period before left"


def _annuity(bought: Any, rate: float) -> float:
    if np.isnan(lifetime := bought.lifetime):
        return 0
    amount = bought.amount * (1 + bought.replacement_share * (1 + rate) ** -bought.replacement_year)
    return amount * (rate / (1 - (1 + rate) ** -lifetime) if rate > 1e-9 else 1 / lifetime)


def _embodied(bought: Any, periods: Sequence[Period]) -> float:
    case = next(period.case for period in periods if period.year == bought.period)
    part = case.technologies.get(bought.name) if bought.place else case.links.get(bought.name)
    return part.embodied_emissions * bought.size / (part.lifetime or 1) / 1000 if part else 0
