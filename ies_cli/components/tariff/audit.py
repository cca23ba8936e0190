"""The audit of tariffs, with monthly bills of its own from the meter readings and the terms."""

from itertools import product

import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.components.sizing.results import installed
from ies_cli.inputs.arrays import is_outage, time_sizes
from ies_cli.results.audit import RELATIVE, Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    audit.not_negative("imported", "exported")
    audit.at_most("an import is above its limit", p.imported, p.tariff_max_import.where(p.tariff_imports, 0))
    audit.at_most("an export is above its limit", p.exported, p.tariff_max_export.where(p.tariff_exports, 0))
    meter = (p.tariff_carrier == audit.carrier) * 1.0
    bought, sold = (xr.dot(flow, meter, dim="tariff") for flow in (p.imported, p.exported))
    audit.not_both("a meter runs both ways", bought, sold)
    audit.net = audit.net + bought - sold
    bills = expected_bills(p, audit.labels["date"].values if "stands_in" in p else None, audit.node.values)
    parts = audit.labels["bill_part"].values.tolist()
    expected = np.stack([bills[part] for part in parts], axis=-1)
    expected[is_outage(p).values] = 0
    money = 1e-3 + RELATIVE * np.abs(expected).max()
    audit.at_most("a bill does not follow from the meter", abs(p.bill - expected), 0, money)
    for part, amounts in bills.items():
        if amounts.any():
            audit.costs[part] += float((p.probability * DataArray(amounts, dims=p.bill.dims[:-1])).sum())
    if "outage_frequency" in p:
        audit.costs["outage_energy"] += audit.in_outages(p.tariff_price * p.imported)
    audit.tonnes += (
        audit.yearly(p.tariff_emissions, p.imported) - audit.yearly(p.tariff_export_credit, p.exported)
    ) / 1000


def expected_bills(plan: xr.Dataset, dates: np.ndarray | None, nodes: np.ndarray) -> dict[str, np.ndarray]:
    """Each part of the bill, by scenario, month, tariff and node."""
    meters = _Meters(plan, dates, nodes)
    for tariff in range(plan.sizes["tariff"]):
        meters.bill(tariff)
    return meters.parts


