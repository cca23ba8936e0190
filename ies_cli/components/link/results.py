"""The links between nodes on a map."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ies_cli.components.sizing.results import newly_built
from ies_cli.inputs.arrays import TIME, hours_a_year
from ies_cli.results.network import Stretch


def stretches(plan: xr.Dataset) -> Iterator[Stretch]:
    """Each from the end at which most energy enters it."""
    if "node_x" not in plan:
        return
    at = dict(zip(plan.node.values.tolist(), np.column_stack([plan.node_x, plan.node_y]), strict=True))
    sent, lost = ((plan.link_sent * share * hours_a_year(plan)).sum(TIME).values for share in (1, plan.link_loss))
    peak, peak_loss = ((plan.link_sent * share).max([*TIME, "way"]).values for share in (1, plan.link_loss))
    is_paid = np.isin(plan.item_part, ("capital", "fixed_om", "variable_om")) & (plan.item_node.values == "")
    new = newly_built(plan).values[plan.link_asset.values]
    for link, name in enumerate(plan.link.values.tolist()):
        start, end = (str(plan[side].values[link, sent[link].argmax()]) for side in ("link_from", "link_to"))
        network, carrier, length, capacity = (
            plan[f"link_{key}"].values[link].item() for key in ("network", "carrier", "length", "capacity")
        )
        figures = {
            "kind": "link",
            "capacity_kw": capacity,
            "peak_kw": peak[link],
            "delivered_kwh": (sent - lost)[link].sum(),
            "loss_kw": peak_loss[link],
            "loss_kwh": lost[link].sum(),
            "annual_cost": plan.item_cost.values[is_paid & (plan.item_name.values == name)].sum(),
            "investment": _investment(plan, link, new[link]),
        }
        yield Stretch(
            network, carrier, start, end, np.array([at[start], at[end]]), length, **figures if capacity else {}
        )


def _investment(plan: xr.Dataset, link: int, new: float) -> float:
    """From its annuity."""
    paid = (plan.item_part.values == "capital") & (plan.item_name.values == plan.link.values[link])
    annuity = plan.link_annuity.values[link]
    a_year = plan.item_cost.values[paid & (plan.item_node.values == "")].sum()
    if "earlier_name" in plan:
        a_year -= plan.earlier_annuity.values[plan.earlier_name.values == plan.link.values[link]].sum()
    return float(a_year / annuity) if new and annuity else 0


def network_figures(plan: xr.Dataset) -> dict[str, dict[str, object]]:
    """A network delivers what its nodes take from it, and not what they pass on."""
    figures: dict[str, dict[str, object]] = {}
    for name in np.unique(plan.link_network).tolist() if "node_x" in plan else ():
        own = plan.channel_name.isin(plan.link.values[plan.link_network.values == name])
        own &= plan.channel_kind.isin(["sent", "received"])
        net = xr.dot(plan.flow, (own & (plan.channel_node == plan.node)) * 1.0, dim="channel", optimize=True)
        figures[name] = {"delivered_kwh": float((net.clip(min=0) * hours_a_year(plan)).sum())}
    return figures
