"""A case and its days as one dataset: all that the model, the audit and the report read.

An array has the dimensions scenario, day and hour only where it varies along them. A section that the case does not
use has no dimension and no arrays.
"""

import numpy as np
import xarray as xr

from ies_cli.aggregation.days import Days
from ies_cli.case.carriers import Carrier
from ies_cli.case.schema import Case
from ies_cli.components import registry
from ies_cli.inputs.outages import with_outages
from ies_cli.inputs.table import Table
from ies_cli.profiles.year import Year


def build_inputs(case: Case, year: Year, days: Days) -> xr.Dataset:
    table = Table(case, year, days)
    _add_time(table)
    rules = [case.carriers.get(name, Carrier()) for name in table.carriers]
    table.put("vent", [each.vent for each in rules])
    efficiencies = [table.values(("carriers", name, "distribution_efficiency"), 1) for name in table.carriers]
    table.put_series("distribution_efficiency", efficiencies)
    for add_inputs in registry.hooks("inputs.add_inputs"):
        add_inputs(table)
    return with_outages(xr.Dataset(table.variables, table.coords), case)


def _add_time(table: Table) -> None:
    case, calendar, days = table.case, table.year.calendar, table.days
    table.coords |= {
        "scenario": [scenario.name for scenario in table.year.scenarios],
        "day": days.names,
        "hour": ("hour", np.arange(calendar.shape[1]) * float(calendar.step_hours), {"units": "h"}),
        "month": ("month", np.arange(1, 13), {"units": "1"}),
    }
    table.put("probability", np.array([scenario.probability for scenario in table.year.scenarios], float))
    table.put("day_weight", days.weights)
    table.put("step_hours", float(calendar.step_hours))
    table.put("in_order", days.in_order)
    in_month = np.full((len(days.names), 12), days.stands_in is None)
    if days.stands_in is not None:
        in_month[days.stands_in, calendar.dates.month - 1] = True
        table.coords["date"] = list(calendar.dates.strftime("%Y-%m-%d"))
        table.put("stands_in", days.stands_in)
    table.put("in_month", in_month)
    if (risk := case.uncertainty.risk) and risk.weight and len(table.year.scenarios) > 1:
        table.put("risk_weight", float(risk.weight))
        table.put("risk_level", float(risk.level))
    table.put("carbon_tax", float(case.carbon_tax))
    table.put("carbon_cap", np.inf if case.carbon_cap is None else float(case.carbon_cap))
