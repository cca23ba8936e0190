"""A case in flixopt."""

from pathlib import Path
from typing import Any

import flixopt as fx
import numpy as np
import pandas as pd
import xarray as xr
from peer_data import Plant, Site, Size
from peer_main import has_plan, main
from peer_rules import Rules, back

COSTS = "costs"


def solve(site: Site, gap: float, time_limit: float | None, result: Path) -> Rules:
    system = System(site)
    flow_system = system.flow_system.build_model()
    rules = system.rules()
    if (costs := rules.add_all()) is not None:
        flow_system.model.effects.add_share_to_effects("added", {COSTS: costs}, "periodic")
    try:
        flow_system.solve(fx.solvers.HighsSolver(mip_gap=gap, time_limit_seconds=time_limit))
    except Exception:
        # flixopt fails in reading a solution that is not there; the summary gives the solver's reason.
        if has_plan(rules):
            raise
    if has_plan(rules):
        flow_system.to_netcdf(result, overwrite=True)
    return rules


def _size(size: Size) -> float | fx.InvestParameters:
    if size.fixed:
        return size.most
    optional = size.lumpy and size.least == 0
    return fx.InvestParameters(
        minimum_size=size.min_if_built if optional else size.least,
        # flixopt needs a limit, and this is its own figure for none.
        maximum_size=size.most if np.isfinite(size.most) else fx.CONFIG.Modeling.big,
        mandatory=not optional,
        effects_of_investment={COSTS: size.lump_sum} if optional else None,
        effects_of_investment_per_size={COSTS: size.cost},
    )


class System:
    def __init__(self, site: Site) -> None:
        self.site = site
        weights = site.weight.reshape(site.cycles, -1)
        time = pd.date_range("2001", periods=weights.shape[1], freq=pd.Timedelta(hours=site.step_hours), name="time")
        self.coords = [time]
        clustering = {}
        if (weights != 1).any() or site.cycles > 1:
            clusters = pd.RangeIndex(site.cycles, name="cluster")
            self.coords.insert(0, clusters)
            clustering = {"clusters": clusters, "cluster_weight": xr.DataArray(weights[:, 0], [clusters])}
        self.flow_system = fx.FlowSystem(time, **clustering)
        self.flow_system.add_elements(fx.Effect(COSTS, "a year", is_objective=True), *map(fx.Bus, site.buses))
        self.flows: dict[str, fx.Flow] = {}
        self._add_trade_and_demand()
        self._add_generation()
        self._add_stores()
        self._add_pipes()

    def rules(self) -> Rules:
        rules = Rules(self.flow_system.model, self.site)
        stores = {store.name: self.flow_system.components[store.name].submodel for store in self.site.stores}
        for name, flow in self.flows.items():
            rules.flow[name] = self._labels(flow.submodel.flow_rate.labels).ravel()
            if flow.submodel.status is not None:
                rules.on[name] = self._labels(flow.submodel.status.status.labels).ravel()
            if (investment := stores.get(name, flow.submodel).investment) is not None:
                rules.size[name] = investment.size.labels.values.ravel()
                if investment.invested is not None:
                    rules.built[name] = investment.invested.labels.values.ravel()
        rules.add_fixed_sizes()
        for store in self.site.stores:
            level = self._labels(stores[store.name].charge_state.labels)
            # flixopt's own cyclic mode closes a cluster one step before its end.
            rules.constrain([(1, level[:, 0]), (-1, level[:, -1])], "=")
            for name, rate in ((store.name, store.discharge_rate), (back(store.name), store.charge_rate)):
                rules.constrain([(1, rules.flow[name]), (-rate, rules.size[store.name])], "<=")
        return rules

    def _labels(self, labels: xr.DataArray) -> np.ndarray:
        return labels.transpose(..., "time").values.reshape(self.site.cycles, -1)

    def _series(self, values: np.ndarray) -> float | xr.DataArray:
        if (values == values[0]).all():
            return float(values[0])
        return xr.DataArray(values.reshape([len(index) for index in self.coords]), self.coords)

    def _flow(self, name: str, bus: str, price: np.ndarray | None = None, **options: Any) -> fx.Flow:
        """A flow that the added rules know by name."""
        effects = {COSTS: self._series(price)} if price is not None and price.any() else None
        self.flows[name] = fx.Flow(name, bus, effects_per_flow_hour=effects, **options)
        return self.flows[name]

    def _sized_flow(self, plant: Plant, bus: str, **options: Any) -> fx.Flow:
        return self._flow(plant.name, bus, plant.variable_om, size=_size(plant.size), **options)

    def _add_trade_and_demand(self) -> None:
        add = self.flow_system.add_elements
        for trade in self.site.trades:
            limit = {"size": 1, "relative_maximum": self._series(trade.limit)} if np.isfinite(trade.limit).any() else {}
            flow = self._flow(trade.name, trade.bus, trade.price, **limit)
            add((fx.Source if trade.buys else fx.Sink)(trade.name, [flow]))
        for demand in self.site.demands:
            profile = {} if demand.savings else {"size": 1, "fixed_relative_profile": self._series(demand.load)}
            add(fx.Sink(demand.name, [self._flow(demand.name, demand.bus, **profile)]))

    def _add_generation(self) -> None:
        add = self.flow_system.add_elements
        for converter in self.site.converters:
            status = fx.StatusParameters() if converter.min_load else None
            main = self._sized_flow(
                converter, converter.output, relative_minimum=converter.min_load, status_parameters=status
            )
            outputs = [main, *(fx.Flow(bus, bus) for bus in converter.byproducts)]
            shares = {converter.name: converter.efficiency} | converter.byproducts
            factors = [{"input": self._series(share), label: 1} for label, share in shares.items()]
            inputs = [fx.Flow("input", converter.source)]
            add(fx.LinearConverter(converter.name, inputs, outputs, conversion_factors=factors))
        for renewable in self.site.renewables:
            flow = self._sized_flow(renewable, renewable.bus, relative_maximum=self._series(renewable.availability))
            add(fx.Source(renewable.name, [flow]))

    def _add_stores(self) -> None:
        for store in self.site.stores:
            storage = fx.Storage(
                store.name,
                self._flow(back(store.name), store.bus),
                self._flow(store.name, store.bus, store.variable_om),
                _size(store.size),
                relative_minimum_charge_state=store.min_soc,
                initial_charge_state=None,
                eta_charge=self._series(store.charge_efficiency),
                eta_discharge=self._series(store.discharge_efficiency),
                relative_loss_per_hour=self._series(store.loss),
                prevent_simultaneous_charge_and_discharge=False,
                cluster_mode="independent",
            )
            self.flow_system.add_elements(storage)

    def _add_pipes(self) -> None:
        for pipe in self.site.pipes:
            flows = [self._sized_flow(pipe, pipe.source), fx.Flow("received", pipe.output)]
            if pipe.two_way:
                flows += [self._flow(back(pipe.name), pipe.output, pipe.variable_om), fx.Flow("returned", pipe.source)]
            transmission = fx.Transmission(
                pipe.name,
                *flows,
                relative_losses=self._series(pipe.loss),
                prevent_simultaneous_flows_in_both_directions=False,
            )
            self.flow_system.add_elements(transmission)


if __name__ == "__main__":
    main(solve)
