"""A case in PyPSA."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pypsa
from peer_data import Plant, Site
from peer_main import has_plan, main
from peer_rules import Rules, back


def solve(site: Site, gap: float, time_limit: float | None, result: Path) -> Rules:
    network = _network(site)
    model = network.optimize.create_model(multi_investment_periods=site.cycles > 1, include_objective_constant=False)
    rules = _rules(network, site)
    if (costs := rules.add_all()) is not None:
        model.objective = model.objective.expression + costs
    options = {"mip_rel_gap": gap} | ({"time_limit": time_limit} if time_limit else {})
    network.optimize.solve_model(solver_name="highs", solver_options=options)
    if has_plan(rules):
        network.export_to_netcdf(result)
    return rules


def _network(site: Site) -> pypsa.Network:
    network = pypsa.Network()
    steps = pd.RangeIndex(len(site.weight) // site.cycles)
    if site.cycles > 1:
        # Storage can wrap round an investment period, so each cycle is one; together they pay for a year of capital.
        network.set_snapshots(pd.MultiIndex.from_product([range(site.cycles), steps]))
        network.investment_periods = list(range(site.cycles))
        network.investment_period_weightings["objective"] = 1 / site.cycles
    else:
        network.set_snapshots(steps)
    network.snapshot_weightings["objective"] = site.weight * site.step_hours * site.cycles
    network.snapshot_weightings["stores"] = site.step_hours
    network.add("Bus", site.buses)
    _add_trade_and_demand(network, site)
    _add_plant(network, site)
    return network


def _add(network: pypsa.Network, kind: str, name: str, **attributes: Any) -> None:
    """A series that never changes goes in as a static value."""
    for key, value in attributes.items():
        if isinstance(value, np.ndarray):
            attributes[key] = value[0] if (value == value[0]).all() else pd.Series(value, network.snapshots)
    network.add(kind, name, **attributes)


def _add_trade_and_demand(network: pypsa.Network, site: Site) -> None:
    for trade in site.trades:
        most = trade.limit.max()
        share = np.divide(trade.limit, most, out=np.ones_like(trade.limit), where=trade.limit < most)
        if np.isinf(most) and np.isfinite(trade.limit).any():
            most, share = 1, trade.limit
        limits = {"p_nom": most, "p_max_pu": share, "sign": 1 if trade.buys else -1}
        _add(network, "Generator", trade.name, bus=trade.bus, marginal_cost=trade.price, **limits)
    for demand in site.demands:
        if demand.savings:
            _add(network, "Generator", demand.name, bus=demand.bus, sign=-1, p_nom=np.inf)
        else:
            _add(network, "Load", demand.name, bus=demand.bus, p_set=demand.load)


def _add_plant(network: pypsa.Network, site: Site) -> None:
    def add(kind: str, plant: Plant, **attributes: Any) -> None:
        size = plant.size
        sizing = {"p_nom_extendable": True, "p_nom_min": size.least, "p_nom_max": size.most, "capital_cost": size.cost}
        attributes |= {"p_nom": size.most} if size.fixed else sizing
        _add(network, kind, plant.name, marginal_cost=plant.variable_om, **attributes)

    for converter in site.converters:
        ports = {"bus0": converter.source, "rate0": -1 / converter.efficiency, "bus1": converter.output}
        for port, (bus, share) in enumerate(converter.byproducts.items(), 2):
            ports |= {f"bus{port}": bus, f"rate{port}": share / converter.efficiency}
        add("Process", converter, committable=converter.min_load > 0, p_min_pu=converter.min_load, **ports)
    for renewable in site.renewables:
        add("Generator", renewable, bus=renewable.bus, p_max_pu=renewable.availability)
    for store in site.stores:
        # With one hour of storage, the nominal power is the size in kWh.
        add(
            "StorageUnit",
            store,
            bus=store.bus,
            max_hours=1,
            p_max_pu=store.discharge_rate,
            p_min_pu=-store.charge_rate,
            efficiency_store=store.charge_efficiency,
            efficiency_dispatch=store.discharge_efficiency,
            standing_loss=store.loss,
            **{"cyclic_state_of_charge_per_period" if site.cycles > 1 else "cyclic_state_of_charge": True},
        )
    for pipe in site.pipes:
        add("Link", pipe, bus0=pipe.source, bus1=pipe.output, efficiency=1 - pipe.loss)
        if pipe.two_way:
            ends = {"bus0": pipe.output, "bus1": pipe.source, "efficiency": 1 - pipe.loss}
            _add(network, "Link", back(pipe.name), p_nom=np.inf, marginal_cost=pipe.variable_om, **ends)


def _rules(network: pypsa.Network, site: Site) -> Rules:
    model = network.model

    def labels(*variables: str) -> dict[str, np.ndarray]:
        found = {}
        for array in (model[name].labels for name in variables if name in model.variables):
            rows = array.transpose("name", ...).values.reshape(array.sizes["name"], -1)
            found |= dict(zip(array.indexes["name"], rows, strict=True))
        return found

    rules = Rules(model, site)
    rules.flow = labels("Generator-p", "Process-p", "Link-p", "StorageUnit-p_dispatch")
    rules.flow |= {back(name): charge for name, charge in labels("StorageUnit-p_store").items()}
    rules.size = labels("Generator-p_nom", "Process-p_nom", "Link-p_nom", "StorageUnit-p_nom")
    rules.on = labels("Process-status")
    rules.add_fixed_sizes()
    levels = labels("StorageUnit-state_of_charge")
    for store in site.stores:
        if store.min_soc:
            rules.constrain([(1, levels[store.name]), (-store.min_soc, rules.size[store.name])], ">=")
    return rules


if __name__ == "__main__":
    main(solve)
