"""Inputs for the constraints. One that holds at each node is there once for each. A `summand` has one name and node."""

from collections.abc import Iterator
from math import inf

import numpy as np
import xarray as xr

from ies_cli.case.schema import Case
from ies_cli.components.constraint.checks import named
from ies_cli.components.constraint.schema import SIZES, Constraint
from ies_cli.components.sizing.inputs import count_as_built
from ies_cli.inputs.arrays import Array, with_arrays
from ies_cli.inputs.table import Table
from ies_cli.names import Key, labels_for

ANY = ""
SUMMAND = ("kind", "name", "node", "carrier", "times")
ARRAYS = {
    **dict.fromkeys(("constraint_name", "constraint_on_sizes"), Array("constraint")),
    **dict.fromkeys(("constraint_min", "constraint_max"), Array("constraint", "as its terms")),
    **{f"summand_{key}": Array("summand") for key in ("constraint", *SUMMAND)},
}
Row = tuple[str, str, str, str, float]


def add_inputs(table: Table) -> None:
    case = table.case
    found: dict[Key, list[Row]] = {}
    for name, constraint in sorted(case.constraints.items()):
        for row in _summands(case, constraint):
            found.setdefault((name, row[2]) if constraint.each_node else (name,), []).append(row)
    if not (found := dict(sorted(found.items()))):
        return
    own = [case.constraints[key[0]] for key in found]
    table.coords["constraint"] = list(labels_for(found, " at ").values())
    table.put("constraint_name", [key[0] for key in found])
    table.put("constraint_on_sizes", [all(term.kind in SIZES for term in each.sum) for each in own])
    table.put("constraint_min", [-inf if each.min is None else float(each.min) for each in own])
    table.put("constraint_max", [inf if each.max is None else float(each.max) for each in own])
    rows = [(position, *row) for position, rows in enumerate(found.values()) for row in rows]
    for key, values in zip(("constraint", *SUMMAND), zip(*rows, strict=True), strict=True):
        table.put(f"summand_{key}", values)
    counted = {(name, node) for _, kind, name, node, *_ in rows if kind == "built"}
    count_as_built(table, [at for key, at in table.assets.items() if {key, (key[0], ANY)} & counted])


def _summands(case: Case, constraint: Constraint) -> Iterator[Row]:
    for term in constraint.sum:
        for name, nodes in sorted(named(case, term).items()):
            own = sorted((nodes or set()).intersection(term.at or nodes or ()))
            owner, carrier = (ANY, name) if term.kind == "demand" else (name, term.carrier or ANY)
            for node in own if term.at or constraint.each_node else [ANY]:
                yield term.kind, owner, node, carrier, float(term.times)


def own_limits(one: xr.Dataset, plan: xr.Dataset) -> xr.Dataset:
    """A scenario by itself may come to what it does in the plan, and what the plan leaves of each limit."""
    if "constraint_by_scenario" not in plan:
        return one
    own = plan.constraint_by_scenario.reindex(scenario=one.scenario.values).isel(scenario=0, drop=True)
    above, rounding = own - plan.constraint_value, 1e-6 + 1e-9 * abs(plan.constraint_value)
    return with_arrays(
        one,
        constraint_min=(one.constraint_min + above - rounding).fillna(-np.inf),
        constraint_max=(one.constraint_max + above + rounding).fillna(np.inf),
    )
