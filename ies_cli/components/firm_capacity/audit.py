"""The audit of firm capacity."""

import xarray as xr

from ies_cli.components.firm_capacity.results import firm_and_largest
from ies_cli.inputs.arrays import TIME, is_outage
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    demand = xr.dot(audit.demand, 1.0 * (p.reserve_nodes & p.reserve_carriers), dim=["node", "carrier"]) * ~is_outage(p)
    peak = demand.max([dim for dim in TIME if dim in demand.dims])
    audit.at_most("a peak does not follow from the demand", abs(peak - p.reserve_peak), 0)
    if audit.chooses_design:
        firm, largest = firm_and_largest(p)
        audit.at_most("the firm capacity is below the peak and its margin", peak * (1 + p.reserve_margin), firm)
        audit.at_most("the peak is not covered without the largest unit", (peak + largest) * p.reserve_n_minus_1, firm)
