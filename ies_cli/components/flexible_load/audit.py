"""The audit of flexible load."""

import xarray as xr

from ies_cli.inputs.arrays import is_outage
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    own, away = p.load_demand, p.load_deferred + p.load_curtailed
    if "load_option" in p:
        own = own - (p.load_saving * p.option_taken.isel(option=p.load_option)).sum("own_option")
    own = own * ~is_outage(p) * xr.ones_like(away)
    for flow in (p.load_deferred, p.load_curtailed, p.load_added):
        audit.at_most("a flexible load's change is below zero", -flow, 0)
    audit.at_most("a flexible load falls too far", away, p.load_down * own)
    audit.at_most("a flexible load rises too far", p.load_added, p.load_up * own)
    audit.at_most("load that was moved is not made up", abs((p.load_added - p.load_deferred).mean("hour")), 0)
    audit.at_most("too much load is curtailed", p.load_curtailed.mean("hour"), p.load_curtail * own.mean("hour"))
    audit.costs["flexibility"] += audit.yearly(p.load_shift_cost, p.load_deferred)
    audit.costs["flexibility"] += audit.yearly(p.load_curtail_cost, p.load_curtailed)
    place = (p.load_node == audit.node) * (p.load_carrier == audit.carrier) * 1.0
    audit.draw(xr.dot(p.load_added - away, place, dim="load"))
