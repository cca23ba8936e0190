"""Inputs for the links."""

import numpy as np

from ies_cli.components.link.network import networks_by_link
from ies_cli.inputs.arrays import Array, Role
from ies_cli.inputs.table import Table, annuity

ARRAYS = {
    "link_asset": Array("link", refused_by={"nsga2": "links"}),
    "link_carrier": Array("link", key="carrier"),
    "link_direction": Array("link", key="direction"),
    "link_variable_om": Array("link", "$/kWh", Role.PRICE, "variable_om"),
    **dict.fromkeys(("link_loss", "link_relays", "link_network"), Array("link")),
    "link_length": Array("link", "m", key="length"),
    "link_annuity": Array("link", "1/yr", Role.DESIGN_COST),
    **dict.fromkeys(("link_from", "link_to"), Array("link way")),
}


def add_inputs(table: Table) -> None:
    if not (links := table.put_parts("link", "links", table.case.links)):
        return
    table.coords["way"] = ["forward", "backward"]
    losses = [
        table.values(("links", name, "loss")) + link.loss_per_km * link.length / 1000 for name, link in links.items()
    ]
    table.put_series("link_loss", [loss.clip(max=1) for loss in losses])
    if not all(rules.relay for rules in table.case.carriers.values()):
        rules = table.case.carriers
        table.put("link_relays", [link.carrier not in rules or rules[link.carrier].relay for link in links.values()])
    networks = networks_by_link(table.case)
    table.put("link_network", [networks.get(name, f"{link.carrier} links") for name, link in links.items()])
    table.put(
        "link_annuity", np.array([annuity(table.case.discount_rate, each.lifetime) for each in links.values()], float)
    )
    table.put("link_from", [link.between for link in links.values()])
    table.put("link_to", [link.between[::-1] for link in links.values()])
    table.put("link_asset", [table.assets[name, ""] for name in links])
