"""The life-cycle cost of a plan: each part of its cost as a present value over the years of the business case."""

from collections import defaultdict

import pandas as pd
import xarray as xr

from ies_cli.case.schema import Case
from ies_cli.inputs.arrays import in_currency
from ies_cli.inputs.finance import ANNUITIES
from ies_cli.results.economics.cash_flow import Capital, cash_flow, growth_of, running_of, stream_of
from ies_cli.results.summary import cost_items


def with_life_cycle_cost(plan: xr.Dataset, case: Case) -> xr.Dataset:
    """A part's present value holds its price rises. That of an annuity holds the replacements and residual value."""
    capital = Capital.of(plan, case)
    finance, values = capital.finance, defaultdict[str, float](float)
    for part, owner, cost in cost_items(plan):
        if (stream := stream_of(part, owner)) or part in ANNUITIES:
            values[part] += cost * float(growth_of(finance, stream or "") @ finance.discount)
    flows = {name: -float(flow @ finance.discount) for name, flow in cash_flow(capital, running_of(plan, case)).items()}
    added = {part: flows.get(part, 0) for part in ("incentives", "income_tax", "grants", "tax_credits")}
    if "depreciation" in flows:
        added["depreciation"] = -capital.support / finance.annuity - added["grants"] - added["tax_credits"]
    values |= {part: value for part, value in added.items() if value}
    money = {"units": in_currency(plan, "$")}
    by_part = xr.DataArray(
        pd.Series(values, pd.Index(list(values), str), float).values, dims="life_cycle_part", attrs=money
    )
    plan = plan.assign(part_present_value=by_part, life_cycle_cost=((), float(by_part.sum()), money))
    return plan.assign_coords(life_cycle_part=pd.Index(list(values), str).to_numpy(str))


def life_cycle_table(plan: xr.Dataset) -> pd.DataFrame:
    """Blank where a part counts only in the one sum or the other."""
    annual = plan.cost.to_series().loc[lambda cost: cost != 0]
    table = pd.concat({"cost_a_year": annual, "present_value": plan.part_present_value.to_series()}, axis=1)
    return table.rename_axis("part").reset_index()
