"""One scenario at a time, as if it were certain."""

import numpy as np
import xarray as xr

from ies_cli.aggregation.days import Days
from ies_cli.components import registry
from ies_cli.inputs.arrays import with_arrays
from ies_cli.inputs.outages import with_outages
from ies_cli.inputs.prepare import Prepared, build_inputs


def without_outages(prepared: Prepared, days: Days) -> xr.Dataset:
    """Inputs whose scenarios are the case's own, since each outage would count as one."""
    return build_inputs(prepared.checked.case.model_copy(update={"outages": {}}), prepared.year, days)


def as_certain(one: xr.Dataset, prepared: Prepared, carbon_cap: float) -> xr.Dataset:
    """Such inputs with one scenario left, given their outages back."""
    one = one.drop_vars(["risk_weight", "risk_level"], errors="ignore")
    return with_outages(with_arrays(one, probability=[1.0], carbon_cap=carbon_cap), prepared.checked.case)


def with_own_limits(one: xr.Dataset, plan: xr.Dataset) -> xr.Dataset:
    """Inputs with one scenario left, and its part of each limit that the plan shares among all."""
    for own_limits in registry.hooks("inputs.own_limits", one):
        one = own_limits(one, plan)
    return one


def own_caps(plan: xr.Dataset, inputs: xr.Dataset) -> np.ndarray:
    """Each scenario may emit what it does in the plan, and what the plan leaves of the carbon cap."""
    spare = float(inputs.carbon_cap - plan.emissions) + 1e-6
    return (plan.scenario_emissions.reindex(scenario=inputs.scenario.values) + spare).fillna(np.inf).values
