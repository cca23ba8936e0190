"""Rules that join several keys of a building."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.components.building.description import END_USES, SHARED, Description
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.building.schema import Building
from ies_cli.components.building.uses import set_points
from ies_cli.components.building.zones import shares_of, zones_of
from ies_cli.errors import Fault, KeyPath, did_you_mean

_NEED_A_USE = (
    *("heating", "cooling", "hot_water", "people", "appliances", "ventilation", "mass", "inner_surfaces"),
    *("thermal_bridges", "loads", "air_system", "hours_of_use", "holidays", "vacation", "zones"),
    *("diversity", "calibrate", "bill_efficiency", "billed_as"),
)
_MOST_TRANSMISSION = 32
"""W/K per m² of floor. A tin shed has less."""
_USUALLY_ON_ONE_BILL = {"electricity": "cooling", "gas": "heat"}
_ROUNDING = 0.02
_TOTALS = ("annual_total", "monthly_totals")


def faults(case: Case) -> Iterator[Fault]:
    for name, building in case.buildings.items():
        path = ("buildings", name)
        yield from _description(building, path) if building.use else _metered(building, path)
        if building.floor_area and (wall := geometry_of(building).area("wall")) < 0:
            message = f"is {-wall:,.0f} m² more than the whole facade; give wall.area too, or more storeys"
            yield Fault(message, (*path, "window", "area"))


def doubts(case: Case) -> Iterator[Fault]:
    for name, building in case.buildings.items():
        path, air = ("buildings", name), building.ventilation
        if building.use and air.heat_recovery and air.fresh_air == air.fixed_air == 0:
            message = (
                "has no fresh air to work on; give fixed_air, in l/s per m², and lower the infiltration by as much"
            )
            yield Fault(message, (*path, "ventilation", "heat_recovery"))
        for bill, carrier in _USUALLY_ON_ONE_BILL.items() if building.archetype else ():
            unbilled = set(building.simulated_carriers) - building.bills.keys() - building.billed_as.keys()
            if bill in building.bills and bill in building.simulated_carriers and carrier in unbilled:
                message = (
                    f"is taken to be without what was bought for {carrier}; if it has that, add billed_as: "
                    f"{{{carrier}: {bill}}} and its bill_efficiency, and if not, billed_as: {{{carrier}: {carrier}}}"
                )
                yield Fault(message, (*path, building.billed_in(bill), bill))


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
    elif _transmission(building) > _MOST_TRANSMISSION * building.floor_area:
        message = "is too small for the heat that its walls, roof and floor conduct; check areas and U-values"
        yield Fault(message, (*path, "floor_area"))
    of_building = list(_set_points(building, path))
    yield from of_building or _zones(building, path)
    for name in building.loads.keys() & {*END_USES, *SHARED}:
        yield Fault("this name is taken by a key of the building; rename it", (*path, "loads", name))
    yield from _bills(building, path)


def _bills(building: Building, path: KeyPath) -> Iterator[Fault]:
    simulated, bills, joined = building.simulated_carriers, building.bills, building.billed_as
    for carrier in sorted(building.bill_efficiency.keys() - bills.keys() - joined.keys()):
        advice = did_you_mean(carrier, bills) if bills else "add one, or remove this key"
        yield Fault(
            f"there is no annual_total or monthly_totals for {carrier}; {advice}", (*path, "bill_efficiency", carrier)
        )
    for carrier, bill in joined.items():
        at = (*path, "billed_as", carrier)
        if carrier not in simulated:
            yield Fault(f"the thermal model gives no {carrier} here; {did_you_mean(carrier, simulated)}", at)
        elif bill not in bills or joined.get(bill, bill) != bill:
            yield from [Fault(f"there is no annual_total or monthly_totals of {bill} alone", at)] * (carrier != bill)
        elif carrier != bill and carrier in bills:
            yield Fault(f"{carrier} has a total of its own; remove that, or this key", at)
        elif carrier != bill and carrier not in building.bill_efficiency:
            yield Fault(f"needs bill_efficiency.{carrier}: the kWh of it that one of {bill} gave", at)
    for key in _TOTALS:
        for carrier in sorted(getattr(building, key)):
            if carrier in building.demand:
                yield Fault(f"{carrier} is metered; remove this key, or demand.{carrier}", (*path, key, carrier))
            elif carrier not in (*simulated, *joined.values()):
                advice = did_you_mean(carrier, simulated)
                advice += "" if advice.endswith("?") else f"; for a fuel, add billed_as: {{heat: {carrier}}}"
                yield Fault(f"the thermal model gives no {carrier} here; {advice}", (*path, key, carrier))
    for carrier in sorted(building.annual_total.keys() & building.monthly_totals.keys()):
        yield Fault("give either annual_total or monthly_totals, not both", (*path, "monthly_totals", carrier))


def _transmission(building: Building) -> float:
    return sum(geometry_of(building).area(name) * getattr(building, name).u_value for name in ("wall", "roof", "floor"))


def _set_points(keys: Description, path: KeyPath) -> Iterator[Fault]:
    heating, cooling = set_points(keys)
    if keys.heating and heating > cooling:
        key = "heating" if keys.heating.set_point is not None else "cooling"
        message = f"heating to {heating:g} °C would fight cooling to {cooling:g} °C; move one of the set points"
        yield Fault(message, (*path, key, "set_point"))
    if keys.heating and keys.heating.setback is not None and keys.heating.setback > heating:
        yield Fault(f"must be at most the set point, {heating:g} °C", (*path, "heating", "setback"))
    if keys.cooling and keys.cooling.setback is not None and keys.cooling.setback < cooling:
        yield Fault(f"must be at least the set point, {cooling:g} °C", (*path, "cooling", "setback"))


def _zones(building: Building, path: KeyPath) -> Iterator[Fault]:
    zones, things = building.zones, (*SHARED, *building.loads)
    if zones and abs((total := sum(zone.share for zone in zones.values())) - 1) > _ROUNDING:
        yield Fault(f"their `share`s of the floor area add up to {total:.3g}, not 1", (*path, "zones"))
    for thing in things if zones else ():
        if abs((total := sum(shares_of(thing, zones).values())) - 1) > _ROUNDING:
            yield Fault(f"their shares of {thing} add up to {total:.3g}, not 1", (*path, "zones"))
    for name, zone in zones_of(building).items():
        at = (*path, "zones", name) if zones else path
        for thing in zones[name].shares if zones else ():
            if thing not in things:
                yield Fault(f"the building has no such thing; {did_you_mean(thing, things)}", (*at, "shares", thing))
        for other in sorted(zones[name].adjoins.keys() - zone.adjoins.keys()) if zones else ():
            yield Fault(f"is no other zone; {did_you_mean(other, zone.adjoins)}", (*at, "adjoins", other))
        yield from _set_points(zone.keys, at)
        if not (system := zone.keys.air_system):
            continue
        if not building.ventilation.supply_air * zone.density["supply_air"]:
            yield Fault("has no air to move; give ventilation.supply_air, in l/s per m²", (*at, "air_system"))
        if zone.keys.cooling and (system.supply_temperature or -99) > set_points(zone.keys)[1] - 3:
            yield Fault(
                "must be at least 3 K below the set point for cooling", (*at, "air_system", "supply_temperature")
            )
