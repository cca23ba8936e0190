"""Inputs for the pipes.

A `piping` is a network, and a `feed` one of its plants. A `pipe` is a candidate between two vertices, and a `run` that
pipe in one direction in the tree of one feed. A `consumer` is a node that a network could serve.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from ies_cli.components.pipe.checks import consumers
from ies_cli.components.pipe.offer import candidates_of, capacities, peaks
from ies_cli.components.pipe.routes import Candidates
from ies_cli.components.pipe.schema import Pipes
from ies_cli.inputs.arrays import Array
from ies_cli.inputs.table import Table, annuity
from ies_cli.physics.hydraulics import heat_per_volume

ARRAYS = {
    "piping_carrier": Array("piping", refused_by={"nsga2": "pipes"}),
    **dict.fromkeys(("piping_diversity", "piping_pump_carrier", "piping_closed_by"), Array("piping")),
    **dict.fromkeys(("piping_annuity", "piping_maintenance"), Array("piping", "1/yr")),
    "diameter_inner": Array("piping diameter", "m"),
    "diameter_capacity": Array("piping diameter", "kW"),
    "diameter_loss": Array("piping diameter", "W/m"),
    "diameter_capex": Array("piping diameter", "$/m"),
    **dict.fromkeys(("feed_piping", "feed_node"), Array("feed")),
    **dict.fromkeys(("consumer_piping", "consumer_node", "consumer_must_connect"), Array("consumer")),
    "consumer_peak": Array("consumer", "kW"),
    "consumer_capex": Array("consumer", "$"),
    "consumer_pumping": Array("consumer feed", "kWh/kWh"),
    "vertex_name": Array("vertex"),
    **dict.fromkeys(("pipe_piping", "pipe_start", "pipe_end"), Array("pipe")),
    "pipe_length": Array("pipe", "m"),
    "bend_pipe": Array("bend"),
    **dict.fromkeys(("bend_x", "bend_y"), Array("bend", "m")),
    **dict.fromkeys(("run_feed", "run_pipe", "run_start", "run_end", "run_consumer"), Array("run")),
    **dict.fromkeys(("run_least", "run_most"), Array("run", "kW")),
}
LABELLED = ("piping", "feed", "consumer", "run")


def add_inputs(table: Table) -> None:
    case = table.case
    laid = {name: found for name in sorted(case.pipes) if (found := candidates_of(case, name)).runs}
    if not laid:
        return
    sizes = {size: case.pipes[name].bore(size) for name in laid for size in case.pipes[name].diameters}
    table.coords["diameter"] = sorted(sizes, key=lambda size: (sizes[size], size))
    columns: dict[str, list[Any]] = defaultdict(list)
    pumping: dict[tuple[int, int], float] = {}
    for name, candidates in laid.items():
        _add_network(table, columns, pumping, name, candidates)
    table.coords |= {dim: columns.pop(dim) for dim in LABELLED}
    per_kwh = np.zeros([len(table.coords[dim]) for dim in ("consumer", "feed")])
    per_kwh[tuple(np.transpose(list(pumping)))] = list(pumping.values())
    for array, values in (columns | {"consumer_pumping": per_kwh}).items():
        table.put(array, values)
    if table.period:
        table.put("piping_closed_by", [table.closed_by((("pipes", name), case.pipes[name])) for name in laid])


def _add_network(
    table: Table, columns: dict[str, list[Any]], pumping: dict[tuple[int, int], float], name: str, graph: Candidates
) -> None:
    """Positions count on from those of the networks before it."""
    case, pipes = table.case, table.case.pipes[name]
    piping, first_vertex, first_pipe = (len(columns[key]) for key in ("piping", "vertex_name", "pipe_length"))
    names, must = [vertex[1] for vertex in graph.vertices], consumers(case, name)

    def add(dim: str, label: str | None = None, **values: Any) -> int:
        for key, value in values.items():
            columns[f"{dim}_{key}"].append(value)
        if label is not None:
            columns[dim].append(label)
        return len(columns[f"{dim}_{next(iter(values))}"]) - 1

    yearly = {"annuity": annuity(case.discount_rate, pipes.lifetime), "maintenance": float(pipes.maintenance)}
    pump = pipes.pumping.carrier if pipes.pumping else ""
    add("piping", name, carrier=pipes.carrier, diversity=float(pipes.diversity), pump_carrier=pump, **yearly)
    add("diameter", None, **_diameters(pipes, table.coords["diameter"]))
    columns["vertex_name"] += names
    lengths = np.array([route.length * pipes.detour for route in graph.routes])
    for route, (start, end), length in zip(graph.routes, graph.ends + first_vertex, lengths, strict=True):
        pipe = add("pipe", piping=piping, start=start, end=end, length=length)
        for x, y in route.path:
            add("bend", pipe=pipe, x=x, y=y)

    by_node, peak = peaks(case, table.year, pipes.carrier), np.full(len(names), np.nan)
    feed = {
        each: add("feed", f"{name}: {names[each]}", piping=piping, node=names[each])
        for each in graph.numbers_of("plant")
    }
    consumer = {}
    for vertex in graph.numbers_of("consumer"):
        node, peak[vertex] = names[vertex], by_node[names[vertex]]
        capex = pipes.connection_capex + pipes.connection_capex_per_kw * peak[vertex]
        figures = {"must_connect": must[node] and peak[vertex] > 0, "peak": peak[vertex], "capex": capex}
        consumer[vertex] = add("consumer", f"{name}: {node}", piping=piping, node=node, **figures)
    distances = {plant: graph.distances_from(plant) * pipes.detour for plant in feed}
    lossiest = max(map(pipes.loss, pipes.diameters)) / 1000
    for run in graph.runs:
        behind = peak[run.beyond & ~np.isnan(peak)]
        losses = lossiest * (lengths[run.beyond[graph.ends].all(axis=1)].sum() + lengths[run.route])
        most = pipes.diversity * behind.sum() + (1 - pipes.diversity) * behind.max() + losses
        ends = {"start": first_vertex + run.start, "end": first_vertex + run.end, "consumer": consumer.get(run.end, -1)}
        label = f"{name}: {names[run.plant]}: {names[run.start]} to {names[run.end]}" + " itself" * (
            run.end in consumer
        )
        add("run", label, feed=feed[run.plant], pipe=first_pipe + run.route, least=behind.min(), most=most, **ends)
        if run.end in consumer:
            pumping[consumer[run.end], feed[run.plant]] = _pumping(pipes, distances[run.plant][run.end])


def _diameters(pipes: Pipes, names: list[str]) -> dict[str, list[float]]:
    """NaN for a diameter that only another network has."""
    figures = {
        "inner": {name: pipes.bore(name) for name in pipes.diameters},
        "capacity": capacities(pipes),
        "loss": {name: pipes.loss(name) for name in pipes.diameters},
        "capex": {name: each.capex_per_metre for name, each in pipes.diameters.items()},
    }
    return {key: [float(values.get(name, np.nan)) for name in names] for key, values in figures.items()}


def _pumping(pipes: Pipes, distance: float) -> float:
    """kWh for each kWh delivered: there and back by the shortest way, at the pressure drop of the design."""
    if not pipes.pumping:
        return 0
    kilopascals = 2 * distance * pipes.pressure_drop / 1000 + pipes.pumping.substation_pressure
    return kilopascals / heat_per_volume(pipes.supply_temperature, pipes.return_temperature) / pipes.pumping.efficiency
