"""The audit of cascades."""

import xarray as xr

from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    audit.not_negative("cascaded")
    audit.add(-p.cascaded, p.cascade_from, "cascade")
    audit.add(p.cascaded, p.cascade_to, "cascade")
