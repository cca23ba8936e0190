"""What a calibration may change in a building, and how far each is trusted beforehand."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from math import exp
from typing import Any, TypeVar

from ies_cli.case.base import Schema
from ies_cli.components.building.schema import ELEMENTS, Building
from ies_cli.components.building.uses import given_or, set_points, use_of
from ies_cli.components.building.zones import zones_of

Keys = TypeVar("Keys", bound=Schema)
REACH = 3
"""Standard deviations by which a calibration may move anything."""
_KELVIN = 1.5
"""The standard deviation of a set point."""


@dataclass(frozen=True)
class Adjustable:
    deviation: float
    """Standard deviation of the K by which it is off, or of the logarithm of its factor."""
    is_factor: bool = True
    highest: float = REACH
    """In standard deviations, as is `lowest`."""
    lowest: float = -REACH

    def value(self, deviations: float) -> float:
        return exp(self.deviation * deviations) if self.is_factor else self.deviation * deviations


def adjustables(building: Building, billed: Collection[str]) -> dict[str, Adjustable]:
    """Those that the case allows and the bills can tell of."""
    carriers = {carrier for bill in billed for carrier in building.on_bill(bill)}
    has_bill = {name for name, carrier in building.end_uses.items() if carrier in carriers}
    found: dict[str, Adjustable] = {}
    if has_bill & {"heating", "cooling"}:
        found |= {"u_values": Adjustable(0.3), "air_changes": Adjustable(0.4), "sunlight": Adjustable(0.2)}
    # The two set points may meet, but not cross.
    bands = [high - low for low, high in (set_points(zone.keys) for zone in zones_of(building).values())]
    room = min(min(bands) / 2 / _KELVIN, REACH) if building.heating and building.cooling else REACH
    if "heating" in has_bill:
        found["heating"] = Adjustable(_KELVIN, False, highest=room)
    if "cooling" in has_bill:
        found["cooling"] = Adjustable(_KELVIN, False, lowest=-room)
    found |= {name: Adjustable(0.6) for name in ("hot_water", "appliances") if name in has_bill}
    return {name: each for name, each in found.items() if name in building.adjustable}


def adjusted(building: Building, values: Mapping[str, float]) -> Building:
    """`values` are factors, and K for `heating` and `cooling`."""
    use, changes = use_of(building), dict[str, Any]()
    factor = values.get("u_values", 1)
    for name in ELEMENTS:
        element = getattr(building, name)
        changes[name] = _with(element, u_value=element.u_value * (factor if name in building.adjustable else 1))
    changes["thermal_bridges"] = factor * building.thermal_bridges
    unshaded = min(values.get("sunlight", 1) * (1 - building.window.shading), 1)
    changes["window"] = _with(changes["window"], shading=1 - unshaded)

    air, factor = building.ventilation, values.get("air_changes", 1)
    flows = {
        "fresh_air": given_or(air.fresh_air, use.fresh_air),
        "fixed_air": air.fixed_air,
        "infiltration": air.infiltration,
    }
    changes["ventilation"] = _with(air, **{key: factor * flow for key, flow in flows.items()})

    zones = dict(building.zones)
    for name, set_point in zip(("heating", "cooling"), set_points(building), strict=True):
        if (kelvin := values.get(name)) and (service := getattr(building, name)):
            changes[name] = _moved(_with(service, set_point=set_point), kelvin)
            zones |= {
                key: _with(z, **{name: _moved(own, kelvin)}) for key, z in zones.items() if (own := getattr(z, name))
            }
    changes["zones"] = zones

    if water := building.hot_water:
        factor = values.get("hot_water", 1)
        changes["hot_water"] = _with(
            water, litres=factor * given_or(water.litres, use.litres), losses=factor * water.losses
        )
    factor = values.get("appliances", 1)
    changes["appliances"] = _with(building.appliances, power=factor * given_or(building.appliances.power, use.power))
    changes["loads"] = {
        name: _with(load, power=factor * load.power) if load.carrier == "electricity" else load
        for name, load in building.loads.items()
    }
    return _with(building, **changes)


def _with(keys: Keys, **changes: Any) -> Keys:
    return keys.model_copy(update=changes)


def _moved(service: Keys, kelvin: float) -> Keys:
    given = {key: getattr(service, key) for key in ("set_point", "setback")}
    return _with(service, **{key: celsius + kelvin for key, celsius in given.items() if celsius is not None})
