"""Inputs for a period. An `earlier` is one investment of a period before it that is still paid for."""

import xarray as xr

from ies_cli.inputs.arrays import Array, Role
from ies_cli.inputs.table import Table

ARRAYS = {
    "pathway_year": Array(""),
    **dict.fromkeys(("earlier_part", "earlier_name", "earlier_node"), Array("earlier")),
    "earlier_annuity": Array("earlier", "$/yr", Role.DESIGN_COST),
    "earlier_embodied": Array("earlier", "t/yr", Role.EMISSION_FACTOR),
}


def add_inputs(table: Table) -> None:
    """What is `earlier` is known only once the pathway is solved."""
    if table.period:
        table.put("pathway_year", table.period)


def with_earlier_of(design: xr.Dataset, inputs: xr.Dataset) -> xr.Dataset:
    names = [name for name in ARRAYS if name.startswith("earlier") and name in design.variables]
    return inputs.assign({name: design.variables[name] for name in names}) if names else inputs
