"""Rules that join several keys of a building."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.building.schema import Building
from ies_cli.components.building.uses import set_points
from ies_cli.errors import Fault, KeyPath, did_you_mean

_NEED_A_USE = ("heating", "cooling", "hot_water", "people", "appliances", "ventilation", "mass")
_TOTALS = ("annual_total", "monthly_totals")


def faults(case: Case) -> Iterator[Fault]:
    for name, building in case.buildings.items():
        path = ("buildings", name)
        yield from _description(building, path) if building.use else _metered(building, path)
        if building.floor_area and (wall := geometry_of(building).area("wall")) < 0:
            message = f"is {-wall:,.0f} m² more than the whole facade; give wall.area too, or more storeys"
            yield Fault(message, (*path, "window", "area"))


def _metered(building: Building, path: KeyPath) -> Iterator[Fault]:
    if "demand" not in building.model_fields_set:
        yield Fault("is missing; give a demand, or a use and a floor_area to work it out from", (*path, "demand"))
        return
    for key in _NEED_A_USE:
        if getattr(building, key) != Building.model_fields[key].get_default(call_default_factory=True):
            yield Fault("has no effect on a metered demand; add a use, or remove this key", (*path, key))
    for key in (key for key in _TOTALS if getattr(building, key)):
        advice = f"add a use, or move this key into the series, beside its file or as in {{sum: [...], {key}: ...}}"
        yield Fault(f"has no effect on a metered demand; {advice}", (*path, key))


def _description(building: Building, path: KeyPath) -> Iterator[Fault]:
    if building.floor_area is None:
        yield Fault("is missing; a described building needs a floor_area, in m²", (*path, "floor_area"))
    heating, cooling = set_points(building)
    if building.heating and heating > cooling:
        key = "heating" if building.heating.set_point is not None else "cooling"
        message = f"heating to {heating:g} °C would fight cooling to {cooling:g} °C; move one of the set points"
        yield Fault(message, (*path, key, "set_point"))
    if building.heating and building.heating.setback is not None and building.heating.setback > heating:
        yield Fault(f"must be at most the set point, {heating:g} °C", (*path, "heating", "setback"))
    if building.cooling and building.cooling.setback is not None and building.cooling.setback < cooling:
        yield Fault(f"must be at least the set point, {cooling:g} °C", (*path, "cooling", "setback"))
    for key in _TOTALS:
        for carrier in sorted(set(getattr(building, key)) - set(building.simulated_carriers)):
            message = f"the thermal model gives no {carrier} here; {did_you_mean(carrier, building.simulated_carriers)}"
            if carrier in building.demand:
                message = f"{carrier} is metered; remove this key, or demand.{carrier}"
            yield Fault(message, (*path, key, carrier))
    for carrier in sorted(building.annual_total.keys() & building.monthly_totals.keys()):
        yield Fault("give either annual_total or monthly_totals, not both", (*path, "monthly_totals", carrier))
