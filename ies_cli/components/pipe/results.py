"""The pipes that a plan lays."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.case.schema import Case
from ies_cli.inputs.arrays import gained, hours_a_year
from ies_cli.results.economics.investments import Investment
from ies_cli.results.network import Stretch


def laid_runs(plan: xr.Dataset) -> pd.DataFrame:
    """A row for each, with its diameter's figures. Each stands after the one that feeds it."""
    run, diameter = np.nonzero(plan.run_laid.transpose("run", "diameter").values > 0.5)
    table = pd.DataFrame({key: plan[f"run_{key}"].values[run] for key in ("feed", "pipe", "start", "end", "consumer")})
    piping, length = (plan[f"pipe_{key}"].values[table["pipe"]] for key in ("piping", "length"))
    own = {key: plan[f"diameter_{key}"].values[piping, diameter] for key in ("inner", "capacity", "loss", "capex")}
    table = table.assign(piping=piping, length=length, diameter=diameter, inner=own["inner"], capacity=own["capacity"])
    table = table.assign(loss=own["loss"] * length / 1000, investment=own["capex"] * length)
    table["is_new"] = gained(plan, "run_laid").transpose("run", "diameter").values[run, diameter] > 0.5
    leaving = defaultdict(list)
    for number, start in table.start.items():
        leaving[start].append(number)
    order, waiting = [], table.index[~table.start.isin(plan.run_end.values)].tolist()[::-1]
    while waiting:
        order.append(waiting.pop())
        waiting += leaving.pop(table.end[order[-1]], [])[::-1]
    table["is_fed"] = table.index.isin(order)
    return table.loc[[*order, *table.index.difference(order)]]


def behind(runs: pd.DataFrame, by_consumer: np.ndarray, combine: np.ufunc = np.add, own: object = 0) -> np.ndarray:
    """For each run, a figure over the consumers that it feeds. `own` is what each run adds by itself."""
    values = np.append(by_consumer, 0)[runs.consumer] + np.asarray(own, float)
    into = {end: row for row, end in enumerate(runs.end)}
    for row, start in reversed(list(enumerate(runs.start[runs.is_fed]))):
        if start in into:
            values[into[start]] = combine(values[into[start]], values[row])
    return values


def peak_flows(plan: xr.Dataset, runs: pd.DataFrame, peaks: np.ndarray) -> np.ndarray:
    share, largest = plan.piping_diversity.values[runs.piping], behind(runs, peaks, np.maximum)
    return largest + share * (behind(runs, peaks) - largest) + behind(runs, 0 * peaks, own=runs.loss)


def _delivered(plan: xr.Dataset) -> np.ndarray:
    """kWh a year by consumer."""
    received = plan.channel_kind.values == "received"
    kwh = xr.dot(plan.flow.isel(channel=received), hours_a_year(plan) * xr.ones_like(plan.hour)).values
    by_key = dict(
        zip(zip(plan.channel_name.values[received], plan.channel_node.values[received], strict=True), kwh, strict=True)
    )
    keys = zip(plan.piping.values[plan.consumer_piping.values], plan.consumer_node.values, strict=True)
    return np.array([by_key.get(key, 0) for key in keys], float)


