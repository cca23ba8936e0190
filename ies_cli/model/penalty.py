"""Weights that make breaking a promise the last resort, where a model allows it at all."""

import numpy as np

from ies_cli.components import registry
from ies_cli.inputs.arrays import days_a_year
from ies_cli.model.build import Model

# A kWh that is missing weighs so many times the cost of a dear one.
LAST_RESORT = 1e4


def dear_kwh(model: Model) -> float:
    """The scale of the running costs: what is paid step by step, and what bills add by the month."""
    inputs, problem = model.inputs, model.problem(float(model.inputs.carbon_tax))
    hours = float(days_a_year(inputs).values.mean() * inputs.step_hours)
    by_step = np.abs(problem.cost[(problem.block >= 0) & (problem.cost != 0)])
    rates = [by_step.mean() / hours if len(by_step) else 0]
    rates += [rate for typical in registry.hooks("model.typical_rates", inputs) for rate in typical(inputs)]
    return float(max(rates)) or 1


def last_resort(model: Model) -> np.ndarray:
    """For each column, what it adds to the objective by breaking a promise."""
    kwh = sum((model.by_column({each.variable: each.kwh}, 0.0) for each in model.promises), np.zeros(model.base.size))
    return kwh * LAST_RESORT * dear_kwh(model) if model.promises else kwh
