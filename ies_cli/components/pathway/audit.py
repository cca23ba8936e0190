"""The audit of a period takes what is earlier as given. That of the whole pathway works it out anew."""

import xarray as xr

from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    if "earlier_part" in p:
        for part, annuity in zip(p.earlier_part.values.tolist(), p.earlier_annuity.values.tolist(), strict=True):
            audit.costs[part] += annuity
        audit.tonnes += float(p.earlier_embodied.sum())