def stretches(plan: xr.Dataset) -> Iterator[Stretch]:
    runs, names = laid_runs(plan), plan.vertex_name.values.tolist()
    hours = float((hours_a_year(plan) * xr.ones_like(plan.hour)).sum())
    paths = np.split(np.column_stack([plan.bend_x, plan.bend_y]), np.flatnonzero(np.diff(plan.bend_pipe)) + 1)
    networks, carriers = plan.piping.values.tolist(), plan.piping_carrier.values.tolist()
    yearly = (plan.piping_annuity + plan.piping_maintenance).values
    flows = peak_flows(plan, runs, plan.consumer_peak.values), behind(runs, _delivered(plan))
    counts = behind(runs, np.ones(plan.sizes["consumer"]))
    for run, peak, kwh, count in zip(runs.itertuples(), *flows, counts, strict=True):
        is_service = run.consumer >= 0
        yield Stretch(
            networks[run.piping],
            carriers[run.piping],
            names[run.start],
            names[run.end],
            paths[run.pipe][:: 1 if plan.pipe_start.values[run.pipe] == run.start else -1],
            run.length,
            kind="service" if is_service else "main",
            diameter=str(plan.diameter.values[run.diameter]),
            inner_mm=1000 * run.inner,
            capacity_kw=run.capacity,
            peak_kw=peak,
            consumers=round(count),
            delivered_kwh=kwh,
            loss_kw=run.loss,
            loss_kwh=run.loss * hours,
            # In a pathway, an earlier period has what was paid for its pipes.
            investment=run.investment * run.is_new,
            annual_cost=run.investment * yearly[run.piping] if run.is_new else np.nan,
            connection_investment=float(plan.consumer_capex[run.consumer]) if is_service and run.is_new else 0,
        )
    for pipe in np.setdiff1d(np.arange(len(paths)), runs["pipe"]):
        piping, start, end, length = (plan[f"pipe_{key}"].values[pipe] for key in ("piping", "start", "end", "length"))
        yield Stretch(networks[piping], carriers[piping], names[start], names[end], paths[pipe], length)


def network_figures(plan: xr.Dataset) -> dict[str, dict[str, object]]:
    kwh, pumped = _delivered(plan), xr.dot(plan.feed_pumping, hours_a_year(plan)).sum("hour").values
    figures = {}
    for piping, name in enumerate(plan.piping.values.tolist()):
        own, connected = plan.consumer_piping.values == piping, plan.connected.values > 0.5
        demand = plan.demand.sel(carrier=plan.piping_carrier.values[piping])
        demanding = set(plan.building_node.values[demand.values.reshape(-1, demand.shape[-1]).any(axis=0)].tolist())
        figures[name] = {
            "connected": plan.consumer_node.values[own & connected].tolist(),
            "not_connected": sorted(demanding - {*plan.consumer_node.values[own & connected], *plan.feed_node.values}),
            "delivered_kwh": float(kwh[own].sum()),
            "pumping_kwh": float(pumped[plan.feed_piping.values == piping].sum()),
        }
    return figures


def investments(plan: xr.Dataset, case: Case) -> Iterator[Investment]:
    """At the prices of the case, which need not be the one that the plan was made for."""
    runs = laid_runs(plan)
    for piping, name in enumerate(plan.piping.values.tolist()):
        own, pipes = runs[runs.is_new & (runs.piping == piping)], case.pipes[name]
        per_metre = [pipes.diameters[each].capex_per_metre for each in plan.diameter.values[own.diameter]]
        connections = pipes.connection_capex + pipes.connection_capex_per_kw * plan.consumer_peak.values
        amount = own.length @ per_metre + connections @ (
            gained(plan, "connected").values * (plan.consumer_piping.values == piping)
        )
        if len(own):
            metres = float(own.length.sum())
            yield Investment(name, "", float(amount), pipes.lifetime, name, metres, size=metres, unit="m")


def prices_beyond(plan: xr.Dataset, prices: xr.DataArray) -> None:
    """At a node that connects, a kWh costs what it does at its plant, and the pumping."""
    for run in laid_runs(plan).query("consumer >= 0").itertuples():
        carrier, pump = (plan[key].values[run.piping] for key in ("piping_carrier", "piping_pump_carrier"))
        at_plant = prices.sel(node=plan.feed_node.values[run.feed])
        pumping = (
            at_plant.sel(carrier=pump).values * plan.consumer_pumping.values[run.consumer, run.feed] if pump else 0
        )
        place = {"node": plan.consumer_node.values[run.consumer], "carrier": carrier}
        prices.loc[place] = at_plant.sel(carrier=carrier).values + pumping
