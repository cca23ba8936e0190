"""The figures and tables of a pathway."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import xarray as xr

from ies_cli.formatting import number
from ies_cli.results.pathway.stock import stock_table
from ies_cli.results.promises import exceeds_cap, promises
from ies_cli.results.summary import as_json, figures_of

DESIGN = ("capacity", "links", "retrofit", "networks")
OF_STRANDED = ("size", "kwh_a_year", "unpaid")


def period_table(pathway: xr.Dataset) -> pd.DataFrame:
    """Costs and emissions are for each year of a period, and the investment falls at its start."""
    names = {"end": "period_end", "investment": "period_investment", "total_cost": "period_cost"}
    names |= {"emissions": "period_emissions", "carbon_cap": "carbon_cap", "carbon_tax": "carbon_tax"}
    table = pd.DataFrame({"period": pathway.period.values} | {key: pathway[name].values for key, name in names.items()})
    table["present_value"] = (pathway.period_cost * pathway.period_present_factor).values
    costs = pathway.period_cost_by_part.fillna(0).to_pandas().add_prefix("cost.").reset_index(drop=True)
    return table.replace(float("inf"), float("nan")).join(costs)


def by_period(plans: Mapping[int, xr.Dataset], table_of: Callable[[xr.Dataset], Any]) -> pd.DataFrame | None:
    """A table of one plan, for each in turn. A flow that a period lacks is blank."""
    tables = {year: table for year, plan in plans.items() if (table := table_of(plan)) is not None}
    return pd.concat(tables, names=["period"]).reset_index("period").reset_index(drop=True) if tables else None


def with_figures(pathway: xr.Dataset, plans: Mapping[int, xr.Dataset]) -> xr.Dataset:
    """Those of summary.json that a plan without a pathway lacks. The design is what stands in the last period."""
    stock, periods = stock_table(pathway), {}
    for row, (year, plan) in zip(period_table(pathway).to_dict("records"), plans.items(), strict=True):
        own = stock[stock.period == year]
        figures = figures_of(plan.assign(bound=0.0, gap=0.0))
        periods[str(year)] = {
            **{key: value for key, value in row.items() if key != "period" and not str(key).startswith("cost.")},
            **{key: value for key, value in figures.items() if key not in ("status", "bound", "gap")},
            "capacity": _capacities(pathway.sel(period=year)),
            "built": _listed(own[own.built > 0], "built", "investment"),
            "retired": _listed(own[own.retired > 0], "retired"),
        }
    first_stranded = stock[stock.stranded].drop_duplicates(["name", "place"])
    first_stranded = first_stranded.assign(**{key: first_stranded[f"stranded_{key}"] for key in OF_STRANDED})
    figures = {
        **{name: float(pathway[name]) for name in ("present_value", "total_emissions", "carbon_budget")},
        **{key: value for key, value in periods[str(max(plans))].items() if key in DESIGN},
        "periods": periods,
        "stranded": _listed(first_stranded, "size", "period", "kwh_a_year", "unpaid"),
    }
    if networks := figures.get("networks"):
        each_period = [each.get("networks", {}) for each in periods.values()]
        invested = {name: sum(each.get(name, {}).get("investment", 0) for each in each_period) for name in networks}
        figures["networks"] = {name: own | {"investment": invested[name]} for name, own in networks.items()}
    return pathway.assign_attrs(pathway=as_json(figures))


def _capacities(period: xr.Dataset) -> dict[str, dict[str, float]]:
    if "capacity" not in period:
        return {}
    offered = set(zip(period.asset_node.values.tolist(), period.asset_name.values.tolist(), strict=True))
    capacity: dict[str, dict[str, float]] = {}
    for (node, name), size in period.capacity.transpose("node", "technology").to_series().items():
        if size or (node, name) in offered:
            capacity.setdefault(node, {})[name] = round(size, 6)
    return capacity


def _listed(rows: pd.DataFrame, size: str, *more: str) -> list[dict[str, Any]]:
    return rows[["name", "place", size, "unit", *more]].rename(columns={size: "size"}).round(6).to_dict("records")


def verdict(period: Mapping[str, Any], is_over_budget: bool) -> str:
    """How a period fares on its whole year."""
    said = [promises()[name] for name in period["broken"]]
    if is_over_budget and exceeds_cap(period["emissions"], period["predicted_emissions"]):
        said.append(f"emits {number(period['emissions'] - period['predicted_emissions'])} t a year more than planned")
    return "; ".join(said) or "holds"


def over_the_budget(figures: Mapping[str, Any]) -> str:
    budget = figures["carbon_budget"]
    return f"It misses the carbon budget of {number(budget)} t by {number(figures['total_emissions'] - budget)} t"
