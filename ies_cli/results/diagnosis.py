"""Why a case has no plan, in the words of the case."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np
import xarray as xr
from scipy import sparse

from ies_cli.components import registry
from ies_cli.errors import Fault, KeyPath, dotted
from ies_cli.formatting import clock_time, number
from ies_cli.inputs.arrays import TIME
from ies_cli.model.build import COST_WEIGHT, Model
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import Infeasible, NeedsBound, Problem, Unbounded, rows_of
from ies_cli.solve.solver import Outcome, Solver

SECONDS = 30
ANY_PLAN = 0.99
SHORT = 1e-4
MOST_PLACES = 6
Place = dict[str, int]
"""A position along each dimension."""


def _solve(problem: Problem, gap: float) -> Outcome:
    return Solver().solve(problem, gap, SECONDS).whole()


def label_at(inputs: xr.Dataset, dim: str, at: Place) -> str:
    return str(inputs[dim].values[at[dim]])


def key_in(section: str, dim: str, *keys: str) -> Callable[[xr.Dataset, Place], KeyPath]:
    """For a component's LIMITS: the key of the case that limits a variable or stands behind a rule."""
    return lambda inputs, at: (section, label_at(inputs, dim, at), *keys)


def why_infeasible(model: Model, problem: Problem, carbon_cap: float) -> str:
    if model.limits and (found := _limits_at_odds(model, problem, carbon_cap)):
        return found
    uncapped = model.without_aids(replace(model.base, lower=problem.lower, upper=problem.upper))
    uncapped = without_rows(uncapped, [*model.limits.values(), model.row_numbers(model.rules_of_kind("design"))])
    if np.isfinite(carbon_cap):
        with suppress(Infeasible):
            return _lowest_cap(model, uncapped, carbon_cap)
    return "\n".join(["no plan can meet the demand", *_shortages(model, uncapped)])


def without_rows(problem: Problem, rows: Iterable[np.ndarray]) -> Problem:
    numbers = np.concatenate([np.empty(0, int), *rows])
    return problem.with_rows_emptied(numbers) if len(numbers) else problem


def may_have_a_plan(problem: Problem) -> bool:
    try:
        Solver().solve(problem, ANY_PLAN, SECONDS, effort=1).whole()
    except (Infeasible, NeedsBound, Unbounded) as error:
        return not isinstance(error, Infeasible)
    return True


def keys_at_odds(limits: Mapping[str, np.ndarray], problem: Problem) -> list[str]:
    """Keys that leave no plan, of which none can be spared for that. None if there is no plan without them either."""
    if not may_have_a_plan(without_rows(problem, limits.values())):
        return []
    needed, narrowed = list(limits), problem
    for key, rows in limits.items():
        if len(needed) > 1 and not may_have_a_plan(fewer := without_rows(narrowed, [rows])):
            narrowed = fewer
            needed.remove(key)
    return needed


def _limits_at_odds(model: Model, problem: Problem, carbon_cap: float) -> str | None:
    if not (needed := keys_at_odds(model.limits, problem)):
        return None
    within = " within the carbon_cap" * bool(np.isfinite(carbon_cap))
    text = f"no plan can meet the demand{within} and keep to {' together with '.join(needed)}"
    words = registry.merged("diagnosis.MISSED_BY").get(needed[0].partition(".")[0])
    if len(needed) == 1 and words and (missed := missed_by(problem, model.limits[needed[0]])):
        return f"{text}; {words.format(number(missed))}"
    return text


