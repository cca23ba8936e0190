"""The audit of unserved demand."""

import numpy as np
import xarray as xr

from ies_cli.inputs.arrays import may_be_lost
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    priced = np.isfinite(p.unserved_cost)
    audit.at_most("unserved energy is below zero", -p.unserved, 0)
    audit.at_most("more is unserved than may be", p.unserved, audit.demand * (priced | may_be_lost(p) | audit.may_fail))
    if "is_outage" in p and not audit.may_fail:
        audit.at_most("critical demand is unserved in an outage", p.unserved * p.is_outage * ~may_be_lost(p), 0)
    if "outage_lost_load" in p:
        audit.costs["lost_load"] += audit.in_outages(p.unserved * p.outage_lost_load.where(may_be_lost(p), 0))
    audit.net = audit.net + p.unserved
    audit.costs["unserved"] += audit.yearly(p.unserved_cost.where(priced, 0), p.unserved)
    if "unserved_risk" in p:
        failing = (p.unserved > audit.slack).any("hour")
        share = audit.share_of_days(failing.any("node").where(p.unserved_joint, failing))
        audit.at_most("demand goes unserved on too many days", share, 1 if audit.may_fail else p.unserved_risk, 1e-8)
