"""The figures of two saved results, each under a dotted name, and where they differ."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import isfinite
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from ies_cli.errors import Fault, InputError, did_you_mean
from ies_cli.names import Key, is_case_file, labels_for
from ies_cli.results.economics.business_case import APPRAISAL
from ies_cli.results.files.folder import open_result, own_files
from ies_cli.results.pathway.packing import is_pathway, unpacked
from ies_cli.results.summary import figures_of
from ies_cli.results.tables import energy_table

# These tell how a result was reached or is worded, not what it is.
INCIDENTAL = {"bound", "gap", "gain_error", "note", "notes", "reason", "why_no_irr", "investments", "seconds"}
INCIDENTAL |= {"format", "name", "changed_inputs", "perfect_foresight_bound"}
# These say in other words what `status` and the sizes do.
INCIDENTAL |= {"broken", "days_with_vehicles_short", "keeps", "buys"}
# These follow from the costs and the terms.
INCIDENTAL |= {"life_cycle_cost", "present_values"}


@dataclass(frozen=True)
class Tolerances:
    relative: float
    absolute: float
    by_figure: Mapping[str, float] = field(default_factory=dict)
    """Relative, by pattern. The last that matches wins."""
    ignored: Sequence[str] = ()


@dataclass(frozen=True)
class Difference:
    file: str
    figure: str
    a: Any
    b: Any
    change: float | None = None
    """b less a, for numbers."""
    relative: float | None = None
    """The change as a share of the larger of the two."""


@dataclass(frozen=True)
class Comparison:
    compared: int
    differences: list[Difference]
    case_changes: dict[str, tuple[Any, Any]]
    """Keys and input files that differ. They explain differences, and are none themselves."""


def compare(first: Path, second: Path, tolerances: Tolerances, dispatch: bool) -> Comparison:
    ours, theirs = _paired(first, second)
    differences = [
        Difference(name, "file", "there" if name in ours else None, "there" if name in theirs else None)
        for name in sorted(ours.keys() ^ theirs.keys())
        if "file" not in tolerances.ignored
    ]
    names, compared = {"file"}, len(differences)
    case_changes: dict[str, tuple[Any, Any]] = {}
    ignored = [_matcher(pattern) for pattern in tolerances.ignored]
    limits = [(_matcher(pattern), limit) for pattern, limit in reversed(list(tolerances.by_figure.items()))]
    for file in sorted(ours.keys() & theirs.keys()):
        results = [open_result(side[file]) for side in (ours, theirs)]
        _check_alike(results, ours[file], theirs[file])
        a, b = (named_figures(result, dispatch) for result in results)
        names |= a.keys() | b.keys()
        for name in a | b:
            if not any(pattern.match(name) for pattern in ignored):
                compared += 1
                relative = next((limit for pattern, limit in limits if pattern.match(name)), tolerances.relative)
                if _differ(a.get(name), b.get(name), relative, tolerances.absolute, name in a and name in b):
                    differences.append(_difference(file, name, a.get(name), b.get(name)))
        case_changes = _case_changes(*results) | case_changes
    _check_patterns(tolerances, names)
    return Comparison(compared, differences, case_changes)


def _paired(first: Path, second: Path) -> tuple[dict[str, Path], dict[str, Path]]:
    """The NetCDF files of each side, under names by which they are matched."""
    ours, theirs = _files(first), _files(second)
    if len(ours) == len(theirs) == 1 and not (first.is_dir() and second.is_dir()):
        return ours, dict(zip(ours, theirs.values(), strict=True))
    if first.is_dir() != second.is_dir():
        file, folder = (theirs, ours) if first.is_dir() else (ours, theirs)
        name = next((name for name in (*file, "results.nc") if name in folder), None)
        if name:
            pair = {name: folder[name]}, {name: next(iter(file.values()))}
            return pair if first.is_dir() else pair[::-1]
    if not ours.keys() & theirs.keys():
        message = f"holds {', '.join(theirs)}, but {first} holds {', '.join(ours)}; compare results of one command"
        raise InputError(Fault(message, (), str(second)))
    return ours, theirs


def _files(path: Path) -> dict[str, Path]:
    if not path.is_dir():
        if not path.exists():
            raise InputError(Fault("no such result; give a result folder or one of its .nc files", (), str(path)))
        return {path.name: path}
    own = own_files(path)
    files = {file.name: file for file in sorted(path.glob("*.nc")) if file.name in own or not own}
    if not files:
        raise InputError(Fault("holds no .nc file; give a folder that ies has written results to", (), str(path)))
    return files


def _check_alike(results: Sequence[xr.Dataset], first: Path, second: Path) -> None:
    ours, theirs = map(kind_of, results)
    if ours != theirs:
        message = f"holds a {theirs}, but {first} holds a {ours}; compare results of one command"
        raise InputError(Fault(message, (), str(second)))


def _matcher(pattern: str) -> re.Pattern[str]:
    """A pattern names a figure and all below it, with * for any text."""
    return re.compile(".*".join(map(re.escape, pattern.split("*"))) + r"($|[.\[])")


def _check_patterns(tolerances: Tolerances, names: set[str]) -> None:
    faults = []
    for option, patterns in (("--tolerance", tolerances.by_figure), ("--ignore", tolerances.ignored)):
        for pattern in patterns:
            if not any(map(_matcher(pattern).match, names)):
                known = {name.partition("[")[0] if "." in pattern else re.split(r"[.\[]", name)[0] for name in names}
                faults.append(Fault(f"{pattern} matches no figure; {did_you_mean(pattern, sorted(known))}", (), option))
    if faults:
        raise InputError(*faults)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and isfinite(value)


def _is_blank(value: Any) -> bool:
    return value is None or value == "" or value != value


def _differ(a: Any, b: Any, relative: float, absolute: float, both_have_it: bool) -> bool:
    if not both_have_it and (_is_number(a) or _is_number(b)):
        # Plant that is not on offer is the same as plant that is not built.
        a, b = a or 0, b or 0
    if _is_number(a) and _is_number(b):
        return abs(b - a) > max(relative * max(abs(a), abs(b)), absolute)
    return a != b and not (_is_blank(a) and _is_blank(b))


def _difference(file: str, name: str, a: Any, b: Any) -> Difference:
    if _is_number(a) and _is_number(b):
        return Difference(file, name, a, b, b - a, (b - a) / max(abs(a), abs(b)))
    return Difference(file, name, *(None if _is_blank(value) else value for value in (a, b)))


def _case_changes(first: xr.Dataset, second: xr.Dataset) -> dict[str, tuple[Any, Any]]:
    def keys(result: xr.Dataset) -> dict[str, Any]:
        hashes = json.loads(result.attrs.get("input_hashes", "{}"))
        files = {f"file {name}": digest[:8] for name, digest in hashes.items() if not is_case_file(name)}
        return flattened(json.loads(result.attrs["case"])) | files

    a, b = keys(first), keys(second)
    return {key: (a.get(key), b.get(key)) for key in a | b if a.get(key) != b.get(key)}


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
    return "pathway" if is_pathway(result) else "plan" if "flow" in result else "study"


def named_figures(result: xr.Dataset, dispatch: bool) -> dict[str, Any]:
    figures = {"currency": json.loads(result.attrs["case"]).get("currency")}
    if kind_of(result) == "study":
        for name, array in result.data_vars.items():
            if name not in INCIDENTAL and not (name in APPRAISAL and "total_cost" in result):
                figures |= _entries(str(name), array)
        return figures
    # A check of a pathway has its figures in its record alone.
    figures |= flattened(figures_of(result)) if "bound" in result else {}
    for name in ("business_case", "verify"):
        figures |= flattened(json.loads(result.attrs.get(name, "{}")), name)
    if dispatch and is_pathway(result):
        plans = unpacked(result).items()
        return figures | {
            f"periods.{year}.{name}": each for year, plan in plans for name, each in _dispatch(plan).items()
        }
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
