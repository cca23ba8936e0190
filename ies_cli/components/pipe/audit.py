"""The audit of pipes. It walks along each tree, where the model balances its junctions."""

import numpy as np
import pandas as pd
import xarray as xr
from xarray import DataArray

from ies_cli.components.pipe.results import laid_runs, peak_flows
from ies_cli.inputs.arrays import TIME, gained, is_outage, optional
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    runs, count = laid_runs(p), p.sizes["consumer"]
    services = runs[runs.consumer >= 0]
    served = np.zeros((count, p.sizes["feed"]))
    np.add.at(served, (services.consumer[services.is_fed], services.feed[services.is_fed]), 1)
    served_from, feeding = DataArray(served, dims=("consumer", "feed")), runs.groupby("end").feed.first()

    def never(rule: str, cases: object) -> None:
        audit.at_most(rule, DataArray(float(np.sum(cases))), 0, 0)  # type: ignore[call-overload]

    audit.at_most("a pipe is laid in part", abs(p.run_laid - p.run_laid.round()), 0, 1e-9)
    never("two pipes lead into one junction or building", runs.end.duplicated())
    never("a pipe leads nowhere", (runs.consumer < 0) & ~runs.end.isin(runs.start))
    never("a pipe belongs to two plants", runs.start.map(feeding).fillna(runs.feed) != runs.feed)
    never("a pipe that no plant feeds loses heat", ~runs.is_fed & (runs.loss > 0))
    audit.at_most("a connection has no way to a plant", abs(served_from.sum("feed") - p.connected), 0, 1e-9)
    if not audit.may_fail:
        audit.at_most("a building that must connect does not", p.consumer_must_connect * 1.0, p.connected, 1e-9)

    carrier = p.piping_carrier.isel(piping=p.consumer_piping)
    at = (p.consumer_node == audit.node) * (carrier == audit.carrier) * 1.0
    delivered = _deliveries(audit, p, at, served_from)
    peaks = delivered.sum("feed").max(TIME).values if audit.may_fail else p.consumer_peak.values
    audit.at_most(
        "a pipe is above its capacity", DataArray(peak_flows(p, runs, peaks)), DataArray(runs.capacity.values)
    )

    lost = DataArray(np.bincount(runs.feed, runs.loss, p.sizes["feed"]), dims="feed") * ~is_outage(p) * audit.active
    audit.at_most("a plant does not make up for its pipes' losses", p.feed_unwarmed, lost * audit.may_fail)
    sent, pumping = delivered.sum("consumer") + lost - p.feed_unwarmed, (delivered * p.consumer_pumping).sum("consumer")
    audit.net = audit.net + xr.dot(delivered.sum("feed"), at, dim="consumer", optimize=True)
    for flow, carriers in ((sent, p.piping_carrier), (pumping, p.piping_pump_carrier)):
        plant = (p.feed_node == audit.node) * (carriers.isel(piping=p.feed_piping) == audit.carrier) * 1.0
        audit.net = audit.net - xr.dot(flow, plant, dim="feed", optimize=True)

    def invested(laid: pd.DataFrame, connected: DataArray) -> np.ndarray:
        connections = np.bincount(p.consumer_piping, p.consumer_capex * connected, p.sizes["piping"])
        return np.bincount(laid.piping, laid.investment, p.sizes["piping"]) + connections

    new = runs[runs.is_new]
    spent, names = invested(new, gained(p, "connected")), audit.labels["piping"].values
    audit.costs["capital"] += float(spent @ p.piping_annuity.values)
    audit.invest(DataArray(spent, dims="piping"), DataArray(names, dims="piping"), DataArray(""))
    for piping, metres in new.groupby("piping").length.sum().items():
        audit.sizes[names[piping]] += metres
    audit.costs["fixed_om"] += float(invested(runs, p.connected) @ p.piping_maintenance.values)
    if "piping_closed_by" in p:
        never("a pipe is taken up again", gained(p, "run_laid") < -0.5)
        never("a pipe is laid outside its years", (p.piping_closed_by.values[new.piping] != "") & audit.chooses_design)


def _deliveries(audit: Audit, p: xr.Dataset, at: DataArray, served_from: DataArray) -> DataArray:
    """kW by step, consumer and feed: all that a node which connects still needs."""
    left = audit.demand - optional(p, "unserved", 0)
    needed = xr.dot(left * xr.ones_like(audit.hours) * audit.active, at, dim=["node", "carrier"], optimize=True)
    if "pipe_delivered" not in p:
        return needed * served_from
    # Where a demand can change, the plan says what was delivered. A rise may come from the building's own plant.
    owner = DataArray(audit.labels["piping"].values, dims="piping").isel(piping=p.consumer_piping)
    own = (p.channel_kind == "received") & (p.channel_name == owner) & (p.channel_node == p.consumer_node)
    delivered = xr.dot(p.flow, own * 1.0, dim="channel", optimize=True)
    audit.not_negative("pipe_delivered")
    audit.at_most("a building draws more than its connection carries", delivered, p.consumer_peak * p.connected)
    if "load_added" not in p and not (optional(p, "option_saving", DataArray(0)) < 0).any():
        audit.at_most("a building that connects uses its own supply", needed * p.connected, delivered)
    return delivered * served_from
