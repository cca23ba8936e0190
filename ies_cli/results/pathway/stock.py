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
from ies_cli.results.tables import energy_table

# Plant is stranded once it gives less than this share of the most that it has, for its size.
STRANDED_BELOW = 0.1
GIVES = ("output", "discharge", "received")
PURCHASE = {"period": "yr", "until": "yr", "name": "1", "place": "1", "size": "kW, kWh or m", "amount": "$"}
PURCHASE |= {"lifetime": "yr", "stays": "1", "replacement_year": "yr", "replacement_share": "1"}
STOCK = {"size": "kW, kWh or m", "built": "kW, kWh or m", "retired": "kW, kWh or m", "investment": "$"}
STOCK |= {"output": "kWh/yr", "stranded": "1", "unpaid": "$"}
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
    outputs = [_outputs(period, plans[period.year]) for period in periods]
    for number, period in enumerate(periods):
        for key, size in _sizes(period, plans[period.year]):
            stock[key]["size"][number] += size
    assets = set(stock)
    for year, each in bought:
        own, size = stock[key := (each.name, each.place, each.unit)], each.size if each.unit else 1
        own["built"] += size * (years == year)
        own["investment"] += each.amount * (years == year)
        own["size"] += size * (years >= year) * (key not in assets)
        for number in np.flatnonzero((years >= year) & (years < year + (each.lifetime or 0))).tolist():
            left = year + (each.lifetime or 0) - years[number]
            own["unpaid"][number] += each.amount * annuity(rate, each.lifetime) / annuity(rate, left)
    for key, own in stock.items():
        own["retired"][1:] = (own["size"][:-1] + own["built"][1:] - own["size"][1:]).round(6).clip(min=0)
        own["output"] = np.array([each.get(key[:2], np.nan) if key in assets else np.nan for each in outputs])
        hours = np.divide(own["output"], own["size"], out=np.full(len(years), np.nan), where=own["size"] > 1e-6)
        # What is built for the rare peak or the outage is in reserve, and was never used more.
        best = np.fmax.accumulate(hours)
        own["stranded"] = (hours < STRANDED_BELOW * best) | ((hours < 1e-6) & (own["built"].cumsum() == 0))
    return {key: own for key, own in sorted(stock.items()) if own["size"].max() > 1e-7}


def _sizes(period: Period, plan: xr.Dataset) -> Iterator[tuple[Key, float]]:
    if "asset" in plan.dims:
        families, columns = period.families, (plan.asset_name, plan.asset_node, plan.asset_unit, installed(plan))
        for name, node, unit, size in zip(*(each.values.tolist() for each in columns), strict=True):
            yield (families.get(name, name), node, unit), size


def _outputs(period: Period, plan: xr.Dataset) -> dict[tuple[str, str], float]:
    """kWh a year by name and place. A link is at none."""
    families, outputs = period.families, defaultdict[tuple[str, str], float](float)
    for row in energy_table(plan).itertuples():
        if row.kind in GIVES:
            outputs[families.get(row.name, row.name), row.node * (row.kind != "received")] += row.kwh_a_year
    return outputs


def stock_table(pathway: xr.Dataset) -> pd.DataFrame:
    """A row for each period and each thing that stands in it, or has just retired."""
    arrays = pathway[[f"stock_{name}" for name in ("name", "place", "unit", *STOCK)]]
    table = arrays.to_dataframe(["period", "stock"]).rename(columns=lambda name: name.removeprefix("stock_"))
    table = table.reset_index("period").rename(columns={"output": "kwh_a_year"})
    return table[(table["size"] > 1e-7) | (table.retired > 0)].reset_index(drop=True)
