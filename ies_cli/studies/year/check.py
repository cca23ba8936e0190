"""How a design that was made on typical days fares on the year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.aggregation.days import whole_year
from ies_cli.inputs.alone import as_certain, own_caps, with_own_limits, without_outages
from ies_cli.inputs.prepare import WHOLE_YEAR, Prepared, fits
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
    tonnes: Sequence[float] = ()
    """For a pathway, what counts towards each of its limits on emissions."""

    @classmethod
    def of(cls, year: Verification) -> "YearCheck":
        return cls(year.figures["broken"], year.figures["total_cost"], year.figures["emissions"], year.days, year)


def can_be_checked(prepared: Prepared) -> bool:
    parts = [own for _, own in prepared.periods] or [prepared]
    return all(fits(each.checked, 365 / len(each.year.scenarios) / CHECKABLE) for each in parts)


def by_scenario(prepared: Prepared, design: xr.Dataset, runner: Runner) -> YearCheck:
    """One scenario at a time, so that memory does not grow with their number."""
    inputs = without_outages(prepared, days := whole_year(prepared.year.calendar))
    inputs = inputs.assign(carbon_cap=prepared.inputs.carbon_cap)
    names, probability, cap = inputs.scenario.values, inputs.probability.values, float(inputs.carbon_cap)
    checks = []
    for index, own_cap in enumerate(own_caps(design, inputs)):
        runner.progress.step("the whole year" + f", scenario {index + 1} of {len(names)}" * (len(names) > 1))
        one = as_certain(with_own_limits(inputs.isel(scenario=[index]), design), prepared, own_cap)
        year = verified(runner, design, replace(prepared, days=days, inputs=one, choice=WHOLE_YEAR))
        checks.append(replace(YearCheck.of(year), verification=None))
    costs, tonnes = np.array([[each.cost, each.emissions] for each in checks]).T
    cost = float(probability @ costs) + (premium(costs, inputs) if "risk_weight" in inputs else 0)
    broken = sorted({name for each in checks for name in each.broken} - {CARBON_CAP})
    broken += [CARBON_CAP] * exceeds_cap(float(probability @ tonnes), cap)
    return YearCheck(broken, cost, float(probability @ tonnes), pd.concat([each.days for each in checks]))
