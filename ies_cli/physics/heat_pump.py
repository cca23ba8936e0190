"""The COP of a heat pump or chiller that works against the outdoor air or the ground."""

import numpy as np

from ies_cli.case.series.weather import HeatPump
from ies_cli.physics.climate import ground_temperature

_DEFAULT_SUPPLY = {"heating": 45.0, "cooling": 7.0}
_KELVIN = 273.15


def heat_pump_cop(machine: HeatPump, outdoor: np.ndarray) -> np.ndarray:
    """A share of Carnot's COP: the refrigerant's temperature on the useful side, in K, over the lift. Outdoor in °C."""
    supply = _DEFAULT_SUPPLY[machine.mode] if machine.supply_temperature is None else machine.supply_temperature
    source = ground_temperature(outdoor) if machine.source == "ground" else outdoor
    if machine.mode == "heating":
        useful = supply + machine.approach
        lift = useful - (source - machine.approach)
    else:
        useful = supply - machine.approach
        lift = source + machine.approach - useful
    carnot = (useful + _KELVIN) / np.maximum(lift, machine.min_lift)
    return np.minimum(machine.carnot_share * carnot, machine.max_cop)
