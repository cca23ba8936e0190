"""What is kept of the samples' plans, and what it says: their spread, and which inputs drive it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from ies_cli.case.schema import Case
from ies_cli.inputs.arrays import hours_a_year
from ies_cli.inputs.finance import BILLED
from ies_cli.model.build import Model
from ies_cli.model.ledger import Entry
from ies_cli.names import Key, labels_for
from ies_cli.results.economics.cash_flow import BILL, OUTPUT, stream_of
from ies_cli.results.summary import as_json
from ies_cli.studies.business.kept import SHORT, must_be_served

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


def _energies(model: Model, flows: Iterable[Entry]) -> Iterator[tuple[Key, Entry]]:
    """Each flow that has a variable, by owner and carrier and in kWh a year."""
    hours = hours_a_year(model.inputs).variable
    for entry in flows:
        if entry.variable is not None and entry.carrier is not None:
            for owner, carrier in product(np.unique(entry.owner.values), np.unique(entry.carrier.values)):
                weight = abs(entry.coefficient) * hours * (entry.owner == owner) * (entry.carrier == carrier)
                name = UNSERVED if entry.kind == "unserved" else ("energy", str(owner), entry.kind, str(carrier))
                yield name, replace(entry, coefficient=weight)


def energy_rows(model: Model) -> tuple[dict[Key, str], sparse.csr_array]:
    """Those flows as rows over the columns, labelled energy.NAME.KIND.CARRIER."""
    rows: dict[Key, np.ndarray] = {}
    for name, entry in _energies(model, model.ledger.flows):
        if (row := model.vector([entry])[0]).any():
            rows[name] = rows.get(name, 0) + row
    rows.setdefault(UNSERVED, np.zeros(model.base.size))
    return labels_for(rows), sparse.csr_array(np.array(list(rows.values())))


def energy_by_design(model: Model, design: np.ndarray) -> dict[Key, np.ndarray]:
    """By step, the flows that the design alone decides, such as what a retrofit saves. They follow the series."""
    steps, found = {dim: model.inputs.sizes[dim] for dim in ("day", "hour")}, dict[Key, np.ndarray]()
    flows = (each for each in model.ledger.flows if each.variable is not None and "hour" not in each.variable.dims)
    for name, entry in _energies(model, flows):
        kwh = entry.value(np.append(design, 0)).variable
        found[name] = found.get(name, 0) + kwh.sum(set(kwh.dims) - set(steps)).set_dims(steps).values.ravel()
    return found


def streams_of(case: Case) -> list[str]:
    """Those that the cash flow needs of each sample, besides its emissions."""
    bills, outputs = (BILL + name for name in sorted(case.tariffs)), sorted(case.business_case.incentives)
    return [
        *bills,
        "upkeep",
        "other",
        *(OUTPUT + name for name in outputs),
        *(SHORT + name for name in must_be_served(case)),
    ]


def running_rows(model: Model, streams: Sequence[str]) -> np.ndarray:
    """Each over the columns, with its constant last."""
    entries: dict[str | None, list[Entry]] = defaultdict(list)
    for entry in model.ledger.costs:
        if entry.kind not in BILLED:
            entries[stream_of(entry.kind, "")].append(entry)
        for owner in np.unique(entry.owner.values).tolist() if entry.kind in BILLED else ():
            entries[BILL + owner].append(replace(entry, coefficient=entry.coefficient * (entry.owner == owner)))
    if any(stream.startswith(OUTPUT) for stream in streams):
        for key, entry in _energies(model, (each for each in model.ledger.flows if each.kind == "output")):
            entries[OUTPUT + key[1]].append(entry)
    for entry in (each for each in model.ledger.flows if each.kind == "unserved" and each.carrier is not None):
        kwh = entry.coefficient * hours_a_year(model.inputs).variable
        for carrier in model.inputs.carrier.values.tolist():
            entries[SHORT + carrier].append(replace(entry, coefficient=kwh * (entry.carrier == carrier)))
    return np.array([np.append(*model.vector(entries[stream])) for stream in streams])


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
