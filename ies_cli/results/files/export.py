"""The model as an LP or MPS file that any solver reads."""

import errno
import re
from collections.abc import Mapping
from contextlib import chdir
from pathlib import Path
from typing import Any

import numpy as np
from xarray import DataArray

from ies_cli.errors import Fault, InputError
from ies_cli.model.build import Model
from ies_cli.model.ledger import ABSENT
from ies_cli.results.files.folder import staging_in
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import Problem


def write_model(model: Model, milp: Problem, path: Path) -> None:
    # Not every reader takes a constant in the objective.
    offset = milp.offset
    highs = Highs(milp.with_columns(1, cost=offset, lower=1, upper=1))
    highs.api.changeObjectiveOffset(0)
    lp = highs.api.getLp()
    columns = {name: variable.labels for name, variable in model.variables.items()}
    lp.col_names_ = [*_names(model, columns, milp.size, "one_way"), "constant"]
    lp.row_names_ = _names(model, model.rows, len(milp.row_lower), "rule")
    highs.api.passModel(lp)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with staging_in(path.parent.absolute()) as staging:
            staged = staging / f"model{path.suffix.lower()}"
            # HiGHS cannot open every path on Windows, and does not notice a failed write on any system.
            with chdir(staging):
                highs.api.writeModel(staged.name)
            if not _is_whole(staged):
                raise OSError(errno.EIO, "it broke off; is the disk full?")
            staged.replace(path)
    except OSError as error:
        raise InputError(Fault(f"could not be written: {error.strerror}", (), str(path))) from None


def _is_whole(file: Path) -> bool:
    with file.open("rb") as content:
        content.seek(max(file.stat().st_size - 20, 0))
        return content.read().replace(b"\r", b"").endswith((b"\nend\n", b"\nENDATA\n"))


def _names(model: Model, families: Mapping[str, DataArray], count: int, other: str) -> list[str]:
    """The family and the labels of each entry. Its number keeps it unique once odd characters are gone."""
    names = [f"{other}_{number}" for number in range(count)]
    indexes, peaks = model.inputs.indexes, model.rules_of_kind("peak")
    for family, labels in families.items():
        # The days of a month's peak are a selection, with repeats.
        named: Mapping[Any, Any] = {} if family in peaks and "day" in labels.dims else indexes
        axes = [named[dim] if len(named.get(dim, ())) == size else range(size) for dim, size in labels.sizes.items()]
        words = [[re.sub(r"[^A-Za-z0-9.]+", "_", str(label))[:24] for label in axis] for axis in axes]
        present = labels.values != ABSENT
        for position, number in zip(np.argwhere(present).tolist(), labels.values[present].tolist(), strict=True):
            at = ",".join(axis[index] for axis, index in zip(words, position, strict=True))
            names[number] = f"{family}({at})_{number}"
    return names
