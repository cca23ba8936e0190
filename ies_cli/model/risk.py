"""Risk aversion, by the conditional value at risk of Rockafellar and Uryasev."""

from dataclasses import replace

import numpy as np
import xarray as xr
from scipy import sparse

from ies_cli.model.builder import Builder
from ies_cli.solve.problem import Problem, rows_of


def add_risk(b: Builder) -> None:
    b.variable("value_at_risk", xr.DataArray([True], dims="one"), lower=-np.inf)
    b.variable("excess_cost", b.inputs.probability > 0)


def averse(problem: Problem, inputs: xr.Dataset, scenario: np.ndarray, threshold: int, excess: np.ndarray) -> Problem:
    """excess >= a scenario's operating cost - threshold;  CVaR = threshold + expected excess / (1 - level).

    `scenario` is that of each column, or -1. The rows hold the tax, so they are written for each instance anew.
    """
    probability, weight = inputs.probability.values, float(inputs.risk_weight)
    counted = np.flatnonzero(excess >= 0)
    columns = np.flatnonzero((scenario >= 0) & (problem.cost != 0))
    costs = sparse.csr_array(
        (problem.cost[columns] / probability[scenario[columns]], (scenario[columns], columns)),
        shape=(len(probability), problem.size),
    )
    rows = costs[counted] - rows_of(problem.size, (1, excess[counted]), (1, np.full(len(counted), threshold)))
    cost = np.where(scenario >= 0, 1 - weight, 1) * problem.cost
    cost[threshold], cost[excess[counted]] = weight, weight * probability[counted] / (1 - float(inputs.risk_level))
    return replace(problem.with_rows(rows, -np.inf, 0), cost=cost)


def premium(costs: np.ndarray, inputs: xr.Dataset) -> float:
    """What the aversion adds to the mean of the scenarios' costs."""
    probability = inputs.probability.values
    costs, probability = costs[probability > 0], probability[probability > 0]
    order, level = np.argsort(costs), float(inputs.risk_level)
    threshold = costs[order][min(int(np.searchsorted(np.cumsum(probability[order]), level)), len(costs) - 1)]
    conditional = threshold + probability @ (costs - threshold).clip(min=0) / (1 - level)
    return float(inputs.risk_weight) * float(conditional - probability @ costs)
