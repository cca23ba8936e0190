"""The layout: a tree of pipes from each plant, sized once for the peaks behind it. It has no steps."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.model.builder import Builder, Term, pick
from ies_cli.model.spreading import Number


@dataclass(frozen=True)
class Layout:
    connected: DataArray
    """By consumer."""
    served_from: DataArray
    """By consumer and feed."""
    overload: DataArray
    """By consumer and feed, the kW of its peak that a design which is not up to the case leaves out."""
    lost: DataArray
    """kW by feed."""


def add_layout(b: Builder) -> Layout:
    data = b.inputs
    of_run = data[["pipe_length", "pipe_piping"]].isel(pipe=data.run_pipe)
    piping = data[[name for name in map(str, data) if "piping" in data[name].dims]].isel(piping=of_run.pipe_piping)
    every, is_service, is_first = data.run_pipe >= 0, data.run_consumer >= 0, ~data.run_start.isin(data.run_end)
    capacity, loss = piping.diameter_capacity, piping.diameter_loss * of_run.pipe_length / 1000
    investment = piping.diameter_capex * of_run.pipe_length

    used = _yes_or_no(b, "run_used", every)
    laid = _yes_or_no(b, "run_laid", capacity.notnull(), upper=_worth_laying(data, capacity, loss, investment))
    connected = _yes_or_no(b, "connected", data.consumer_peak >= 0, data.consumer_must_connect, data.consumer_peak > 0)
    b.hinges.append(connected)
    b.details.append(laid)
    b.constrain("one_diameter", every, [(1, laid), (-1, used)], "=")
    capacity, loss, investment = (each.fillna(0) for each in (capacity, loss, investment))

    # A consumer that connects has one pipe into it, and no junction has more.
    services = _runs_by(data.run_consumer.values, b.names["consumer"].size, "consumer")
    b.constrain("connection", connected >= 0, [(1, pick(used, "run", services)), (-1, connected)], "=")
    into = _runs_by(data.run_end.where(~is_service, -1).values, data.sizes["vertex"], "vertex")
    b.constrain("one_way_in", (into >= 0).sum("slot") > 1, [(1, pick(used, "run", into))], "<=", 1)

    # Each pipe is fed by one before it, and feeds one after it.
    (start, end), into_stop, out_of_stop = _stops(data)
    before, after = _others(data, into_stop.values[start]), _others(data, out_of_stop.values[end])
    b.constrain("pipe_fed", ~is_first, [(1, used), (-1, pick(used, "run", before).rename(of="run"))], "<=")
    b.constrain("no_dead_end", ~is_service, [(1, used), (-1, pick(used, "run", after).rename(of="run"))], "<=")

    # peak flow = diversity x the peaks behind it + the losses from its start on + (1 - diversity) x the largest peak
    overload = b.variable("run_overload", is_service & b.may_fail)
    own_peak = data.consumer_peak.isel(consumer=data.run_consumer) * is_service
    share, summed = piping.piping_diversity, b.variable("run_summed", every)
    leaving: list[Term] = [(1, summed), (-loss, laid), (-share * own_peak, used), (share, overload)]
    _balance_junctions(b, leaving, summed, into_stop, out_of_stop)
    largest = b.variable("run_largest", every & (share < 1))
    b.constrain("own_peak", is_service & (share < 1), [(1, largest), (-own_peak, used), (1, overload)], ">=")
    fed_by = pick(largest, "run", before).rename(of="run")
    b.constrain("largest_peak", ~is_first & (share < 1), [(1, largest), (-1, fed_by)], "<=")
    carried = np.minimum(capacity, data.run_most)
    b.constrain("pipe_capacity", every, [(1, summed), (1 - share, largest), (-carried, laid)], "<=")

    feeds = _runs_by(data.run_feed.values, b.names["feed"].size, "feed")
    lost = b.variable("feed_lost", data.feed_piping >= 0, "kW")
    losses = loss.isel(run=feeds), pick(laid, "run", feeds)
    b.constrain("pipe_losses", lost >= 0, [losses, (-1, lost)], "=")

    owner, nowhere = b.name_of("piping"), DataArray("")
    of_consumer = data[["piping_annuity", "piping_maintenance"]].isel(piping=data.consumer_piping)
    of_pipes, of_connections = (owner.isel(piping=each) for each in (of_run.pipe_piping, data.consumer_piping))
    b.cost("fixed_om", investment * piping.piping_maintenance, laid, of_pipes, nowhere)
    b.cost("fixed_om", data.consumer_capex * of_consumer.piping_maintenance, connected, of_connections, nowhere)
    for sign, pipes, connections in [(1, laid, connected), *([(-1, *_add_period(b, piping))] if b.is_period else [])]:
        b.cost("capital", sign * investment * piping.piping_annuity, pipes, of_pipes, nowhere)
        b.cost("capital", sign * data.consumer_capex * of_consumer.piping_annuity, connections, of_connections, nowhere)
        b.invest(sign * investment, pipes, of_pipes, nowhere)
        b.buy(sign * of_run.pipe_length, pipes, of_pipes, nowhere)
        b.invest(sign * data.consumer_capex, connections, of_connections, nowhere)
    service = np.full((b.names["consumer"].size, b.names["feed"].size), -1)
    service[data.run_consumer.values[is_service], data.run_feed.values[is_service]] = np.flatnonzero(is_service)
    at = DataArray(service, dims=("consumer", "feed"))
    return Layout(connected, pick(used, "run", at), pick(overload, "run", at), lost)


def _add_period(b: Builder, piping: xr.Dataset) -> tuple[DataArray, DataArray]:
    """A pipe that is laid stays as it is, and with it its connection. Gives both as the period before left them."""
    laid, before, key = b.variables["run_laid"].labels, b.before("run_laid"), piping.piping_closed_by
    b.constrain("pipe_stays", laid >= 0, [(1, laid), (-1, before)], ">=")
    b.constrain("pipe_years", key != "", [(1, laid), (-1, before)], "<=", kind="design", limit=key)
    b.before("run_used")
    return before, b.before("connected")


def _yes_or_no(b: Builder, name: str, where: DataArray, lower: Number = 0, upper: Number = 1) -> DataArray:
    return b.variable(name, where, "1", lower=lower, upper=upper, integer=True)


def _worth_laying(data: xr.Dataset, capacity: DataArray, loss: DataArray, investment: DataArray) -> DataArray:
    """A diameter is not, if it cannot serve the smallest peak behind it, or another does as much for no more."""
    useful = np.minimum(capacity, data.run_most)
    order = DataArray(np.arange(capacity.sizes["diameter"]), dims="diameter")
    own = xr.Dataset({"useful": useful, "loss": loss, "investment": investment, "order": order})
    other = own.rename(diameter="other")
    as_good = (other.useful >= own.useful) & (other.loss <= own.loss) & (other.investment <= own.investment)
    better = (other.useful > own.useful) | (other.loss < own.loss) | (other.investment < own.investment)
    return (capacity >= data.run_least) & ~(as_good & (better | (other.order < own.order))).any("other")


def _runs_by(keys: np.ndarray, count: int, dim: str) -> DataArray:
    """For each key from 0, the runs that have it, side by side along `slot` and filled up with -1."""
    runs = np.flatnonzero(keys >= 0)
    runs = runs[np.argsort(keys[runs], kind="stable")]
    slots = np.arange(len(runs)) - np.searchsorted(keys[runs], keys[runs])
    table = np.full((count, slots.max(initial=0) + 1), -1)
    table[keys[runs], slots] = runs
    return DataArray(table, dims=(dim, "slot"))


def _stops(data: xr.Dataset) -> tuple[np.ndarray, DataArray, DataArray]:
    """A stop is a vertex in the tree of one feed. Gives each run's two stops, and the runs into and out of each."""
    ends = np.stack([data.run_start.values, data.run_end.values]) * data.sizes["feed"] + data.run_feed.values
    stops = np.unique(ends, return_inverse=True)[1].reshape(ends.shape)
    return stops, _runs_by(stops[1], stops.max() + 1, "stop"), _runs_by(stops[0], stops.max() + 1, "stop")


def _others(data: xr.Dataset, runs: np.ndarray) -> DataArray:
    """For each run, along `of`, its row of these without those of its own pipe: no pipe feeds itself."""
    pipe = data.run_pipe.values
    return DataArray(np.where(pipe[runs] == pipe[:, None], -1, runs), dims=("of", "slot"))


def _balance_junctions(b: Builder, leaving: list[Term], entering: DataArray, into: DataArray, out: DataArray) -> None:
    """What is left at the end of the pipe into a stop enters those out of it."""
    terms = [((factor * (b.inputs.run_pipe >= 0)).isel(run=into), pick(each, "run", into)) for factor, each in leaving]
    b.constrain("peak_flow", (into >= 0).any("slot"), [*terms, (-1, pick(entering, "run", out))], "=")
