"""The figures of any saved result, each under a dotted name."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd
import xarray as xr

from ies_cli.names import Key, labels_for
from ies_cli.results.summary import figures_of
from ies_cli.results.tables import energy_table

# These tell how a result was reached or is worded, not what it is.
INCIDENTAL = {"bound", "gap", "gain_error", "note", "notes", "reason", "why_no_irr", "investments", "seconds"}
INCIDENTAL |= {"format", "name", "changed_inputs", "perfect_foresight_bound"}
# These say in other words what `status` and the sizes do.
INCIDENTAL |= {"broken", "days_with_vehicles_short", "keeps", "buys"}


def flattened(data: Any, *path: str) -> dict[str, Any]:
    leaves = dict(_leaves(data, path, True))
    return {label: leaves[key] for key, label in labels_for(leaves).items()}


def _leaves(data: Any, path: Key, skip: bool) -> Iterator[tuple[Key, Any]]:
    if not isinstance(data, dict):
        yield path, json.dumps(data, ensure_ascii=False) if isinstance(data, list | bool) else data
        return
    for key, value in data.items():
        if not (skip and key in INCIDENTAL):
            # Further down come names from the case, which may be anything.
            yield from _leaves(value, (*path, key), skip and key == "as_usual")


def kind_of(result: xr.Dataset) -> str:
    return "plan" if "flow" in result else "study"


def named_figures(result: xr.Dataset, dispatch: bool) -> dict[str, Any]:
    figures = {"currency": json.loads(result.attrs["case"]).get("currency")}
    if kind_of(result) == "study":
        for name, array in result.data_vars.items():
            if name not in INCIDENTAL:
                figures |= _entries(str(name), array)
        return figures
    figures |= flattened(figures_of(result))
    for name in ("business_case", "verify"):
        figures |= flattened(json.loads(result.attrs.get(name, "{}")), name)
    return figures | _dispatch(result) if dispatch else figures


def _entries(name: str, array: xr.DataArray) -> dict[str, Any]:
    if not array.ndim:
        return {name: array.item()}
    # The order of a study's axes is that of its command line, and means nothing.
    array = array.transpose(*sorted(map(str, array.dims)))
    labels = [[f"{dim}={_label(value)}" for value in array[dim].values.tolist()] for dim in array.dims]
    names = (f"{name}[{', '.join(at)}]" for at in pd.MultiIndex.from_product(labels))
    return dict(zip(names, array.values.ravel().tolist(), strict=True))


def _label(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _dispatch(plan: xr.Dataset) -> dict[str, Any]:
    figures: dict[str, Any] = {}
    table = energy_table(plan)
    paths = labels_for(map(tuple, table[["node", "name", "kind", "carrier"]].values))
    for channel, (path, kwh) in enumerate(zip(paths.values(), table.kwh_a_year, strict=True)):
        figures[f"energy.{path}"] = kwh
        figures |= _entries(f"flow.{path}", plan.flow.isel(channel=channel))
    return figures