def missed_by(problem: Problem, rows: np.ndarray) -> float | None:
    """The least by which these rows would all have to give way. None if that alone gives no plan."""
    easing = np.bincount(rows, np.where(np.isfinite(problem.row_lower[rows]), 1, -1), len(problem.row_lower))
    with suppress(Infeasible, NeedsBound, Unbounded):
        outcome = _solve(problem.with_columns(sparse.csr_array(easing[:, None]), cost=1 / COST_WEIGHT), 1e-4)
        return float(outcome.x[-1]) if outcome.x is not None and outcome.proven else None
    return None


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
    rows = model.row_numbers(["balance"])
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
            x, limits = x if found is None else found, _said("integer_rules", model.inputs)
    except (Infeasible, NeedsBound):
        yield "  the limits on the sizes contradict each other, or rule out every schedule"
        return
    short = np.bincount(both, x[problem.size :], len(problem.row_lower) + 1)[model.rows["balance"].values]
    yield from _places(model.inputs, xr.DataArray(short, dims=model.rows["balance"].dims))
    yield from (f"  in the way: {limit}" for limit in list(dict.fromkeys(limits))[: 2 * MOST_PLACES])


def _places(inputs: xr.Dataset, short: xr.DataArray) -> Iterator[str]:
    worst = short.max(TIME).transpose("node", "carrier").values
    places = sorted(np.argwhere(worst > SHORT).tolist(), key=lambda place: -worst[tuple(place)])
    for node, carrier in places[:MOST_PLACES]:
        here = short.isel(node=node, carrier=carrier)
        at = dict(zip(map(str, here.dims), map(int, np.unravel_index(here.values.argmax(), here.shape)), strict=True))
        when = f"on {label_at(inputs, 'day', at)} at {clock_time(float(inputs.hour[at['hour']]))}"
        when += f" in scenario {label_at(inputs, 'scenario', at)}" if inputs.sizes["scenario"] > 1 else ""
        steps = int((here > SHORT).sum())
        name = inputs.carrier.values[carrier]
        yield (
            f"  {name} at {inputs.node.values[node]} is short by {worst[node, carrier]:,.6g} kW {when}"
            + (f", the worst of {steps} steps" if steps > 1 else "")
        )
        idle = _said("idle_supply", inputs, at | {"node": node, "carrier": carrier})
        yield from (f"  in the way: {text}" for text in idle)
    if len(places) > MOST_PLACES:
        yield f"  and {len(places) - MOST_PLACES} more places"


def _said(hook: str, inputs: xr.Dataset, *arguments: Any) -> list[str]:
    return [text for tell in registry.hooks(f"diagnosis.{hook}", inputs) for text in tell(inputs, *arguments)]


def _binding_limits(model: Model, problem: Problem, reduced_costs: np.ndarray, duals: np.ndarray) -> Iterator[str]:
    inputs, binding = model.inputs, np.abs(duals) > 1e-7
    holding = (reduced_costs < -1e-7) & np.isfinite(problem.upper)
    yield from _said("binding_limits", inputs, model, problem.upper, holding, binding)
    for rule, key in registry.merged("diagnosis.LIMITS", inputs).items():
        yield from (dotted(key(inputs, at)) for at in model.entries_at(rule, binding, rows=True))
    for at in model.entries_at("balance", duals < -1e-7, rows=True):
        carrier = label_at(inputs, "carrier", at)
        yield f"surplus {carrier} has nowhere to go; to throw it away, set carriers.{carrier}.vent to true"


def why_unbounded(model: Model, ray: np.ndarray | None) -> str:
    inputs, keys = model.inputs, registry.merged("diagnosis.LIMITS")
    growing = np.zeros(model.base.size, bool) if ray is None else ray > 1e-7
    earning, limits = [], []
    for variable, verb in reversed(registry.merged("diagnosis.EARNS_BY").items()):
        for path in (keys[variable](inputs, at) for at in model.entries_at(variable, growing)):
            earning.append(f"{verb} {path[1]}")
            limits.append(dotted(path))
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
    keys = registry.merged("diagnosis.LIMITS")
    paths = [key(inputs, at) for variable, key in keys.items() for at in model.entries_at(variable, chosen)]
    message = (
        "is needed here: a yes-or-no decision depends on this limit, and no safe one follows from the case; "
        "give a realistic one, since one far above the peak demand cannot be computed with"
    )
    return [Fault(message, path) for path in dict.fromkeys(paths)] or [Fault("give each technology a capacity.max")]
