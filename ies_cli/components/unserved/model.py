"""Demand that is left unserved, at a price."""

import numpy as np
from xarray import DataArray

from ies_cli.inputs.arrays import may_be_lost, optional, outage_hours
from ies_cli.model.balance import gather
from ies_cli.model.builder import Builder, Promise
from ies_cli.model.chance import limit_failures

# Serving normal operation comes first, then riding through an outage.
OUTAGE_WEIGHT = 0.01


def add_rules(b: Builder) -> None:
    """unserved <= demand - savings."""
    price = b.inputs.unserved_cost
    coefficients, labels, drawn = gather(b, [entry for entry in b.ledger.flows if entry.kind == "demand"])
    # The carrier's price would not stop an outage without a probability from being left unserved.
    priced = may_be_lost(b.inputs)
    allowed = (np.isfinite(price) & b.normal) | priced | b.may_fail
    allowed = allowed & ((drawn < 0) | (coefficients < 0).any("term"))
    unserved = b.variable("unserved", allowed, "kW")
    b.constrain("unserved_limit", allowed, [(1, unserved), (coefficients, labels)], "<=", -drawn, "demand")
    if b.has("unserved_risk") and not b.may_fail:
        data, node = b.inputs, DataArray(np.arange(len(b.names["node"])), dims="node")
        for carrier in np.flatnonzero(data.unserved_risk < 1):
            own = data[["unserved_risk", "unserved_joint"]].isel(carrier=carrier)
            short, leader = unserved.isel(carrier=carrier), node * ~own.unserved_joint
            limit_failures(b, f"unserved_{carrier}", short, "node", leader, own.unserved_risk, DataArray(False))
    b.flow("unserved", 1, unserved, "carrier", b.name_of("carrier"))
    b.cost("unserved", b.hours_a_year * price.where(np.isfinite(price), 0), unserved, "carrier")
    if priced.any():
        b.cost("lost_load", outage_hours(b.inputs) * b.inputs.outage_lost_load.where(priced, 0), unserved, "carrier")
    promised = np.isinf(price) | (optional(b.inputs, "unserved_risk", 1) < 1)
    critical = ~b.normal & ~priced
    b.promises.append(Promise("demand", "unserved", b.hours_a_year * promised, np.isinf(price) & b.normal))
    b.promises.append(
        Promise("outage", "unserved", critical * b.inputs.day_weight * OUTAGE_WEIGHT * b.step_hours, critical)
    )
