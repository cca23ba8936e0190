"""What is kept of the samples' plans, and what it says: their spread, and which inputs drive it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from ies_cli.inputs.arrays import hours_a_year
from ies_cli.model.build import Model
from ies_cli.names import Key, labels_for
from ies_cli.results.summary import as_json

PERCENTILES = (5, 25, 50, 75, 95)
OUTPUTS = ("total_cost", "emissions", "unserved_energy")
UNSERVED: Key = ("unserved_energy",)


def spread(values: pd.Series) -> dict[str, float]:
    mean, deviation = float(values.mean()), float(values.std())
    return {
        "mean": mean,
        "deviation": deviation,
        "cv": deviation / abs(mean) if mean else np.nan,
        "min": float(values.min()),
        **{f"p{percent}": float(values.quantile(percent / 100)) for percent in PERCENTILES},
        "max": float(values.max()),
    }


def influence(samples: pd.DataFrame, inputs: Sequence[str], output: str) -> list[dict[str, Any]]:
    """The inputs, by the share of the output's variance that each explains alone in an additive polynomial fit."""
    samples = samples.dropna(subset=output)
    degree = 3 if len(samples) >= 12 * len(inputs) else 1
    values = samples[output].to_numpy()
    if len(samples) <= len(inputs) + 1 or np.ptp(values) <= 1e-9 * np.abs(values).max():
        return []
    table = samples[list(inputs)]
    scores = ((table - table.mean()) / table.std().replace(0, 1)).to_numpy()
    powers = scores[:, :, None] ** np.arange(1, degree + 1)
    powers -= powers.mean(axis=0)
    fitted = np.linalg.lstsq(powers.reshape(len(values), -1), values - values.mean())[0].reshape(len(inputs), degree)
    shares = (powers * fitted).sum(axis=2).var(axis=0) / values.var()
    correlations = samples[[*inputs, output]].corr("spearman")[output]
    ranked = sorted(zip(inputs, shares.tolist(), strict=True), key=lambda pair: -pair[1])
    return [
        {"input": name, "share_of_variance": share, "rank_correlation": float(correlations[name])}
        for name, share in ranked
    ]


def statistics_of(samples: pd.DataFrame, inputs: Sequence[str]) -> dict[str, Any]:
    return {
        "samples": len(samples),
        "status": samples.status.value_counts().to_dict(),
        "broken": samples.broken.str.split().explode().value_counts().to_dict(),
        "largest_gap": float(samples.gap.max()),
        **{output: spread(samples[output]) for output in OUTPUTS},
        "influence": {output: influence(samples, inputs, output) for output in OUTPUTS},
    }


def energy_rows(model: Model) -> tuple[list[str], sparse.csr_array]:
    """kWh a year of each flow that is decided, named energy.NAME.KIND.CARRIER, as rows over the columns."""
    rows: dict[Key, np.ndarray] = {}
    hours = hours_a_year(model.inputs).variable
    for entry in model.ledger.flows:
        if entry.variable is None or entry.carrier is None:
            continue
        for owner in np.unique(entry.owner.values):
            for carrier in np.unique(entry.carrier.values):
                weight = abs(entry.coefficient) * hours * (entry.owner == owner) * (entry.carrier == carrier)
                if (row := model.vector([replace(entry, coefficient=weight)])[0]).any():
                    name = UNSERVED if entry.kind == "unserved" else ("energy", str(owner), entry.kind, str(carrier))
                    rows[name] = rows.get(name, 0) + row
    rows.setdefault(UNSERVED, np.zeros(model.base.size))
    return list(labels_for(rows).values()), sparse.csr_array(np.array(list(rows.values())))


def fronts_dataset(values: np.ndarray, names: list[str]) -> xr.Dataset:
    """`values` is year by point by figure."""
    coords = {"sample": np.arange(len(values)), "point": np.arange(values.shape[1]) + 1, "figure": names}
    return xr.Dataset(
        {"value": (tuple(coords), values, {"units": "money, tonnes or kWh a year"})},
        {dim: (dim, labels, {"units": "1"}) for dim, labels in coords.items()},
        {"front_statistics": as_json(_statistics(values, names).to_dict("records"))},
    )


def fronts_table(fronts: xr.Dataset) -> pd.DataFrame:
    index = pd.MultiIndex.from_product([fronts.indexes["sample"], fronts.indexes["point"]])
    return pd.DataFrame(fronts.value.values.reshape(len(index), -1), index, fronts.figure.values).reset_index()


def _statistics(values: np.ndarray, names: list[str]) -> pd.DataFrame:
    """Mean, deviation and CV over the years, at three points."""
    tables = []
    for label, point in (("cheapest", 0), ("middle", values.shape[1] // 2), ("cleanest", -1)):
        years = pd.DataFrame(values[:, point], columns=names)
        mean, deviation = years.mean(), years.std()
        table = pd.DataFrame({"point": label, "mean": mean, "deviation": deviation, "cv": deviation / mean.abs()})
        tables.append(table.rename_axis("figure").reset_index())
    return pd.concat(tables, ignore_index=True)
