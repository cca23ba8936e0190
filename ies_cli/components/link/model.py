"""Links: lossy pipes and cables between two nodes."""

from typing import Any

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components.link.reach import add_reach_cuts, built_of
from ies_cli.components.sizing.inputs import CAPACITY
from ies_cli.components.sizing.model import capacity_of, costs_nothing
from ies_cli.components.sizing.results import installed
from ies_cli.model.balance import gather
from ies_cli.model.build import Model
from ies_cli.model.builder import Builder
from ies_cli.model.ledger import ABSENT

DESIGN = {"link_runs": "link"}


def add_rules(b: Builder) -> None:
    data = b.inputs
    forward = b.name_of("way") == "forward"
    ways = (data.link_direction != "forward") | forward
    chosen = (data.link_direction == "choose") & ways
    capacity = capacity_of(b, data.link_asset)
    sent = b.variable("link_sent", b.steps & ways, "kW")
    b.flow("sent", -1, sent, "link", data.link_carrier, data.link_from)
    b.flow("received", 1 - data.link_loss, sent, "link", data.link_carrier, data.link_to)
    b.cost("variable_om", b.hours_a_year * data.link_variable_om, sent, "link")

    # Only one way runs in a step, so one row holds both.
    b.constrain("link_capacity", b.steps & (data.link_direction != "choose"), [(1, sent), (-1, capacity)], "<=")
    both = sent.where(data.link_direction == "both", ABSENT)
    b.never_both(both.isel(way=0), both.isel(way=1))

    if b.has("link_relays"):
        _forbid_relays(b, sent)

    # A chosen direction gives the whole capacity to one way.
    reach = b.variable("reach", chosen, follows=True)
    runs = b.variable("link_runs", chosen, "1", upper=1, integer=True, follows=True)
    b.only_if(reach, runs)
    b.constrain("link_reach", b.steps & chosen, [(1, sent), (-1, reach)], "<=")
    b.constrain("link_shares", chosen.any("way"), [(1, reach), (-1, capacity)], "<=")
    if b.is_period:
        b.constrain("direction_stays", chosen, [(1, runs), (-1, b.before("link_runs"))], ">=")
    built = built_of(b)
    b.constrain("link_direction", chosen.any("way"), [(1, runs), (-1, built)], "<=", built == ABSENT)


def _forbid_relays(b: Builder, sent: DataArray) -> None:
    """What a node receives through one link and what it sends through another never run together."""
    data = b.inputs
    other = {"link": "other_link", "way": "other_way"}
    meet = (data.link_to == data.link_from.rename(other)) & ~data.link_relays
    meet &= data.link_carrier == data.link_carrier.rename(link="other_link")
    meet &= b.name_of("link") != b.name_of("link").rename(link="other_link")
    link, way, next_link, next_way = (
        DataArray(at, dims="pair") for at in np.nonzero(meet.transpose("link", "way", *other.values()).values)
    )
    b.never_both(sent.isel(link=link, way=way), sent.isel(link=next_link, way=next_way))


def add_last_rules(b: Builder) -> None:
    _limit_free_links(b)
    add_reach_cuts(b)


def _limit_free_links(b: Builder) -> None:
    """A link that has no limit and no cost per kW carries no more than the whole site can use, and all the losses.

    More could only go round a loop, to burn a surplus that has no `vent`.
    """
    data = b.inputs
    unlimited = costs_nothing(b, data.link_asset) & np.isinf(data.asset_max.isel(asset=data.link_asset))
    if not unlimited.any():
        return
    of_carrier = data.link_carrier == b.name_of("carrier")
    # No way has as many links as there are nodes.
    kept = (1 - data.link_loss).where(of_carrier, 1).transpose(..., "link")
    arrives = kept.copy(data=np.sort(kept.values)).isel(link=slice(len(b.names["node"]) - 1)).prod("link")
    plant = [entry for entry in b.ledger.flows if entry.kind != "vent" and "link" not in entry.owner.dims]
    coefficients, labels, constant = gather(b, plant)
    needed = b.steps & (unlimited & of_carrier).any("link")
    turnover = b.variable("turnover", needed)
    most, used = (-constant).clip(min=0).sum("node"), (-coefficients).clip(min=0)
    b.constrain("turnover_limit", needed, [(1, turnover), (-used, labels)], "<=", most, kind="cut")
    carrier = b.position("carrier", data.link_carrier)
    share = arrives.isel(carrier=carrier)
    terms = [(share, b.variables["link_sent"].labels), (-1, turnover.isel(carrier=carrier))]
    b.constrain("link_turnover", b.steps & unlimited & (share > 0), terms, "<=", kind="cut")


def fix_design(inputs: xr.Dataset, plan: xr.Dataset, fixed: dict[str, DataArray]) -> None:
    if "link" in inputs.dims and "link" in plan.dims:
        runs = plan.link_runs.reindex(link=inputs.link, fill_value=0).values
        fixed["link_runs"] = DataArray(runs, dims=("link", "way"))
        fixed["reach"] = fixed["link_runs"] * fixed[CAPACITY].values[inputs.link_asset.values, None]


def more_results(plan: xr.Dataset, model: Model, by_label: np.ndarray) -> dict[str, Any]:
    return {"link_capacity": ("link", installed(plan, plan.link_asset).values, {"units": "kW"})}
