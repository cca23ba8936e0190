"""The supply that a fixed design has no use for, though it must be taken."""

import xarray as xr

from ies_cli.results.promises import NEGLIGIBLE

PROMISES = {"must_take": "supply that must be taken is thrown away"}


def shortfalls(plan: xr.Dataset) -> dict[str, xr.DataArray]:
    if "renewable_refused" not in plan:
        return {}
    refused = plan.renewable_refused.where(plan.renewable_refused > NEGLIGIBLE, 0)
    return {"must_take": refused.sum(["hour", "node"]) * plan.step_hours}
