"""Why a case has no plan, in the words of the case."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import ceil

import numpy as np
import xarray as xr

from ies_cli.errors import Fault, KeyPath, dotted
from ies_cli.model.build import COST_WEIGHT, Model
from ies_cli.model.ledger import ABSENT
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import Infeasible, NeedsBound, Problem, Unbounded, rows_of
from ies_cli.solve.solver import Outcome, Solver

SECONDS = 30
SHORT = 1e-4
MOST_PLACES = 6


def _solve(problem: Problem, gap: float) -> Outcome:
    return Solver().solve(problem, gap, SECONDS).whole()


def _name(inputs: xr.Dataset, dim: str, at: dict[str, int]) -> str:
    return str(inputs[dim].values[at[dim]])


def _asset_path(inputs: xr.Dataset, asset: int) -> KeyPath:
    return "technologies" if inputs.asset_node.values[asset] else "links", str(inputs.asset_name.values[asset])


def why_infeasible(model: Model, problem: Problem, carbon_cap: float) -> str:
    uncapped = replace(model.base, lower=problem.lower, upper=problem.upper)
    if np.isfinite(carbon_cap):
        with suppress(Infeasible):
            return _lowest_cap(model, uncapped, carbon_cap)
    return "\n".join(["no plan can meet the demand", *_shortages(model, uncapped)])


def _lowest_cap(model: Model, problem: Problem, carbon_cap: float) -> str:
    start = f"no plan can meet the carbon_cap of {carbon_cap:g} t a year"
    try:
        outcome = _solve(model.cleanest(problem), 1e-5)
    except (NeedsBound, Unbounded):
        return start
    if outcome.x is None:
        return start
    lowest = ceil(100 * model.tonnes(outcome.x) - 1e-6) / 100
    return f"{start}; the lowest {'that can be met' if outcome.proven else f'found in {SECONDS} s'} is {lowest:.2f} t"


def _shortages(model: Model, problem: Problem) -> Iterator[str]:
    """Let each balance fall short, as little as can be, and see where it does and what holds it there."""
    rows = model.rows["balance"].values
    rows = rows[rows != ABSENT]
    demanded = rows[problem.row_lower[rows] > 0]
    # Falling short of a demand comes first, so that the answer is "heat" and not the boiler's gas.
    both = np.append(demanded, rows)
    elastic = replace(problem, cost=np.zeros(problem.size), offset=0).with_columns(
        rows_of(len(problem.row_lower), (1, both)).T,
        cost=np.append(np.ones(len(demanded)), np.full(len(rows), 1000)),
        upper=np.append(problem.row_lower[demanded], np.full(len(rows), np.inf)),
    )
    highs = Highs(elastic.relaxed())
    try:
        highs.run()
        x, reduced_costs, duals = highs.solution_and_duals()
        limits = list(_binding_limits(model, problem, reduced_costs[: problem.size], duals))
        if highs.objective < SHORT:
            sizes_cost = np.append(problem.cost.clip(min=0) * COST_WEIGHT, np.zeros(len(both)))
            found = _solve(replace(elastic, cost=elastic.cost + sizes_cost), 0.01).x
            x, limits = x if found is None else found, list(_integer_rules(model.inputs))
    except (Infeasible, NeedsBound):
        yield "  the limits on the sizes contradict each other, or rule out every schedule"
        return
    short = np.bincount(both, x[problem.size :], len(problem.row_lower) + 1)[model.rows["balance"].values]
    yield from _places(model.inputs, xr.DataArray(short, dims=model.rows["balance"].dims))
    yield from (f"  in the way: {limit}" for limit in list(dict.fromkeys(limits))[: 2 * MOST_PLACES])


def _places(inputs: xr.Dataset, short: xr.DataArray) -> Iterator[str]:
    worst = short.max(["scenario", "day", "hour"]).transpose("node", "carrier").values
    places = sorted(np.argwhere(worst > SHORT).tolist(), key=lambda place: -worst[tuple(place)])
    for node, carrier in places[:MOST_PLACES]:
        here = short.isel(node=node, carrier=carrier)
        at = dict(zip(map(str, here.dims), map(int, np.unravel_index(here.values.argmax(), here.shape)), strict=True))
        minutes = round(60 * float(inputs.hour[at["hour"]]))
        when = f"on {_name(inputs, 'day', at)} at {minutes // 60:02}:{minutes % 60:02}"
        when += f" in scenario {_name(inputs, 'scenario', at)}" if inputs.sizes["scenario"] > 1 else ""
        steps = int((here > SHORT).sum())
        name = inputs.carrier.values[carrier]
        yield (
            f"  {name} at {inputs.node.values[node]} is short by {worst[node, carrier]:,.6g} kW {when}"
            + (f", the worst of {steps} steps" if steps > 1 else "")
        )
        if "renewable" in inputs.dims:
            sun = inputs.renewable_availability.isel(at, missing_dims="ignore")
            dark = (sun == 0) & (inputs.renewable_output == name) & (inputs.renewable_asset.isel(node=node) >= 0)
            yield from (f"  in the way: technologies.{n}.availability is 0 then" for n in dark.renewable.values[dark])
    if len(places) > MOST_PLACES:
        yield f"  and {len(places) - MOST_PLACES} more places"


def _binding_limits(model: Model, problem: Problem, reduced_costs: np.ndarray, duals: np.ndarray) -> Iterator[str]:
    inputs = model.inputs
    holding = (reduced_costs < -1e-7) & np.isfinite(problem.upper)
    for at in model.entries_at("asset_capacity", holding):
        asset = at["asset"]
        size = problem.upper[model.variables["asset_capacity"].labels.values[asset]]
        node = f" at {inputs.asset_node.values[asset]}" if inputs.asset_node.values[asset] else ""
        yield f"{dotted(_asset_path(inputs, asset))}.capacity.max ({size:g} {inputs.asset_unit.values[asset]}{node})"
    for at in model.entries_at("roof", np.abs(duals) > 1e-7, rows=True):
        node = _name(inputs, "node", at)
        names = inputs.asset_name.values[(inputs.asset_node == node) & (inputs.asset_roof > 0)]
        yield f"the roof_area at {node} ({inputs.roof_area.values[at['node']]:,.6g} m² for {' and '.join(names)})"
    for variable, key in (("imported", "max_import"), ("exported", "max_export")):
        for at in model.entries_at(variable, holding):
            limit = float(inputs[f"tariff_{key}"].isel(at, missing_dims="ignore"))
            yield f"tariffs.{_name(inputs, 'tariff', at)}.{key} ({limit:g} kW at {_name(inputs, 'node', at)})"
    for at in model.entries_at("units", holding):
        yield f"{dotted(_asset_path(inputs, at['asset']))}.capacity.max, in whole units"
    for rule, dim, key in (
        ("ramp_up", "converter", "ramp"),
        ("ramp_down", "converter", "ramp"),
        ("max_capacity_started", "converter", "max_starts_per_day"),
        ("min_soc", "storage", "min_soc"),
    ):
        for at in model.entries_at(rule, np.abs(duals) > 1e-7, rows=True):
            yield f"technologies.{_name(inputs, dim, at)}.{key}"
    for at in model.entries_at("balance", duals < -1e-7, rows=True):
        carrier = _name(inputs, "carrier", at)
        yield f"surplus {carrier} has nowhere to go; to throw it away, set carriers.{carrier}.vent to true"


def _integer_rules(inputs: xr.Dataset) -> Iterator[str]:
    if "converter" in inputs.dims:
        for name in inputs.converter.values[inputs.converter_min_load > 0]:
            starts = np.isfinite(inputs.converter_max_starts_per_day.sel(converter=name))
            yield f"technologies.{name}.min_load" + (" and max_starts_per_day" if starts else "")
    if "link" in inputs.dims:
        yield from (f"links.{name}.direction" for name in inputs.link.values[inputs.link_direction == "choose"])
    if "asset" in inputs.dims:
        for key in ("unit_size", "min_if_built"):
            for asset in np.flatnonzero(inputs[f"asset_{key}"] > 0):
                yield f"{dotted(_asset_path(inputs, int(asset)))}.capacity.{key}"
    if "converter" in inputs.dims:
        made = (
            inputs.converter_byproducts.max([dim for dim in inputs.converter_byproducts.dims if dim != "carrier"]) > 0
        )
        yield from (f"surplus {name} cannot be vented" for name in inputs.carrier.values[made & ~inputs.vent])


def why_unbounded(model: Model, ray: np.ndarray | None) -> str:
    inputs = model.inputs
    growing = np.zeros(model.base.size, bool) if ray is None else ray > 1e-7
    earning, limits = [], []
    for variable, verb, key in (("exported", "selling on", "max_export"), ("imported", "buying on", "max_import")):
        for at in model.entries_at(variable, growing):
            earning.append(f"{verb} {_name(inputs, 'tariff', at)}")
            limits.append(f"tariffs.{_name(inputs, 'tariff', at)}.{key}")
    for at in model.entries_at("asset_capacity", growing):
        path = _asset_path(inputs, at["asset"])
        earning.append(f"building {path[1]}")
        limits.append(f"{dotted(path)}.capacity.max")
    if not earning:
        return "the cost is unbounded: something earns without limit"
    return (
        f"the cost is unbounded: {' and '.join(dict.fromkeys(earning))} earns without limit; "
        f"set {' or '.join(dict.fromkeys(limits))}"
    )


def missing_limits(model: Model, columns: np.ndarray) -> list[Fault]:
    """The keys that would bound these columns."""
    inputs = model.inputs
    chosen = np.zeros(model.base.size, bool)
    chosen[columns[columns < len(chosen)]] = True
    paths = [
        (*_asset_path(inputs, at["asset"]), "capacity", "max")
        for name in ("asset_capacity", "segment_size")
        for at in model.entries_at(name, chosen)
    ]
    for variable, section, dim, keys in (
        ("reach", "links", "link", ("capacity", "max")),
        ("link_sent", "links", "link", ("capacity", "max")),
        ("curve_weight", "technologies", "converter", ("capacity", "max")),
        ("storage_charge", "technologies", "storage", ("capacity", "max")),
        ("imported", "tariffs", "tariff", ("max_import",)),
        ("exported", "tariffs", "tariff", ("max_export",)),
    ):
        paths += [(section, _name(inputs, dim, at), *keys) for at in model.entries_at(variable, chosen)]
    for at in model.entries_at("in_tier", chosen):
        paths.append(("tariffs", str(inputs.tariff.values[inputs.charge_tariff[at["charge"]]]), "max_import"))
    message = (
        "is needed here: a yes-or-no decision depends on this limit, and no safe one follows from the case; "
        "give a realistic one, since one far above the peak demand cannot be computed with"
    )
    return [Fault(message, path) for path in dict.fromkeys(paths)] or [Fault("give each technology a capacity.max")]
