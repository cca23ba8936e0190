"""min <= the sum of times x quantity <= max, read from the ledger."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components.constraint.inputs import ANY, SUMMAND
from ies_cli.components.constraint.results import slack_of
from ies_cli.components.constraint.schema import ENERGIES
from ies_cli.components.sizing.inputs import CAPACITY
from ies_cli.errors import dotted
from ies_cli.inputs.arrays import hours_a_year, in_currency
from ies_cli.model.build import Model
from ies_cli.model.builder import Builder, Promise, RowKind
from ies_cli.model.ledger import Entry, as_vector

# For each kind of flow in the ledger: the term that it counts in, its sign, and whether that has to name its carrier.
FLOWS = {
    **dict.fromkeys(("output", "discharge", "received"), ("output", 1, False)),
    **dict.fromkeys(("input", "charge", "sent"), ("input", -1, False)),
    "byproduct": ("output", 1, True),
    "extra_input": ("input", -1, True),
    "import": ("import", 1, False),
    "export": ("export", -1, False),
    "demand": ("demand", -1, False),
}
SIDES: dict[str, tuple[Literal["<=", ">="], int]] = {"min": (">=", 1), "max": ("<=", -1)}
# A constraint gives way before demand does.
EXCESS_WEIGHT = 0.01


def add_rules(b: Builder) -> None:
    data = b.inputs
    excess = b.variable("constraint_excess", ~data.constraint_on_sizes & b.may_fail, "as its terms", follows=True)
    own = data.summand_constraint == b.position("constraint", b.name_of("constraint"))
    per_kwh = (abs(data.summand_times) * data.summand_kind.isin(ENERGIES) * own).max("summand")
    b.promises.append(
        Promise("constraints", "constraint_excess", EXCESS_WEIGHT / per_kwh.where(per_kwh > 0, 1), per_kwh >= 0)
    )
    for at, name in enumerate(data.constraint_name.values.tolist()):
        factors, constant = as_vector(_entries(b, at), b.columns)
        columns = np.flatnonzero(factors)
        summed = DataArray(factors[columns], dims="x"), DataArray(columns, dims="x")
        kind: RowKind = "design" if data.constraint_on_sizes.values[at] else "rule"
        for side, (sign, eased) in SIDES.items():
            limit, key = data[f"constraint_{side}"][at] - constant, dotted(("constraints", name))
            b.constrain(
                f"constraint_{at}_{side}", abs(limit) < np.inf, [summed, (eased, excess[at])], sign, limit, kind, key
            )


def _entries(model: Builder | Model, at: int) -> Iterator[Entry]:
    """The ledger's entries, with the weights that one constraint gives them."""
    data = model.inputs.drop_vars(list(model.inputs.coords))
    own = data[[f"summand_{key}" for key in SUMMAND]].isel(summand=data.summand_constraint.values == at)
    steps = round(24 / float(data.step_hours))
    hours = hours_a_year(data) * DataArray(np.ones(steps), dims="hour")

    def weighed(kind: str, entry: Entry, factor: DataArray | int = 1, by_carrier: bool = False) -> Iterator[Entry]:
        fits = (own.summand_kind == kind) & ((own.summand_carrier != ANY) | (not by_carrier))
        if not fits.any():
            return
        for key, names in (("name", entry.owner), ("node", entry.node), ("carrier", entry.carrier)):
            if names is not None:
                fits = fits & ((own[f"summand_{key}"] == ANY) | (own[f"summand_{key}"] == names))
        if (weight := (fits * own.summand_times).sum("summand")).any():
            yield replace(entry, coefficient=entry.coefficient * weight * factor)

    for kind, variable in (("capacity", CAPACITY), ("built", "built")) if "asset" in data.dims else ():
        yield from weighed(
            kind, Entry(kind, DataArray(1), model.variables[variable].labels, data.asset_name, data.asset_node)
        )
    for entry in model.ledger.investments:
        yield from weighed("investment", entry)
    for entry in (each for each in model.ledger.flows if each.kind in FLOWS):
        kind, sign, by_carrier = FLOWS[entry.kind]
        yield from weighed(kind, entry, sign * hours, by_carrier)


def more_results(plan: xr.Dataset, model: Model, by_label: np.ndarray) -> dict[str, Any]:
    sums = [list(_entries(model, at)) for at in range(plan.sizes["constraint"])]
    values = [sum((float(entry.value(by_label).sum()) for entry in entries), 0.0) for entries in sums]
    units = plan.constraint_max.attrs
    return {
        "constraint_value": ("constraint", values, units),
        "constraint_by_scenario": (
            ("constraint", "scenario"),
            [model.by_scenario(each, by_label) for each in sums],
            units,
        ),
    }


def shadow_prices(plan: xr.Dataset, model: Model, duals_if_eased: Callable[[np.ndarray], np.ndarray]) -> dict[str, Any]:
    """Of those at their limits. A sum of whole numbers alone has none."""
    prices, binding = np.full(plan.sizes["constraint"], np.nan), {}
    for at in np.flatnonzero(slack_of(plan) <= 0):
        rows = model.row_numbers(name for side in SIDES if (name := f"constraint_{at}_{side}") in model.rows)
        if not model.base.integer[model.base.matrix[rows].indices].all():
            binding[at] = rows
    if binding:
        duals = duals_if_eased(np.concatenate(list(binding.values())))
        prices[list(binding)] = [abs(duals[rows].sum()) for rows in binding.values()]
    about = {"units": in_currency(plan, "$/yr per unit"), "long_name": "what a limit that is one unit wider would save"}
    return {"constraint_price": ("constraint", prices, about)}
