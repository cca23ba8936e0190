"""How a design that was made on typical days fares on the year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.aggregation.days import whole_year
from ies_cli.inputs.arrays import with_arrays
from ies_cli.inputs.outages import with_outages
from ies_cli.inputs.prepare import WHOLE_YEAR, Prepared, build_inputs, fits
from ies_cli.model.risk import premium
from ies_cli.results.promises import CARBON_CAP, exceeds_cap
from ies_cli.studies.operation.verify import Verification, verified
from ies_cli.studies.runner import Runner

# The year of one scenario may be so many times as large as a year to plan on.
CHECKABLE = 4


@dataclass(frozen=True)
class YearCheck:
    broken: Sequence[str]
    cost: float
    emissions: float
    days: pd.DataFrame
    """What falls short, by day and scenario."""
    verification: Verification | None = None
    """Where the year was run in one piece."""

    @classmethod
    def of(cls, year: Verification) -> "YearCheck":
        return cls(year.figures["broken"], year.figures["total_cost"], year.figures["emissions"], year.days, year)


def can_be_checked(prepared: Prepared) -> bool:
    return fits(prepared.checked, 365 / len(prepared.year.scenarios) / CHECKABLE)


def by_scenario(prepared: Prepared, design: xr.Dataset, runner: Runner) -> YearCheck:
    """One scenario at a time, so that memory does not grow with their number.

    Each may emit what it does in the plan, and what the plan leaves of the carbon cap.
    """
    case, days = prepared.checked.case, whole_year(prepared.year.calendar)
    inputs = build_inputs(case.model_copy(update={"outages": {}}), prepared.year, days)
    names, probability, cap = inputs.scenario.values, inputs.probability.values, float(inputs.carbon_cap)
    caps = (design.scenario_emissions.reindex(scenario=names) + cap - design.emissions + 1e-6).fillna(np.inf).values
    checks = []
    for index in range(len(names)):
        runner.progress.step("the whole year" + f", scenario {index + 1} of {len(names)}" * (len(names) > 1))
        one = inputs.isel(scenario=[index]).drop_vars(["risk_weight", "risk_level"], errors="ignore")
        one = with_outages(with_arrays(one, probability=[1.0], carbon_cap=caps[index]), case)
        year = verified(runner, design, replace(prepared, days=days, inputs=one, choice=WHOLE_YEAR))
        checks.append(replace(YearCheck.of(year), verification=None))
    costs, tonnes = np.array([[each.cost, each.emissions] for each in checks]).T
    cost = float(probability @ costs) + (premium(costs, inputs) if "risk_weight" in inputs else 0)
    broken = sorted({name for each in checks for name in each.broken} - {CARBON_CAP})
    broken += [CARBON_CAP] * exceeds_cap(float(probability @ tonnes), cap)
    return YearCheck(broken, cost, float(probability @ tonnes), pd.concat([each.days for each in checks]))
