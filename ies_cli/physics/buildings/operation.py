"""How a building is used and controlled in each hour, per m² of floor."""

from typing import Literal

import numpy as np

from ies_cli.case.series.season import season_dates
from ies_cli.components.building.description import Description
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.building.services import AirSystem, Conditioning
from ies_cli.components.building.uses import SETBACK, given_or, set_points, use_of
from ies_cli.components.building.zones import ThermalZone
from ies_cli.physics.buildings.air_system import Plant
from ies_cli.physics.buildings.heat_balance import Controls
from ies_cli.physics.buildings.network import ENVELOPE, HOUR, areas_of
from ies_cli.physics.buildings.outdoors import Outdoors, moisture
from ies_cli.physics.buildings.schedules import Schedules, Shifts

SENSIBLE_HEAT, LATENT_HEAT = 75, 45
"""W a person."""
AIR_HEAT, WATER_HEAT, VAPOUR_HEAT = 1006, 4186, 2.45e6
"""J/kgK, J/kgK and J/kg."""
HOT_WATER_CELSIUS = 55
_HUMIDITY_OFF_A_COIL = 0.95
# A set point that jumps would ask for a peak that no plant is sized for, so each is approached along a ramp.
_SEASON_RAMP_HOURS, _SEASON_RAMP_KELVIN = 72, 10
_NO_SYSTEM = AirSystem(fan_power=0, min_flow=0)


class Operation:
    def __init__(self, building: Description, outdoors: Outdoors, shifts: Shifts) -> None:
        self.building, self.outdoors = building, outdoors
        self.schedules, use = Schedules(building, outdoors, shifts), use_of(building)
        area_each = building.people.area_each or use.area_each
        self.present = self.schedules.as_written(building.people.schedule, use.people)
        self.people = self.schedules.shifted(self.present) / area_each
        power = given_or(building.appliances.power, use.power)
        self.end_uses = {"appliances": power * self.schedules(building.appliances.schedule, use.appliances)}
        """W of those that do not go by the temperature."""
        self.gains = {"appliances": self.end_uses["appliances"], "people": SENSIBLE_HEAT * self.people}
        for name, load in building.loads.items():
            self.end_uses[name] = (
                load.power * self.schedules(load.schedule) * (outdoors.darkness if load.after_dark else 1)
            )
            self.gains[name] = load.indoors * self.end_uses[name]
        if water := building.hot_water:
            drawn = self.schedules.as_written(water.schedule, use.hot_water)
            litres = given_or(water.litres, use.litres) * drawn / (drawn.reshape(-1, 24).sum(axis=1).max() or 1)
            lift = HOT_WATER_CELSIUS - outdoors.mains_water
            self.end_uses["hot_water"] = self.schedules.shifted(litres) / area_each / HOUR * WATER_HEAT * lift
            self.end_uses["hot_water"] += water.losses
            self.gains["hot_water"] = water.indoors * self.end_uses["hot_water"]

    def of_zone(self, zone: ThermalZone) -> tuple[np.ndarray, Controls, Plant]:
        """Its radiant gains in W, and what acts on its air."""
        keys, density, outdoors, air = zone.keys, zone.density, self.outdoors, self.building.ventilation
        system = keys.air_system or _NO_SYSTEM
        used = self.present > 0 if keys.hours_of_use is None else self.schedules.as_written(keys.hours_of_use)
        running = self.schedules.shifted(used) if system.schedule is None else self.schedules(system.schedule)
        people = self.people * density["people"]
        internal = sum((gain * density[name] for name, gain in self.gains.items()), np.zeros_like(people))

        # Flows of air are in W/K.
        litre = outdoors.air_density * AIR_HEAT / 1000
        air_change = litre * 1000 * geometry_of(self.building).storey_height / HOUR
        leaks = air.infiltration * density["infiltration"] * air_change * (1 - running * (1 - system.leaks))
        fresh = litre * given_or(air.fresh_air, use_of(self.building).fresh_air) * people
        fresh = fresh + litre * air.fixed_air * density["fixed_air"] * running
        design = litre * air.supply_air * density["supply_air"]
        least = design * system.min_flow * running
        bridges = self.building.thermal_bridges * sum(map(areas_of(self.building, zone).__getitem__, ENVELOPE))

        heating, cooling = set_points(keys)
        lowest = heating - self._allowance(keys.heating, heating, used)
        highest = cooling + self._allowance(keys.cooling, cooling, used)
        airing = air.free_cooling * density["free_cooling"] * air_change * running
        latent = np.zeros_like(people)
        if keys.cooling and keys.cooling.humidity < 1 and outdoors.moisture is not None:
            driest = moisture(cooling, keys.cooling.humidity, outdoors.pressure)
            airing = np.where((outdoors.moisture > driest) & np.isfinite(highest), 0, airing)
            if system.supply_temperature:
                driest = np.minimum(
                    driest, moisture(system.supply_temperature, _HUMIDITY_OFF_A_COIL, outdoors.pressure)
                )
            water = (leaks + fresh) / AIR_HEAT * (outdoors.moisture - driest)
            latent = np.maximum(VAPOUR_HEAT * water + LATENT_HEAT * people, 0)

        # Out of the cooling season no coil cools the supply, so there is nothing to reheat.
        is_cooled = np.isfinite(highest) & (system.supply_temperature is not None)
        least = np.where(is_cooled, np.maximum(least, fresh), least)
        fan_rise, supply = system.fan_power / litre, system.supply_temperature or 0
        from_outdoors = bridges + leaks + (1 - air.heat_recovery) * fresh * ~is_cooled
        plant = Plant(least, fresh, airing, latent, running, is_cooled, design, fan_rise, supply, air.heat_recovery)
        to_air = (1 - self.building.appliances.radiant) * internal + from_outdoors * outdoors.temperature
        controls = Controls(
            conductance=from_outdoors + least * is_cooled,
            drive=to_air + np.where(is_cooled, least * supply, plant.steady_fan()),
            lowest=lowest,
            highest=highest,
            airing=airing * np.maximum(cooling - outdoors.temperature, 0) * ~is_cooled,
            airing_above=cooling,
            air_capacity=air_change,
        )
        return self.building.appliances.radiant * internal, controls, plant

    def _allowance(self, service: Conditioning | Literal[False], set_point: float, used: np.ndarray) -> np.ndarray:
        """K by which the air may stray from the set point."""
        if not service:
            return np.full(len(used), np.inf)
        setback = SETBACK if service.setback is None else abs(service.setback - set_point)
        nearness = [
            np.roll(used, -hours) * (1 - hours / service.recovery_hours) for hours in range(service.recovery_hours)
        ]
        allowance = setback * self.schedules.shifted(1 - np.max(nearness, axis=0))
        if service.season is None:
            return allowance
        off = np.repeat(~self.outdoors.on_dates(season_dates(service.season)), 24)
        starting = 1 - _hours_since(off, _SEASON_RAMP_HOURS) / _SEASON_RAMP_HOURS
        return np.where(off, np.inf, np.maximum(allowance, _SEASON_RAMP_KELVIN * starting))


def _hours_since(holds: np.ndarray, most: int) -> np.ndarray:
    """Hours since the condition last held, up to `most`. The year wraps around."""
    hours = np.arange(-most, len(holds))
    last = np.maximum.accumulate(np.where(holds[hours], hours, -most))
    return np.minimum(hours - last, most)[most:]
