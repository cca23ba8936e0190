"""Retrofits: at most one option of each group is taken, and lowers the demand."""

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.inputs.arrays import optional
from ies_cli.model.builder import Builder, Term
from ies_cli.model.design import carried_over

DESIGN = {"option_taken": "option"}


def add_rules(b: Builder) -> None:
    data = b.inputs
    taken = b.variable("option_taken", data.option_annual_cost >= 0, "1", upper=1, integer=True)

    pairs = np.stack([data.option_building.values, data.option_group.values])
    group = DataArray(np.unique(pairs, axis=1, return_inverse=True)[1].ravel(), dims="option")
    member = DataArray(np.unique(group), dims="group") == group
    required = (member & optional(data, "option_required", False)).any("option")
    b.constrain("one_option", ~required, [(member, taken)], "<=", 1)
    b.constrain("required_option", required, [(member, taken)], "=", 1)

    node = optional(data, "option_node")
    if node is None:
        node = data.building_node.isel(building=b.position("building", data.option_building))
    saved = data.option_saving / data.distribution_efficiency
    b.flow("demand", saved, taken, data.option_building, b.name_of("carrier"), node)
    if "spot" in node.dims:
        # A cost that several nodes share belongs to none of them, as a link's does.
        first = node.isel(spot=0)
        node = first.where((node == first).all("spot"), "")
    for sign, variable in _gained(b, taken) if b.is_period else [(1, taken)]:
        b.cost("retrofit", sign * data.option_annual_cost, variable, data.option_building, node)
        if b.has("option_investment"):
            b.invest(sign * data.option_investment, variable, data.option_measure, node)


def _gained(b: Builder, taken: DataArray) -> list[Term]:
    """A measure that is done stays, and a period pays for those that it adds."""
    before, has, key = b.before("option_taken"), b.inputs.measure_in_option * 1.0, b.inputs.measure_closed_by
    b.constrain("retrofit_stays", key.notnull(), [(has, taken), (-has, before)], ">=")
    b.constrain("retrofit_years", key != "", [(has, taken), (-has, before)], "<=", kind="design", limit=key)
    return [(1, taken), (-1, before)]


def fix_design(inputs: xr.Dataset, plan: xr.Dataset, fixed: dict[str, DataArray]) -> None:
    if (taken := carried_over(inputs, plan, "option_taken", "option")) is not None:
        fixed["option_taken"] = taken
