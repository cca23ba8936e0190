"""Pipes in operation: a plant gives what the buildings on its tree draw, and what its pipes lose."""

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components.pipe.layout import Layout, add_layout
from ies_cli.errors import InputError
from ies_cli.model.balance import gather
from ies_cli.model.builder import Builder, Promise, Term
from ies_cli.model.ledger import ABSENT

DESIGN = {"run_used": "run", "connected": "consumer"}


def add_rules(b: Builder) -> None:
    data, layout = b.inputs, add_layout(b)
    delivered = _add_deliveries(b, layout)
    owner, carrier = (each.isel(piping=data.feed_piping) for each in (b.name_of("piping"), data.piping_carrier))
    fed = b.steps & (layout.lost != ABSENT)

    # Through an outage the pipes live on the heat that they hold. So they do where a design has none to give.
    unwarmed = b.variable("feed_unwarmed", fed & b.normal & b.may_fail, "kW")
    b.constrain("unwarmed_limit", unwarmed != ABSENT, [(1, unwarmed), (-1, layout.lost)], "<=")
    b.promises.append(Promise("demand", "feed_unwarmed", 2 * b.hours_a_year, b.normal))
    sent = b.variable("feed_sent", fed, "kW")
    b.constrain("plant_sends", fed, [*delivered, (b.normal * 1.0, layout.lost), (-1, unwarmed), (-1, sent)], "=")
    b.flow("sent", -1, sent, owner, carrier, data.feed_node)

    pump = data.piping_pump_carrier.isel(piping=data.feed_piping)
    pumping = b.variable("feed_pumping", fed & (pump != ""), "kW")
    pumped = [(factor * data.consumer_pumping, variable) for factor, variable in delivered]
    b.constrain("pumping", pumping != ABSENT, [*pumped, (-1, pumping)], "=")
    b.flow("input", -1, pumping, owner, pump, data.feed_node)


def _add_deliveries(b: Builder, layout: Layout) -> list[Term]:
    """kW by consumer and feed. Only a demand that retrofits, flexibility or lost load can change takes a variable."""
    data = b.inputs
    owner, carrier = (each.isel(piping=data.consumer_piping) for each in (b.name_of("piping"), data.piping_carrier))
    at = {"node": b.position("node", data.consumer_node), "carrier": b.position("carrier", carrier)}
    own = [entry for entry in b.ledger.flows if entry.kind in ("demand", "unserved")]
    relief, changes, drawn = (each.isel(at) for each in gather(b, own))
    varies = (changes != ABSENT).any([dim for dim in changes.dims if dim != "consumer"])
    plain = -drawn * ~varies
    b.flow("received", plain, layout.connected, owner, carrier, data.consumer_node)
    if not varies.any():
        return [(plain, layout.served_from)]

    offered = b.steps & varies & (layout.served_from != ABSENT)
    delivered = b.variable("pipe_delivered", offered, "kW")
    b.flow("received", 1, delivered, owner, carrier, data.consumer_node)
    # A building that connects takes all that it still needs, and no more.
    beyond: list[Term] = [(1, delivered), (drawn, layout.connected)]
    b.constrain("takes_its_demand", b.steps & varies, [*beyond, (relief.clip(min=0), changes)], ">=")
    b.constrain("takes_no_more", b.steps & varies, [*beyond, (relief.clip(max=0), changes)], "<=")
    peak = [(1, delivered), (-data.consumer_peak, layout.served_from), (1, layout.overload)]
    b.constrain("service_peak", offered, peak, "<=")
    return [(plain, layout.served_from), (1, delivered)]


def fix_design(inputs: xr.Dataset, plan: xr.Dataset, fixed: dict[str, DataArray]) -> None:
    chosen = plan.run_laid.to_series().loc[lambda laid: laid > 0.5].index if "run_laid" in plan else []
    has_pipes = "run" in inputs.dims
    laid = np.zeros((inputs.sizes.get("run", 0), inputs.sizes.get("diameter", 0)))
    for run, diameter in chosen:
        if not has_pipes or run not in inputs.indexes["run"] or diameter not in inputs.indexes["diameter"]:
            raise InputError(f"the design has a pipe of {diameter} ({run}), which this case does not offer")
        laid[inputs.indexes["run"].get_loc(run), inputs.indexes["diameter"].get_loc(diameter)] = 1
    if not has_pipes:
        return
    used, pipe = laid.sum(axis=1), inputs.run_pipe.values
    watts = (laid * np.nan_to_num(inputs.diameter_loss.values[inputs.pipe_piping.values[pipe]])).sum(axis=1)
    lost = np.bincount(inputs.run_feed, watts * inputs.pipe_length.values[pipe] / 1000, inputs.sizes["feed"])
    connected = np.bincount(inputs.run_consumer + 1, used, inputs.sizes["consumer"] + 1)[1:]
    fixed["run_laid"], fixed["run_used"] = DataArray(laid, dims=("run", "diameter")), DataArray(used, dims="run")
    fixed["feed_lost"], fixed["connected"] = DataArray(lost, dims="feed"), DataArray(connected, dims="consumer")
