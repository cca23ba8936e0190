"""How near a plan comes to each constraint."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.formatting import number
from ies_cli.results.promises import CONSTRAINTS, NEGLIGIBLE

PROMISES = {CONSTRAINTS: "a constraint is broken"}
TOLERANCE = 1e-5
MOST_REMARKS = 12


def shortfalls(plan: xr.Dataset) -> dict[str, xr.DataArray]:
    return {CONSTRAINTS: plan.constraint_excess.where(plan.constraint_excess > NEGLIGIBLE, 0)}


def slack_of(plan: xr.Dataset) -> np.ndarray:
    """The distance to the nearer limit, and below 0 beyond it."""
    value = plan.constraint_value.values
    slack = np.minimum(value - plan.constraint_min.values, plan.constraint_max.values - value)
    return np.where(abs(slack) <= NEGLIGIBLE + TOLERANCE / 10 * abs(value), 0, slack)


def figures(plan: xr.Dataset) -> dict[str, Any]:
    (value, low, high), slack = (plan[f"constraint_{key}"].values for key in ("value", "min", "max")), slack_of(plan)
    price = plan.constraint_price.values if "constraint_price" in plan else np.full(len(value), np.nan)
    columns = {"value": value, "min": low, "max": high, "slack": slack, "shadow_price": np.where(slack > 0, 0, price)}
    found = {
        name: {key: float(each[at]) if np.isfinite(each[at]) else None for key, each in columns.items()}
        for at, name in enumerate(plan.constraint.values.tolist())
    }
    return {CONSTRAINTS: found}


figures_on_the_year = figures


def remarks(figures: Mapping[str, Any]) -> Iterator[str]:
    tightest = sorted(figures.get(CONSTRAINTS, {}).items(), key=lambda pair: np.sign(pair[1]["slack"]))
    for name, each in tightest[:MOST_REMARKS]:
        end = min(
            (key for key in ("min", "max") if each[key] is not None), key=lambda key: abs(each[key] - each["value"])
        )
        limit = f"its {end} of {number(each[end])}"
        state = f"comes to {number(each['value'])}, {'within' if each['slack'] > 0 else 'beyond'} {limit}"
        worth = f"; one unit more room would save {number(price)} a year" if (price := each["shadow_price"]) else ""
        yield f"Constraint {name} {state if each['slack'] else f'is at {limit}'}{worth}"
    if len(tightest) > MOST_REMARKS:
        yield f"and {len(tightest) - MOST_REMARKS} more constraints"
