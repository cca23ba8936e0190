"""The audit of the buildings' demand."""

import xarray as xr

from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    audit.draw(xr.dot(p.demand, (p.building_node == audit.node) * 1.0, dim="building"))
