"""The design of one plan, carried over to another model of the same site."""

import pandas as pd
import xarray as xr
from xarray import DataArray

from ies_cli.components import registry
from ies_cli.errors import InputError
from ies_cli.inputs.arrays import BEFORE


def design_on(inputs: xr.Dataset, plan: xr.Dataset) -> dict[str, DataArray]:
    """Values for the design variables of a model, matched by name. What the plan does not know is not built."""
    fixed: dict[str, DataArray] = {}
    for fix_design in registry.hooks("model.fix_design"):
        fix_design(inputs, plan, fixed)
    for name in [name for name in fixed if name + BEFORE in plan.variables and "pathway_year" in inputs]:
        labels = {dim: inputs[dim] for dim in plan[name].dims}
        fixed[name + BEFORE] = DataArray(plan[name + BEFORE].reindex(labels, fill_value=0).values, dims=list(labels))
    return fixed


def carried_over(inputs: xr.Dataset, plan: xr.Dataset, name: str, dim: str) -> DataArray | None:
    """A plan's variable along the inputs' dimension. None where they have no such dimension."""
    chosen = plan[name].to_series() if dim in plan.dims else pd.Series(dtype=float)
    if len(lost := chosen[chosen > 0].index.difference(inputs.indexes.get(dim, []))):
        raise InputError(f"the design has {', '.join(lost)}, which this case does not offer")
    return DataArray(chosen.reindex(inputs.indexes[dim]).fillna(0).values, dims=dim) if dim in inputs.dims else None
