"""Shapley's shares of what the areas save by operating together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from math import comb, inf

import numpy as np

from ies_cli.studies.coordination.areas import alone, joined_design
from ies_cli.studies.coordination.central import EFFORT
from ies_cli.studies.coordination.operation import District, Run
from ies_cli.studies.planner import Planner

MOST_AREAS = 8
Coalition = tuple[str, ...]


def shapley_values(players: Sequence[str], worth: Mapping[Coalition, float]) -> dict[str, float]:
    """`worth` has every coalition that is not empty, in the order of the players."""
    values = dict.fromkeys(players, 0.0)
    for coalition, total in worth.items():
        for player in coalition:
            others = tuple(each for each in coalition if each != player)
            values[player] += (total - worth.get(others, 0)) / len(players) / comb(len(players) - 1, len(others))
    return values


def running_costs(district: District, run: Run, carbon_price: float) -> tuple[dict[Coalition, float], float]:
    """Of each coalition, on its own links alone; and the most by which one of them may be too high.

    A share of the carbon budget may be out of a small coalition's reach, so all pay the budget's price for a tonne.
    """
    areas, runner = list(district.areas), district.runner
    tax = float(run.inputs.carbon_tax) + carbon_price

    def cost(coalition: Coalition) -> tuple[float, float]:
        runner.progress.step(f"Shapley shares, {' and '.join(coalition)}")
        own = alone(district.prepared, [node for area in coalition for node in district.areas[area]])
        inputs = own.inputs
        if "building" in inputs.dims:
            inputs = inputs.assign(demand=run.inputs.demand.sel(building=inputs.building, carrier=inputs.carrier))
        planner = Planner(replace(own, inputs=inputs), runner, gap=district.gap / 10)
        instance = planner.operate(joined_design(inputs, [district.plans[area] for area in coalition]), tax, inf)
        problem = instance.problem
        outcome = planner.solve(replace(instance, effort=EFFORT), explain=False).whole()
        fixed = problem.value(np.where(problem.lower == problem.upper, problem.lower, 0) * (problem.block < 0))
        return outcome.cost - fixed, outcome.cost - outcome.bound

    coalitions = [each for size in range(len(areas)) for each in combinations(areas, size + 1)]
    found = runner.executor.map(cost, coalitions)
    return dict(zip(coalitions, (each for each, _ in found), strict=True)), max(error for _, error in found)
