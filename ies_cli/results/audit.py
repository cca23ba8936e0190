"""A second opinion on every plan.

Balances, limits and costs are worked out again from the saved dispatch and the inputs. Nothing here is shared with
the code that writes the constraints, so that one mistake cannot pass twice.
"""

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components.ev_fleet import audit as audit_risk
from ies_cli.components.tariff.audit import expected_bills
from ies_cli.errors import AuditError

ABSOLUTE = 1e-4
RELATIVE = 1e-6
RISK_CHECKS = {
    "vehicle_level": audit_risk.check_vehicles,
    "unserved_risk": audit_risk.check_reliability,
    "storage_wear_cost": audit_risk.check_wear,
}


def violations(plan: xr.Dataset) -> list[str]:
    """Each rule that the plan breaks, with the worst place."""
    return _Audit(plan).found


def audit(plan: xr.Dataset) -> None:
    if found := violations(plan):
        raise AuditError("the plan failed its audit and was not written; please report this:\n" + "\n".join(found))


class _Audit:
    def __init__(self, plan: xr.Dataset) -> None:
        self.labels = plan.coords
        self.plan = p = plan.drop_vars(list(plan.coords))
        self.carrier = DataArray(plan.carrier.values, dims="carrier")
        self.node = DataArray(plan.node.values, dims="node")
        self.found: list[str] = []
        self.dt = float(p.step_hours)
        self.hours = p.probability * p.day_weight * self.dt * DataArray(np.ones(plan.sizes["hour"]), dims="hour")
        self.may_fail = "promises_may_fail" in p
        self.active = p.get("active", DataArray(True))
        self.net: DataArray = -p.vented
        self.costs = dict.fromkeys(plan.cost_part.values.tolist(), 0.0)
        self.tonnes = 0.0
        self.slack = ABSOLUTE + RELATIVE * float(np.abs(p.flow.values).max(initial=0))
        for name, flow in p.data_vars.items():
            if name.endswith(("_power", "charge", "_level", "_sent", "ported", "vented")):  # type: ignore[attr-defined]
                self.at_most(f"{name} is below zero", -flow, 0)
        self.at_most("a carrier without `vent` is vented", p.vented * ~p.vent, 0)
        for dim in ("asset", "building", "tariff", "converter", "renewable", "storage", "link"):
            if dim in plan.dims:
                getattr(self, f"check_{dim}")(p)
            if dim == "building" and "unserved" in p:
                self.check_unserved(p)
        for name, check in RISK_CHECKS.items():
            if name in p:
                check(self, p)
        self.at_most("a carrier does not balance", abs(self.net), 0)
        self.check_totals(p)

    def at_most(self, rule: str, value: DataArray, limit: DataArray | float, slack: float | None = None) -> None:
        excess = (value - limit).variable
        if excess.size and not (worst := excess.values.max()) <= (self.slack if slack is None else slack):
            at = zip(excess.dims, np.unravel_index(excess.values.argmax(), excess.shape), strict=True)
            place = ", ".join(f"{dim} {self.labels[dim].values[index]}" for dim, index in at if dim in self.labels)
            self.found.append(f"{rule}, by {worst:.6g}" + (f" ({place})" if place else ""))

    def not_both(self, rule: str, first: DataArray, second: DataArray) -> None:
        self.at_most(rule, first.where(first < second, second), 0)

    def add(self, flow: DataArray, carrier: DataArray, dim: str) -> None:
        self.net = self.net + xr.dot(flow, (carrier == self.carrier) * 1.0, dim=dim)

    def yearly(self, rate: DataArray, flow: DataArray) -> float:
        return float((self.hours * rate * flow).values.sum())

    def size(self, asset: DataArray) -> DataArray:
        return self.plan.asset_capacity.isel(asset=asset) * (asset >= 0)

    def before(self, values: DataArray) -> DataArray:
        if "step_before" in self.plan:
            values = values.transpose("scenario", "day", "hour", ...)
            by_step = values.values.reshape(self.plan.step_before.size, -1)
            return values.copy(data=by_step[self.plan.step_before.values.ravel()].reshape(values.shape))
        earlier = values.roll(hour=1)
        if self.plan.in_order:
            earlier[{"hour": 0}] = values.isel(hour=-1).roll(day=1)
        return earlier

    def check_asset(self, p: xr.Dataset) -> None:
        new = p.asset_capacity - p.asset_existing
        built = new > 1e-7
        self.at_most("a size is above its max", p.asset_capacity, p.asset_max)
        self.at_most("a size is below its min", p.asset_min, p.asset_capacity)
        self.at_most("a size is below min_if_built", p.asset_min_if_built * built, new)
        unit = p.asset_unit_size.where(p.asset_unit_size > 0)
        self.at_most("a size is not in whole units", abs(new - unit * (new / unit).round()).fillna(0), 0)
        if "roof_area" in p:
            covered = (p.asset_roof * p.asset_capacity).where(p.asset_node == self.node, 0).sum("asset")
            self.at_most("more roof is covered than there is", covered, p.roof_area)
        self.costs["capital"] += float((p.asset_annual_capex * new + p.asset_annual_fixed_capex * built).sum())
        if "segment_from" in p:
            line = (p.segment_base + p.segment_slope * new).where((p.segment_from < new) & (new <= p.segment_to))
            self.costs["capital"] += float(line.sum())
        self.costs["fixed_om"] += float((p.asset_fixed_om * p.asset_capacity).sum())
        self.tonnes += float((p.asset_annual_embodied * new).sum()) / 1000

    def check_building(self, p: xr.Dataset) -> None:
        at_node = (p.building_node == self.node) * 1.0
        demand = xr.dot(p.demand, at_node, dim="building")
        if "option" in p.dims:
            taken = p.option_taken
            self.at_most("a retrofit is taken in part", abs(taken - taken.round()), 0, 1e-9)
            groups = list(zip(p.option_building.values, p.option_group.values, strict=True))
            filled = [groups[index] for index in np.flatnonzero(taken.values > 0.5)]
            self.at_most("two options of one group are taken", DataArray(len(filled)), len(set(filled)), 0)
            required = {groups[index] for index in np.flatnonzero(p.get("option_required", []))}
            self.at_most("a fixed retrofit is not taken", DataArray(len(required - set(filled))), 0, 0)
            chosen = p.isel(option=taken.values > 0.5)
            if "option_node" in p:
                falls_on = (chosen.option_node == self.node) * 1.0
            else:
                own = chosen.option_building == DataArray(self.labels["building"].values, dims="building")
                falls_on = xr.dot(own * 1.0, at_node, dim="building")
            demand = demand - xr.dot(chosen.option_saving, falls_on, dim=set(falls_on.dims) - {"node"})
            self.costs["retrofit"] += float((p.option_annual_cost * taken).sum())
        if "load" in p.dims:
            demand = demand + self.check_flexible(p)
        self.net = self.net - demand / p.distribution_efficiency

    def check_flexible(self, p: xr.Dataset) -> DataArray:
        """Gives the change in demand, by node and carrier."""
        own, away = p.load_demand, p.load_deferred + p.load_curtailed
        if "load_option" in p:
            own = own - (p.load_saving * p.option_taken.isel(option=p.load_option)).sum("own_option")
        own = own * ~p.get("is_outage", DataArray(False)) * xr.ones_like(away)
        for flow in (p.load_deferred, p.load_curtailed, p.load_added):
            self.at_most("a flexible load's change is below zero", -flow, 0)
        self.at_most("a flexible load falls too far", away, p.load_down * own)
        self.at_most("a flexible load rises too far", p.load_added, p.load_up * own)
        self.at_most("load that was moved is not made up", abs((p.load_added - p.load_deferred).mean("hour")), 0)
        self.at_most("too much load is curtailed", p.load_curtailed.mean("hour"), p.load_curtail * own.mean("hour"))
        self.costs["flexibility"] += self.yearly(p.load_shift_cost, p.load_deferred)
        self.costs["flexibility"] += self.yearly(p.load_curtail_cost, p.load_curtailed)
        place = (p.load_node == self.node) * (p.load_carrier == self.carrier) * 1.0
        return xr.dot(p.load_added - away, place, dim="load")

    def check_unserved(self, p: xr.Dataset) -> None:
        """Runs while the balance holds nothing but the demand and the vents."""
        priced = np.isfinite(p.unserved_cost)
        self.at_most("unserved energy is below zero", -p.unserved, 0)
        self.at_most("more is unserved than may be", p.unserved, -(self.net + p.vented) * (priced | self.may_fail))
        if "is_outage" in p and not self.may_fail:
            self.at_most("critical demand is unserved in an outage", p.unserved * p.is_outage, 0)
        self.net = self.net + p.unserved
        self.costs["unserved"] += self.yearly(p.unserved_cost.where(priced, 0), p.unserved)

    def check_tariff(self, p: xr.Dataset) -> None:
        self.at_most("an import is above its limit", p.imported, p.tariff_max_import.where(p.tariff_imports, 0))
        self.at_most("an export is above its limit", p.exported, p.tariff_max_export.where(p.tariff_exports, 0))
        meter = (p.tariff_carrier == self.carrier) * 1.0
        bought, sold = (xr.dot(flow, meter, dim="tariff") for flow in (p.imported, p.exported))
        self.not_both("a meter runs both ways", bought, sold)
        self.net = self.net + bought - sold
        bills = expected_bills(p, self.labels["date"].values if "stands_in" in p else None)
        parts = self.labels["bill_part"].values.tolist()
        expected = np.stack([bills[part] for part in parts], axis=-1)
        expected[np.flatnonzero(p.get("is_outage", []))] = 0
        money = 1e-3 + RELATIVE * np.abs(expected).max()
        self.at_most("a bill does not follow from the meter", abs(p.bill - expected), 0, money)
        for part, amounts in bills.items():
            if amounts.any():
                self.costs[part] += float(p.probability.values @ amounts.sum(axis=(1, 2, 3)))
        self.tonnes += (
            self.yearly(p.tariff_emissions, p.imported) - self.yearly(p.tariff_export_credit, p.exported)
        ) / 1000

    def check_converter(self, p: xr.Dataset) -> None:
        power, size = p.converter_power, self.size(p.converter_asset)
        fuel = self.along_curve(power, size) / p.converter_efficiency
        self.add(power, p.converter_output, "converter")
        self.add(-fuel, p.converter_input, "converter")
        self.net = self.net + xr.dot(fuel, p.converter_byproducts, dim="converter")
        self.costs["variable_om"] += self.yearly(p.converter_variable_om, power)

        on = (p.converter_on > 0.5) | (p.converter_min_load == 0)
        self.at_most("a converter runs above its capacity, or while off", power, size * on)
        self.at_most("a converter runs below its min_load", p.converter_min_load * size * on, power)
        was_on = self.before(on)
        ramp = (p.converter_ramp * self.dt).clip(max=1)
        allowed = ramp.where((on == was_on) | (ramp > p.converter_min_load), p.converter_min_load)
        self.at_most("a converter ramps too fast", abs(power - self.before(power)) * self.active, allowed * size)
        starts = (on & ~was_on).sum("hour")
        self.at_most("a converter starts too often", starts, p.converter_max_starts_per_day, 0)
        self.costs["starts"] += float((p.probability * p.day_weight * p.converter_start_cost * starts).sum())

    def along_curve(self, power: DataArray, size: DataArray) -> DataArray:
        drawn, load = power.copy(), power / size.where(size > 0, 1)
        for index in range(power.sizes["converter"]) if "curve_load" in self.plan else ():
            at = {"converter": index}
            loads, fuels = (self.plan[name][at].dropna("point").values for name in ("curve_load", "curve_fuel"))
            if len(loads):
                fuel = load[at].copy(data=np.interp(load[at].values, loads, fuels))
                drawn[at] = fuel * size[at] * (power[at] > 0)
        return drawn

    def check_seasons(self, p: xr.Dataset, change: DataArray, size: DataArray) -> None:
        """Run through the dates of the year, each with the flows of its typical day."""
        seasonal = p.storage_seasonal & ~p.get("is_outage", DataArray(False))
        level, change = p.storage_carried, change.isel(day=p.stands_in)
        for hour in range(p.sizes["hour"]):
            level = level * (1 - p.storage_loss_per_hour) ** self.dt + change.isel(hour=hour)
            self.at_most("a seasonal store is above its capacity", level * seasonal, size)
            self.at_most("a seasonal store is below its min_soc", (p.storage_min_soc * size - level) * seasonal, 0)
        self.at_most("a seasonal store jumps at midnight", abs(level - p.storage_carried.roll(date=-1)) * seasonal, 0)

    def check_renewable(self, p: xr.Dataset) -> None:
        available = p.renewable_availability * self.size(p.renewable_asset)
        self.at_most("a renewable gives more than is available", p.renewable_power, available)
        self.add(p.renewable_power, p.renewable_output, "renewable")
        self.costs["variable_om"] += self.yearly(p.renewable_variable_om, p.renewable_power)

    def check_surplus(self, p: xr.Dataset, node: str) -> None:
        """For one store at one node."""
        carrier, spare = p.storage_carrier.item(), DataArray(0.0)
        for position in range(p.sizes.get("renewable", 0)):
            own = p.isel(renewable=position)
            if own.renewable_asset >= 0 and own.renewable_output == carrier:
                spare = spare + own.renewable_availability * p.asset_capacity.values[own.renewable_asset.item()]
        if "demand" in p:
            spare = spare - (p.demand * (p.building_node == node) * (self.carrier == carrier)).sum(
                ["building", "carrier"]
            )
        self.at_most("a store charges from more than the surplus", p.storage_charge, spare.clip(min=0))

    def check_storage(self, p: xr.Dataset) -> None:
        charge, discharge, level = p.storage_charge, p.storage_discharge, p.storage_level
        size = self.size(p.storage_asset)
        before = self.before(level)
        kept = before * (1 - p.storage_loss_per_hour) ** self.dt
        change = (charge * p.storage_charge_efficiency - discharge / p.storage_discharge_efficiency) * self.dt
        follows = self.active
        if "storage_seasonal" in p:
            self.check_seasons(p, change, size)
            follows = follows & ~(p.storage_seasonal & DataArray(np.arange(p.sizes["hour"]) == 0, dims="hour"))
        self.at_most("a store's level does not follow from its flows", abs(level - kept - change) * follows, 0)
        self.at_most("a store is above its capacity", level, size)
        self.at_most("a store is below its min_soc", p.storage_min_soc * size * self.active, level)
        for store, node in np.argwhere(p.storage_asset.values >= 0) if "storage_from_surplus" in p else ():
            if p.storage_from_surplus[store]:
                self.check_surplus(p.isel(storage=store, node=node), self.node.values[node])
        self.at_most("a store charges too fast", charge, p.storage_charge_rate * size)
        self.at_most("a store discharges too fast", discharge, p.storage_discharge_rate * size)
        self.not_both("a store charges and discharges at once", charge, discharge)
        self.add(discharge - charge, p.storage_carrier, "storage")
        self.costs["variable_om"] += self.yearly(p.storage_variable_om, discharge)

    def check_link(self, p: xr.Dataset) -> None:
        sent = p.link_sent
        forward, backward = sent.isel(way=0), sent.isel(way=1)
        self.at_most("a link is above its capacity", sent, self.size(p.link_asset))
        self.not_both("a link runs both ways at once", forward, backward)
        self.at_most("a forward link runs backward", backward * (p.link_direction == "forward"), 0)
        ever = sent.max(["scenario", "day", "hour"]) * (p.link_direction == "choose")
        self.not_both("a link of one chosen direction runs both ways", ever.isel(way=0), ever.isel(way=1))
        carries = (p.link_carrier == self.carrier) * 1.0
        if "link_relays" in p:
            out, into = (
                xr.dot(sent * ~p.link_relays, (end == self.node) * carries, dim=["link", "way"], optimize=True)
                for end in (p.link_from, p.link_to)
            )
            self.not_both("a node relays", out, into)
        for flow, end in ((-sent, p.link_from), (sent * (1 - p.link_loss), p.link_to)):
            self.net = self.net + xr.dot(flow, (end == self.node) * carries, dim=["link", "way"], optimize=True)
        self.costs["variable_om"] += self.yearly(p.link_variable_om, sent)

    def check_totals(self, p: xr.Dataset) -> None:
        self.costs["carbon"] = float(p.carbon_tax) * self.tonnes
        if "risk_weight" in p:
            self.costs["risk"] = audit_risk.risk_premium(self, p)
        costs = DataArray(list(self.costs.values()), dims="cost_part")
        money = 1e-3 + RELATIVE * float(abs(costs).sum())
        self.at_most("a cost does not follow from the dispatch", abs(costs - p.cost), 0, money)
        self.at_most("the costs do not add up to the total", abs(costs.sum() - p.total_cost), 0, money)
        tonnes = ABSOLUTE + RELATIVE * abs(self.tonnes)
        self.at_most("the emissions do not follow from the dispatch", abs(p.emissions - self.tonnes), 0, tonnes)
        self.at_most("the emissions are above the cap", DataArray(self.tonnes), p.carbon_cap, tonnes)
