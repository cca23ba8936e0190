"""What is kept of each year's plans."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from ies_cli.inputs.arrays import hours_a_year
from ies_cli.model.build import Model
from ies_cli.names import Key, labels_for
from ies_cli.results.summary import as_json

UNSERVED: Key = ("unserved_energy",)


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
