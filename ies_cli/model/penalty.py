"""Weights that make breaking a promise the last resort, where a model allows it at all."""

import numpy as np
import xarray as xr

from ies_cli.model.build import Model

# A kWh that is missing weighs so many times the cost of a dear one.
LAST_RESORT = 1e4
# Serving normal operation comes first, then riding through an outage.
OUTAGE_WEIGHT = 0.01
# A charge on a kW is taken to fall on so many hours.
HOURS_OF_A_PEAK = 100


def dear_kwh(model: Model) -> float:
    """The scale of the running costs: what is paid step by step, and what bills add by the month."""
    inputs, problem = model.inputs, model.problem(float(model.inputs.carbon_tax))
    hours = float((inputs.probability * inputs.day_weight).values.mean() * inputs.step_hours)
    by_step = np.abs(problem.cost[(problem.block >= 0) & (problem.cost != 0)])
    rates = [by_step.mean() / hours if len(by_step) else 0]
    if "tariff" in inputs.dims:
        rates += [np.abs(inputs.tariff_price.values).mean(), inputs.tariff_demand_charge.values.max() / HOURS_OF_A_PEAK]
    if "charge" in inputs.dims:
        rates.append(float(abs(inputs.tier_rate / xr.where(inputs.charge_on_peak, HOURS_OF_A_PEAK, 1)).max()))
    return float(max(rates)) or 1


def last_resort(model: Model) -> np.ndarray:
    """For each column, what it adds to the objective by leaving promised demand unserved or a vehicle short."""
    inputs, kwh = model.inputs, {}
    days = inputs.probability * inputs.day_weight
    if "unserved" in model.variables:
        promised = np.isinf(inputs.unserved_cost) | (inputs.get("unserved_risk", 1) < 1)
        in_outage = inputs.get("is_outage", 0) * inputs.day_weight * OUTAGE_WEIGHT
        kwh["unserved"] = (days * promised + in_outage) * inputs.step_hours
    if "vehicle_shortfall" in model.variables:
        kwh["vehicle_shortfall"] = days * ((inputs.vehicle_risk < 1) | inputs.vehicle_uncontrolled)
    return model.by_column(kwh, 0.0) * LAST_RESORT * dear_kwh(model) if kwh else np.zeros(model.base.size)
