"""The model once more, as a linopy model whose variables and rules have their dimensions and labels.

An entry that does not exist, such as a boiler at a node where it is not offered, is a variable that is held at 0.
A masked one would make linopy drop every row that has it, without a word.
"""

from collections.abc import Iterator

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from linopy.csr import Grid
from scipy.sparse import csr_array
from xarray import DataArray

from ies_cli.components.sizing.inputs import CAPACITY
from ies_cli.model.builder import Builder
from ies_cli.model.ledger import ABSENT, as_vector


def labelled(b: Builder) -> tuple[linopy.Model, np.ndarray]:
    """Also gives the builder's column for each of its labels."""
    model, matrices, columns = linopy.Model(), b.model.matrices, [np.empty(0, int)]
    lower, upper, is_whole = (
        np.append(matrices.lb, 0),
        np.append(matrices.ub, 0),
        np.append(matrices.vtypes != "C", False),
    )
    for name, own in _variables(b):
        if (own != ABSENT).any():
            low, high = (own.copy(data=bound[own.values]) for bound in (lower, upper))
            model.add_variables(low, high, name=name, integer=bool(is_whole[own.values].any()))
            columns.append(own.values.ravel())
    column = np.concatenate(columns)
    label = np.zeros(b.columns, int)
    label[column[column != ABSENT]] = np.flatnonzero(column != ABSENT)

    matrix = csr_array(matrices.A) if b.rows else csr_array((0, 0))
    for name, rows in b.rows.items():
        if b.row_kinds[name] not in ("cut", "aid"):
            active = np.flatnonzero(rows.values != ABSENT)
            numbers = rows.values.ravel()[active]
            own_rows = matrix[numbers]
            entries = csr_array((own_rows.data, label[own_rows.indices], own_rows.indptr), (len(active), len(column)))
            grid = Grid.from_coords(_indexes(b, rows if rows.ndim else rows.expand_dims("row")))
            rule = linopy.CSRConstraint(
                entries,
                active,
                matrices.b[numbers],
                str(matrices.sense[numbers[0]]).replace("<", "<=").replace(">", ">="),
                grid,
                model,
            )
            model.add_constraints(rule, name=name, freeze=True)

    cost = objective_of(b)
    paid = np.union1d(np.flatnonzero(cost), [0])
    model.add_objective(
        linopy.LinearExpression(xr.Dataset({"coeffs": ("_term", cost[paid]), "vars": ("_term", label[paid])}), model)
    )
    return model, column


def objective_of(b: Builder) -> np.ndarray:
    tonnes = as_vector(b.ledger.emissions, b.columns)[0]
    return as_vector(b.ledger.costs, b.columns)[0] + float(b.inputs.carbon_tax) * b.ledger.carbon_weight * tonnes


def _indexes(b: Builder, array: DataArray) -> list[pd.Index]:
    return [
        b.names[dim]
        if len(b.names.get(dim, ())) == size
        else pd.RangeIndex(size, name=dim + "_entry" * (dim in b.names))
        for dim, size in zip(map(str, array.dims), array.shape, strict=True)
    ]


def _variables(b: Builder) -> Iterator[tuple[str, DataArray]]:
    """The sizes go by technology and node, and by link, as they do in a plan."""
    for name, variable in b.variables.items():
        if name != CAPACITY:
            yield name, DataArray(variable.labels.values, _indexes(b, variable.labels))
            continue
        names, nodes, columns = b.inputs.asset_name.values, b.inputs.asset_node.values, variable.labels.values
        placed = nodes != ""
        technologies = pd.Index(sorted(set(names[placed].tolist())), name="technology")
        sizes = np.full((len(technologies), len(b.names["node"])), ABSENT)
        sizes[technologies.get_indexer(names[placed]), b.names["node"].get_indexer(nodes[placed])] = columns[placed]
        yield "capacity", DataArray(sizes, [technologies, b.names["node"]])
        if b.has("link"):
            yield "link_capacity", DataArray(columns[b.inputs.link_asset.values], [b.names["link"]])
