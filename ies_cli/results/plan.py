"""A solution vector as a dataset: the inputs, the decisions, and what the ledgers say of them."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import xarray as xr

from ies_cli.components import registry
from ies_cli.inputs.arrays import TIME, TIME_AXES, in_currency, time_sizes
from ies_cli.model.build import Model
from ies_cli.model.ledger import ABSENT, COST_PARTS, Entry
from ies_cli.model.risk import premium
from ies_cli.model.spreading import flattened, items_of, sizes_of, spread
from ies_cli.solve.problem import Problem
from ies_cli.solve.ties import least

NOISE = 1e-9


def tidied(model: Model, problem: Problem, x: np.ndarray) -> np.ndarray:
    """Sizes, peaks and starts at the least that the flows need."""
    follows = model.by_column({name: variable.follows for name, variable in model.variables.items()}, False)
    # Support may make a size pay by itself.
    follows &= (model.base.cost >= 0) | (model.scenario_of_column >= 0)
    x = np.where(problem.integer, x.round(), x).clip(problem.lower, problem.upper)
    x = model.settled(least(problem, x, follows))
    return np.where(problem.integer, x.round(), np.where(np.abs(x) < NOISE, 0, x))


def as_dataset(model: Model, x: np.ndarray, carbon_tax: float, carbon_cap: float) -> xr.Dataset:
    inputs = model.inputs
    money = in_currency(inputs, "$/yr")
    by_label = np.append(x, 0)
    data: dict[str, tuple] = {
        "carbon_tax": ((), float(carbon_tax), inputs.carbon_tax.attrs),
        "carbon_cap": ((), float(carbon_cap), inputs.carbon_cap.attrs),
    }
    for name, variable in model.variables.items():
        if variable.units:
            data[name] = (variable.labels.dims, by_label[variable.labels.values], {"units": variable.units})

    emitted = _totals(model.ledger.emissions, by_label)
    items = _totals(model.ledger.costs, by_label)
    for (_, owner, node), tonnes in emitted.items():
        for part, share in ({"carbon": 1} | model.ledger.on_carbon).items():
            items[part, owner, node] += share * carbon_tax * tonnes
    scenario_emissions = model.by_scenario(model.ledger.emissions, by_label)
    per_tonne = carbon_tax * model.ledger.carbon_weight
    scenario_cost = model.by_scenario(model.ledger.costs, by_label) + per_tonne * scenario_emissions
    names = list(dict.fromkeys([*COST_PARTS, *(entry.kind for entry in model.ledger.costs), *model.ledger.on_carbon]))
    if model.is_risk_averse:
        items["risk", "", ""] = premium(scenario_cost, inputs)
        names.append("risk")
    items = {key: items[key] for key in sorted(items, key=lambda key: (names.index(key[0]), key)) if items[key]}
    parts = [sum(cost for key, cost in items.items() if key[0] == part) for part in names]
    data |= {
        "cost": ("cost_part", np.array(parts, float), {"units": money}),
        "total_cost": ((), float(sum(parts)), {"units": money}),
        "emissions": ((), float(sum(emitted.values())), {"units": "t/yr"}),
        "item_cost": ("item", np.array(list(items.values()), float), {"units": money}),
        **_labels("item", ("part", "name", "node"), items),
    }
    data["scenario_cost"] = ("scenario", scenario_cost, {"units": money})
    data["scenario_emissions"] = ("scenario", scenario_emissions, {"units": "t/yr"})
    flows = _flows(model, by_label)
    values = np.stack([*flows.values(), np.zeros([*time_sizes(inputs).values()])], axis=-1)[..., :-1]
    data["flow"] = ((*TIME, "channel"), values, {"units": "kW", "long_name": "flow into the node's balance"})
    data |= _labels("channel", ("node", "carrier", "name", "kind"), flows)
    plan = inputs.assign(data | {"cost_part": ("cost_part", names)})
    for more_results in registry.hooks("model.more_results", inputs):
        plan.update(more_results(plan, model, by_label))
    return plan.assign(model.extension.results(plan, by_label)) if model.extension else plan


def _labels(dim: str, names: tuple[str, ...], keys: Iterable[tuple[str, ...]]) -> dict[str, tuple]:
    table = np.array(list(keys), dtype=str).reshape(-1, len(names))
    return {f"{dim}_{name}": (dim, table[:, column], {"units": "1"}) for column, name in enumerate(names)}


def _totals(entries: Iterable[Entry], by_label: np.ndarray) -> dict[tuple[str, str, str], float]:
    totals: dict[tuple[str, str, str], float] = defaultdict(float)
    for entry in entries:
        value, named = entry.value(by_label), sizes_of(entry.owner, entry.node)
        summed = {dim: size for dim, size in sizes_of(value).items() if dim not in named}
        amounts = spread(value, summed | named).sum(axis=tuple(range(len(summed))))
        for amount, owner, node in zip(amounts.ravel(), *flattened(entry.owner, entry.node), strict=True):
            totals[entry.kind, str(owner), str(node)] += float(amount)
    return totals


def _flows(model: Model, by_label: np.ndarray) -> dict[tuple[str, str, str, str], np.ndarray]:
    """Every flow that the case allows, by node, carrier, name and kind."""
    time = time_sizes(model.inputs)
    flows: dict[tuple[str, str, str, str], np.ndarray] = {}
    for entry in model.ledger.flows:
        assert entry.carrier is not None
        value = entry.value(by_label)
        items = items_of(value, entry.node, entry.carrier, entry.owner)
        present = spread(entry.coefficient, time | items) != 0
        if entry.variable is not None:
            present &= spread(entry.variable, time | items) != ABSENT
        names = [spread(name, items) for name in (entry.node, entry.carrier, entry.owner)]
        values = spread(value, time | items)
        for position in map(tuple, np.argwhere(present.any(axis=TIME_AXES))):
            key = (*(str(name[position]) for name in names), entry.kind)
            flows[key] = flows.get(key, 0.0) + values[(..., *position)]  # type: ignore[index,arg-type]
    return dict(sorted(flows.items()))
