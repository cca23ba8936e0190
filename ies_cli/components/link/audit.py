"""The audit of links."""

import xarray as xr

from ies_cli.inputs.arrays import TIME
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    audit.not_negative("link_sent")
    sent = p.link_sent
    forward, backward = sent.isel(way=0), sent.isel(way=1)
    audit.at_most("a link is above its capacity", sent, audit.size(p.link_asset))
    audit.not_both("a link runs both ways at once", forward, backward)
    audit.at_most("a forward link runs backward", backward * (p.link_direction == "forward"), 0)
    ever = sent.max(TIME) * (p.link_direction == "choose")
    audit.not_both("a link of one chosen direction runs both ways", ever.isel(way=0), ever.isel(way=1))
    carries = (p.link_carrier == audit.carrier) * 1.0
    if "link_relays" in p:
        out, into = (
            xr.dot(sent * ~p.link_relays, (end == audit.node) * carries, dim=["link", "way"], optimize=True)
            for end in (p.link_from, p.link_to)
        )
        audit.not_both("a node relays", out, into)
    for flow, end in ((-sent, p.link_from), (sent * (1 - p.link_loss), p.link_to)):
        audit.net = audit.net + xr.dot(flow, (end == audit.node) * carries, dim=["link", "way"], optimize=True)
    audit.costs["variable_om"] += audit.yearly(p.link_variable_om, sent)