class _Meters:
    def __init__(self, plan: xr.Dataset, dates: np.ndarray | None, nodes: np.ndarray) -> None:
        self.plan, self.nodes = plan, nodes
        self.steps = time_sizes(plan)
        self.hours = np.repeat(plan.day_weight.values[None] / 12, 12, axis=0)
        if dates is not None:
            month = dates.astype("datetime64[D]").astype("datetime64[M]").astype(int) % 12
            days = plan.stands_in.values
            self.hours = np.array([np.bincount(days[month == m], minlength=self.steps["day"]) for m in range(12)])
        self.hours = self.hours * float(plan.step_hours)
        shape = (plan.sizes["scenario"], 12, plan.sizes["tariff"], plan.sizes["node"])
        names = ("energy", "demand_charges", "export", "standing_charges", "minimum_charges")
        self.parts = {name: np.zeros(shape) for name in names}

    def series(self, name: str, dim: str, position: int) -> np.ndarray:
        """Scenario by day by hour by node."""
        variable = self.plan.variables[name].isel({dim: position})
        return variable.set_dims(self.steps | {"node": self.plan.sizes["node"]}).values

    def sums(self, values: np.ndarray) -> np.ndarray:
        return self.hours @ values.sum(axis=2)

    def peaks(self, values: np.ndarray) -> np.ndarray:
        return (values.max(axis=2)[:, None] * (self.hours > 0)[:, :, None]).max(axis=2)

    def of_tariff(self, name: str, tariff: int) -> np.ndarray:
        return np.flatnonzero(self.plan[name].values == tariff) if name in self.plan else np.empty(0, int)

    def bill(self, tariff: int) -> None:
        p, bill = self.plan, {name: part[:, :, tariff] for name, part in self.parts.items()}
        names = ("imported", "exported", "tariff_price", "tariff_export_price")
        bought, sold, price, export_price = (self.series(name, "tariff", tariff) for name in names)
        billed, cancels = [], self.is_netted(tariff)
        for netting, balance in self.balances(tariff, bought - sold * cancels).items():
            day, hour = np.argwhere(self.series("netting_steps", "netting", netting)[0, :, :, 0])[0]
            bill["energy"] += price[:, None, day, hour] * balance.clip(min=0)
            bill["export"] += export_price[:, None, day, hour] * balance.clip(max=0)
            billed.append((day, hour, balance.clip(min=0)))
        if billed and not cancels.all():
            paid = self.sums(export_price * sold * ~cancels)
            is_yearly = p.tariff_net_metering.values[tariff] == "year"
            bill["export"] -= paid.sum(axis=1, keepdims=True) * (np.arange(12) == 11)[:, None] if is_yearly else paid
        if not billed:
            bill["energy"] += self.sums(price * bought)
            bill["export"] -= self.sums(export_price * sold)
        bill["demand_charges"] += p.tariff_demand_charge.values[tariff] * self.peaks(bought)
        for charge in self.of_tariff("charge_tariff", tariff):
            window = self.series("charge_window", "charge", charge)
            if p.charge_on_peak.values[charge]:
                carried = p.charge_carry.values[charge][:, :, None] * self.peaks(bought * (window > 0))[:, None]
                bill["demand_charges"] += self.tiered(charge, carried.max(axis=2), bought)
            elif billed:
                net = sum(window[0, day, hour, 0] * kwh for day, hour, kwh in billed)
                bill["energy"] += self.tiered(charge, net, bought)
            else:
                bill["energy"] += self.tiered(charge, self.sums(bought * window), bought)
        self.add_fixed_amounts(bill, tariff)

    def is_netted(self, tariff: int) -> np.ndarray:
        """By node, whether the plant is small enough."""
        p = self.plan
        if "tariff_netting_limit" not in p:
            return np.ones(len(self.nodes), bool)
        plant = (installed(p).values * p.tariff_generators.values[tariff]) @ (
            p.asset_node.values[:, None] == self.nodes
        )
        return plant <= p.tariff_netting_limit.values[tariff] * (1 + 1e-6) + 1e-6

    def balances(self, tariff: int, drawn: np.ndarray) -> dict[int, np.ndarray]:
        """By netting, the kWh that each month settles."""
        p, nettings = self.plan, self.of_tariff("netting_tariff", tariff)
        found = {each: self.sums(drawn * self.series("netting_steps", "netting", each)) for each in nettings}
        for month, (netting, balance) in product(range(11), found.items()):
            if p.tariff_net_metering.values[tariff] == "year":
                balance[:, 11] += balance[:, month]
                balance[:, month] = 0
            elif "netting_next" in p and (following := p.netting_next.values[month, netting]) >= 0:
                found[following][:, month + 1] += balance[:, month].clip(max=0)
                balance[:, month] = balance[:, month].clip(min=0)
        return found

    def tiered(self, charge: int, quantity: np.ndarray, bought: np.ndarray) -> np.ndarray:
        """Each tier changes the rate on all that lies above its start."""
        p = self.plan
        starts = np.broadcast_to(p.tier_start.values[:, None, charge], (*quantity.shape, p.sizes["tier"])).copy()
        for tier in np.flatnonzero(np.isfinite(p.tier_start_per_kw.values[charge])) if "tier_start_per_kw" in p else ():
            peak = (p.charge_carry.values[charge][:, :, None] * self.peaks(bought)[:, None]).max(axis=2)
            starts[..., tier] = np.minimum(starts[..., tier], p.tier_start_per_kw.values[charge, tier] * peak)
        return (quantity[..., None] - starts).clip(min=0) @ np.diff(p.tier_rate.values[charge], prepend=0)

    def add_fixed_amounts(self, bill: dict[str, np.ndarray], tariff: int) -> None:
        p = self.plan
        has_meter = p.tariff_imports.values[tariff] | p.tariff_exports.values[tariff]
        if "tariff_standing_charge" in p:
            bill["standing_charges"] += p.tariff_standing_charge.values[:, tariff, None] * has_meter
        if "tariff_annual_minimum" in p:
            short = p.tariff_monthly_minimum.values[:, tariff, None] - sum(bill.values())
            bill["minimum_charges"] += short.clip(min=0) * has_meter
            short = p.tariff_annual_minimum.values[tariff] - np.sum(list(bill.values()), axis=(0, 2))
            bill["minimum_charges"][:, 11] += short.clip(min=0) * has_meter
