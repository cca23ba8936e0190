"""The audit of renewables."""

import xarray as xr

from ies_cli.inputs.arrays import is_outage
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    audit.not_negative("renewable_power")
    available = p.renewable_availability * audit.size(p.renewable_asset)
    audit.at_most("a renewable gives more than is available", p.renewable_power, available)
    audit.add(p.renewable_power, p.renewable_output, "renewable")
    audit.costs["variable_om"] += audit.yearly(p.renewable_variable_om, p.renewable_power)
    if "renewable_must_take" in p and not audit.may_fail:
        least = p.renewable_must_take * available * ~is_outage(p)
        audit.at_most("a renewable gives less than must be taken", least, p.renewable_power)
