"""What a pathway buys, and what stands in each period. Vintages count under the name of their technology.

A `purchase` is one investment, and a `stock` all of one name at one place: plant, a link, a network or a retrofit.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.case.pathway import serves
from ies_cli.case.periods.period import Period
from ies_cli.components.sizing.results import installed
from ies_cli.inputs.arrays import in_currency
from ies_cli.inputs.table import annuity
from ies_cli.results.economics.investments import Investment, investments_of
from ies_cli.results.pathway.stranded import Vintage, stranded_of
from ies_cli.results.tables import energy_table

GIVES = ("output", "discharge", "received")
PURCHASE = {"period": "yr", "until": "yr", "name": "1", "place": "1", "size": "kW, kWh or m", "amount": "$"}
PURCHASE |= {"lifetime": "yr", "stays": "1", "replacement_year": "yr", "replacement_share": "1"}
STOCK = {"size": "kW, kWh or m", "built": "kW, kWh or m", "retired": "kW, kWh or m", "investment": "$"}
STOCK |= {"output": "kWh/yr", "stranded": "1", "unpaid": "$"}
STRANDED = {"stranded_size": "kW or kWh", "stranded_output": "kWh/yr", "stranded_unpaid": "$"}
STOCK |= STRANDED
Key = tuple[str, str, str]
"""Name, place and unit."""


def serves_until(each: Investment, built: int, spans: Sequence[tuple[int, int]]) -> int:
    """The end of the last period that it serves."""
    return max(end for year, end in spans if serves(built, None if each.stays else each.lifetime, year))


def stock_arrays(periods: Sequence[Period], plans: dict[int, xr.Dataset]) -> dict[str, xr.Variable]:
    spans, first = [(each.year, each.end) for each in periods], plans[periods[0].year]
    bought = [(p.year, each) for p in periods for each in investments_of(plans[p.year], p.checked.case)]
    rows = [
        (
            *(year, serves_until(each, year, spans), each.name, each.place, each.size, each.amount),
            *(each.lifetime or np.nan, each.stays),
            *((each.replacement.year, each.replacement.share) if each.replacement else (0.0, 0.0)),
        )
        for year, each in bought
    ]
    arrays: dict[str, tuple[Any, Any, str]] = {}
    for column, (name, unit) in enumerate(PURCHASE.items()):
        kind = {"period": int, "until": int, "name": str, "place": str, "stays": bool}.get(name, float)
        arrays[f"purchase_{name}"] = ("purchase", np.array([row[column] for row in rows], kind), unit)
    stock = _stock(periods, plans, bought)
    for column, name in enumerate(("name", "place", "unit")):
        arrays[f"stock_{name}"] = ("stock", np.array([key[column] for key in stock], str), "1")
    for name, unit in STOCK.items():
        values = np.array([own[name] for own in stock.values()], bool if name == "stranded" else float)
        arrays[f"stock_{name}"] = (("period", "stock"), values.reshape(-1, len(periods)).T, unit)
    arrays["period_investment"] = ("period", arrays["stock_investment"][1].sum(axis=1), "$")
    return {
        name: xr.Variable(dims, values, {"units": in_currency(first, unit)})
        for name, (dims, values, unit) in arrays.items()
    }


def _stock(
    periods: Sequence[Period], plans: dict[int, xr.Dataset], bought: list[tuple[int, Investment]]
) -> dict[Key, dict[str, np.ndarray]]:
    """A retrofit has the size 1."""
    years, rate = np.array([each.year for each in periods]), periods[0].case.discount_rate
    stock = defaultdict[Key, dict[str, np.ndarray]](lambda: {name: np.zeros(len(years)) for name in STOCK})
    vintages = defaultdict[Key, list[dict[str, Vintage]]](lambda: [{} for _ in years])
    for number, period in enumerate(periods):
        for key, name, vintage in _vintages(period, plans[period.year]):
            stock[key]["size"][number] += vintage.size
            vintages[key][number][name] = vintage
    assets = set(stock)
    for year, each in bought:
        own, size = stock[key := (each.name, each.place, each.unit)], each.size if each.unit else 1
        own["built"] += size * (years == year)
        own["investment"] += each.amount * (years == year)
        own["size"] += size * (years >= year) * (key not in assets)
        for number, period in enumerate(periods):
            if serves(year, None if each.stays else each.lifetime, period.year):
                own["unpaid"][number] += (unpaid := _unpaid(each, period.year - year, rate))
                if its := vintages[key][number].get(name := period.name_of(each.name, year)):
                    vintages[key][number][name] = its._replace(unpaid=its.unpaid + unpaid, was_there=False)
    for key, own in stock.items():
        own["retired"][1:] = (own["size"][:-1] + own["built"][1:] - own["size"][1:]).round(6).clip(min=0)
        own["output"] = np.array(
            [pd.Series([v.output for v in each.values()]).sum(min_count=1) for each in vintages[key]], float
        )
        idle = stranded_of(vintages[key], own["retired"].tolist())
        own["stranded"] = np.array([bool(each) for each in idle])
        for name in STRANDED:
            own[name] = np.array([sum(getattr(v, name.removeprefix("stranded_")) for v in each) for each in idle])
    return {key: own for key, own in sorted(stock.items()) if own["size"].max() > 1e-7}


def _unpaid(each: Investment, age: int, rate: float) -> float:
    """What stays is renewed at the end of each life."""
    life = each.lifetime
    return each.amount * annuity(rate, life) / annuity(rate, life - age % life) if life else 0


def _vintages(period: Period, plan: xr.Dataset) -> Iterator[tuple[Key, str, Vintage]]:
    if "asset" not in plan.dims:
        return
    outputs = defaultdict[tuple[str, str], float](float)
    for row in energy_table(plan).itertuples():
        if row.kind in GIVES:
            # A link is at no place.
            outputs[row.name, row.node * (row.kind != "received")] += row.kwh_a_year
    families, columns = period.families, (plan.asset_name, plan.asset_node, plan.asset_unit, installed(plan))
    for name, node, unit, size in zip(*(each.values.tolist() for each in columns), strict=True):
        yield (families.get(name, name), node, unit), name, Vintage(size, outputs.get((name, node), np.nan), 0, True)


def renewals(pathway: xr.Dataset) -> pd.Series:
    """By year, what is spent on renewing links, pipes and retrofits, and on their replacements."""
    spent, end = defaultdict[int, float](float), int(pathway.period_end[-1])
    names = ("period", "amount", "lifetime", "stays", "replacement_year", "replacement_share")
    for year, amount, life, stays, later, share in zip(*(pathway[f"purchase_{n}"].values for n in names), strict=True):
        for bought in np.arange(year, end, life) if stays and life > 0 else ():
            spent[int(bought)] += amount * (bought > year)
            spent[int(bought + later)] += amount * share
    return pd.Series(spent, dtype=float)


def stock_table(pathway: xr.Dataset) -> pd.DataFrame:
    """A row for each period and each thing that stands in it, or has just retired."""
    arrays = pathway[[f"stock_{name}" for name in ("name", "place", "unit", *STOCK)]]
    table = arrays.to_dataframe(["period", "stock"]).rename(columns=lambda name: name.removeprefix("stock_"))
    table = table.reset_index("period").rename(columns=lambda name: name.replace("output", "kwh_a_year"))
    return table[(table["size"] > 1e-7) | (table.retired > 0)].reset_index(drop=True)
