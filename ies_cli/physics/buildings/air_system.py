"""From what a zone's air needs to what its coils and fans draw, per m² of its floor."""

from dataclasses import dataclass

import numpy as np

_WARM_SUPPLY, _COLD_SUPPLY = 19, 11
"""K between the zone and the air that heats or cools it, where no supply temperature is set."""
_VARIABLE_FAN = (0.9437, -0.0729, 0.0880, 0.0408)
"""The share of a fan's design power by the share of its flow, highest power first. It is that of the DOE buildings."""


@dataclass(frozen=True, eq=False)
class Plant:
    """Flows of air are in W/K."""

    least: np.ndarray
    """The flow that the fans keep up."""
    fresh: np.ndarray
    economiser: np.ndarray
    """The most further outdoor air."""
    latent: np.ndarray
    """W that it takes to dry the air."""
    running: np.ndarray
    is_cooled: np.ndarray
    """In these hours all supply air leaves a coil at `supply`, and is reheated as the zone needs."""
    design: float
    fan_rise: float
    """K by which the fans warm the design flow."""
    supply: float
    """°C."""
    heat_recovery: float

    def steady_fan(self) -> np.ndarray:
        """W for the least flow."""
        return np.where(self.supply, self._variable_fan(self.least), self.fan_rise * self.least)

    def _variable_fan(self, flow: np.ndarray) -> np.ndarray:
        share = np.minimum(flow / np.maximum(self.design, 1e-6), 1)
        cubic, square, linear, idle = _VARIABLE_FAN
        return self.fan_rise * self.design * (((cubic * share + square) * share + linear) * share + idle * self.running)

    def draws(self, power: np.ndarray, air: np.ndarray, outdoor: np.ndarray) -> dict[str, np.ndarray]:
        """W by end use, for the W that the zone's air takes at its temperature."""
        if not self.is_cooled.any():
            return self._as_needed(power)
        found = self._with_reheat(power, air, outdoor)
        if not self.is_cooled.all():
            found |= {
                name: np.where(self.is_cooled, found[name], each) for name, each in self._as_needed(power).items()
            }
        return found

    def _as_needed(self, power: np.ndarray) -> dict[str, np.ndarray]:
        heating, cooling = np.maximum(power, 0), np.maximum(-power, 0)
        found = {}
        if np.any(self.fan_rise):
            needed = heating / _WARM_SUPPLY + cooling / _COLD_SUPPLY
            # The heat of the steady flow is in the zone's balance already.
            more = self.fan_rise * np.maximum(needed - self.least, 0)
            found["fans"] = self.steady_fan() + more
            heating, cooling = heating - more * (power > 0), cooling + more * (power < 0)
        # A coil dries only while it cools, and takes out no more latent heat than sensible.
        found |= {"heating": heating, "cooling": cooling + np.minimum(cooling, self.latent)}
        return found

    def _with_reheat(self, power: np.ndarray, air: np.ndarray, outdoor: np.ndarray) -> dict[str, np.ndarray]:
        above_supply = air - self.supply
        flow = self.least + np.maximum(-power, 0) / np.maximum(above_supply, 1)
        fans, outdoors_cooler = self._variable_fan(flow), air - outdoor
        coil = flow * above_supply + fans - (1 - self.heat_recovery) * self.fresh * outdoors_cooler
        # The economiser first lets air bypass the heat recovery, and then takes in more of it.
        spare = np.minimum(self.economiser, flow - (1 - self.heat_recovery) * self.fresh)
        sensible = np.maximum(coil - spare * np.maximum(outdoors_cooler, 0), 0)
        heating = np.maximum(power, 0) + np.maximum(-coil, 0)
        return {"fans": fans, "heating": heating, "cooling": sensible + np.minimum(sensible, self.latent)}
