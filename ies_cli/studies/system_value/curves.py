"""From the optimum at each forced size to value curves, their error, and a ranking."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.inputs.arrays import in_currency
from ies_cli.results.points import column_arrays

GOOD_ENOUGH = {"within_1_percent": 0.01, "within_3_percent": 0.03}
QUARTILES = {"lowest": 0, "lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75, "highest": 1}
COLUMNS = (
    *("technology", "capacity", "total_cost", "system_value", "benefit", "technology_cost", "error"),
    *("value_low", "value_high", "emissions", "break_even_capex", "kind", "unit", "level", "status"),
)


def weighted_quantile(values: np.ndarray, weights: np.ndarray, share: float) -> float:
    """The least value whose cumulative probability reaches the share; midway to the next where it does so exactly."""
    order = np.argsort(values, kind="stable")
    reached = np.cumsum(weights[order]) / weights.sum()
    ends = np.searchsorted(reached, [share - 1e-9, share + 1e-9]).clip(max=len(values) - 1)
    return float(values[order][ends].mean())


def _probabilities(inputs: xr.Dataset) -> pd.Series:
    probability = inputs.probability.to_series()
    return probability[probability > 0]


def with_values(
    points: pd.DataFrame, by_scenario: pd.DataFrame, inputs: xr.Dataset
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The first point of each curve is its benchmark. `open` is how far a point may lie above its own optimum."""
    figures = ["total_cost", "emissions", "objective", "open", "technology_cost", "per_capex"]
    points = points.reindex(columns=list(dict.fromkeys([*points.columns, *figures])))
    first = points.index.to_series().groupby([points.kind, points.technology]).transform("first")
    benchmark, is_benchmark = points.loc[first].set_index(points.index), first == points.index
    value = benchmark.objective - points.objective
    below, above = (
        spare.where(~is_benchmark | value.isna(), 0).where(value.notna())
        for spare in (benchmark["open"], points["open"])
    )
    table = points.assign(
        system_value=value,
        benefit=value + points.technology_cost,
        error=np.maximum(below, above),
        value_low=value - below,
        value_high=value + above,
        status=points.status.mask(is_benchmark & (points.status == "infeasible"), "indispensable"),
    )
    table["break_even_capex"] = table.benefit / table.per_capex.where(table.per_capex > 0)
    table = table[list(COLUMNS)]

    probability = _probabilities(inputs)
    by_scenario = by_scenario.reindex(index=points.index, columns=probability.index)
    values = by_scenario.loc[first].set_index(points.index) - by_scenario
    for name, share in QUARTILES.items() if len(probability) > 1 else ():
        table[name] = [weighted_quantile(row, probability.to_numpy(), share) for row in values.to_numpy()]
    return table, values


def _good_enough(curve: pd.DataFrame, share: float) -> list[float]:
    """The sizes around the best whose value is within the share of the best, by straight lines between points."""
    sizes, values = curve.capacity.to_numpy(), curve.system_value.to_numpy()
    best = int(values.argmax())
    floor = values[best] * (1 - share)
    ends = []
    for step in (-1, 1):
        at = best
        while 0 <= at + step < len(values) and values[at + step] >= floor:
            at += step
        beyond = at + step if 0 <= at + step < len(values) else at
        ends.append(float(np.interp(floor, values[[beyond, at]], sizes[[beyond, at]])))
    return ends


def ranking_of(table: pd.DataFrame, scenario_values: pd.DataFrame, inputs: xr.Dataset) -> list[dict[str, Any]]:
    probability = _probabilities(inputs)
    ranking = []
    for (kind, name), whole in table.groupby(["kind", "technology"], sort=False):
        entry: dict[str, Any] = {"technology": name, "kind": kind, "unit": whole.unit.iloc[0]}
        curve = whole.dropna(subset="system_value")
        if curve.empty:
            indispensable = whole.status.iloc[0] == "indispensable"
            ranking.append(entry | {"verdict": "indispensable" if indispensable else "unknown", "system_value": np.nan})
            continue
        # On a tie, the smallest size.
        best = curve[curve.system_value >= curve.system_value.max() - 1e-9 * curve.total_cost.abs().max()].iloc[0]
        pays = best.name != curve.index[0]
        entry["verdict"] = "pays" if pays else "left out"
        entry |= {name: float(best[name]) for name in ("system_value", "error")}
        entry |= {"level": best.level} if kind == "retrofit" else {"capacity": float(best.capacity)}
        if pays and kind != "retrofit":
            entry |= {label: _good_enough(curve, share) for label, share in GOOD_ENOUGH.items()}
        if not pays:
            entry["break_even_capex"] = float(curve.break_even_capex.max())
            entry["break_even_share"] = float((curve.benefit / curve.technology_cost)[curve.technology_cost > 0].max())
        if pays and len(probability) > 1:
            values = scenario_values.loc[best.name].sort_values(kind="stable")
            entry |= {label: float(best[label]) for label in QUARTILES}
            columns = {"system_value": values, "cumulative_probability": probability[values.index].cumsum()}
            entry["distribution"] = pd.DataFrame(columns).rename_axis("scenario").reset_index().to_dict("records")
        ranking.append(entry)
    return sorted(
        ranking, key=lambda entry: (entry["verdict"] != "indispensable", -np.nan_to_num(entry["system_value"]))
    )


def curves_dataset(table: pd.DataFrame, scenario_values: pd.DataFrame, inputs: xr.Dataset, metric: str) -> xr.Dataset:
    worth = in_currency(inputs, "$/yr") if metric == "cost" else "t/yr"
    units = dict.fromkeys(table.select_dtypes(float), worth) | {"emissions": "t/yr", "capacity": "kW or kWh"}
    units |= {"total_cost": in_currency(inputs, "$/yr"), "break_even_capex": in_currency(inputs, "$ per kW or kWh")}
    arrays: dict[str, Any] = column_arrays(table, "point", lambda name: units.get(name, "1"))
    probability = _probabilities(inputs)
    return xr.Dataset(arrays, {"scenario": probability.index.tolist()}).assign(
        scenario_value=(("point", "scenario"), scenario_values.to_numpy(float), {"units": worth}),
        probability=("scenario", probability.to_numpy(), {"units": "1"}),
    )
