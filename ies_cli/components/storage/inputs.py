"""Inputs for the stores."""

import numpy as np

from ies_cli.components.sizing.schema import further_name
from ies_cli.components.storage.schema import Power, Storage
from ies_cli.inputs.arrays import Array, Role
from ies_cli.inputs.table import Table

ARRAYS = {
    "storage_asset": Array("storage node"),
    "storage_carrier": Array("storage", key="carrier"),
    "storage_charge_efficiency": Array("storage", key="charge_efficiency"),
    "storage_discharge_efficiency": Array("storage", key="discharge_efficiency"),
    "storage_min_soc": Array("storage", key="min_soc"),
    "storage_loss_per_hour": Array("storage", "1/h", key="loss_per_hour"),
    "storage_charge_rate": Array("storage", "1/h", key="charge_rate", unset=np.inf),
    "storage_discharge_rate": Array("storage", "1/h", key="discharge_rate", unset=np.inf),
    "storage_max_soc": Array("storage", key="max_soc", unset=1, optional=True, refused_by={"nsga2": "max_soc"}),
    "storage_power_asset": Array("storage node", refused_by={"nsga2": "a store's power"}),
    **dict.fromkeys(("storage_min_hours", "storage_max_hours"), Array("storage", "h")),
    "storage_variable_om": Array("storage", "$/kWh", Role.PRICE, "variable_om"),
    "storage_from_surplus": Array("storage"),
    # `cycle: year`: on typical days, and on days that follow on each other.
    "storage_seasonal": Array("storage", refused_by={"nsga2": "cycle: year"}),
    "storage_yearly": Array("storage"),
    "storage_cycles_a_year": Array("storage", "1/yr"),
    **dict.fromkeys(("storage_cycle_life", "storage_wear_exponent"), Array("storage")),
    "storage_wear_cost": Array("storage", "$/kWh", Role.PRICE),
}


def add_inputs(table: Table) -> None:
    by_name = table.put_technologies("storage", Storage)
    stores = list(by_name.values())
    if any(store.power for store in stores):
        _add_power(table, by_name)
    seasonal, ruled = [store.cycle == "year" for store in stores], [store.charge_from == "surplus" for store in stores]
    if any(ruled):
        table.put("storage_from_surplus", ruled)
    if any(seasonal):
        table.put("storage_yearly" if table.days.in_order else "storage_seasonal", seasonal)
    if any(store.wear or store.max_cycles for store in stores):
        _add_wear(table, stores)


def _add_power(table: Table, stores: dict[str, Storage]) -> None:
    names = [further_name(name, "power") if store.power else "" for name, store in stores.items()]
    table.put("storage_power_asset", [[table.assets.get((name, node), -1) for node in table.nodes] for name in names])
    powers = [store.power or Power() for store in stores.values()]
    table.put("storage_min_hours", [float(power.min_hours) for power in powers])
    table.put("storage_max_hours", [float(power.max_hours or np.inf) for power in powers])


def _add_wear(table: Table, stores: list[Storage]) -> None:
    cycles = [store.max_cycles / (store.lifetime or 1) if store.max_cycles else np.inf for store in stores]
    table.put("storage_cycles_a_year", cycles)
    table.put("storage_cycle_life", [float(s.wear.cycle_life) if s.wear else np.inf for s in stores])
    table.put("storage_wear_exponent", [float(s.wear.exponent) if s.wear else 1.0 for s in stores])
    table.put("storage_wear_cost", np.array([_wear_cost(store) for store in stores], float))


def _wear_cost(store: Storage) -> float:
    """A cycle of depth D stores D kWh for each of capacity, and uses D^exponent / cycle_life of the life."""
    if not (wear := store.wear):
        return 0
    return (
        wear.replacement_cost
        * (wear.depth or store.max_soc - store.min_soc or 1) ** (wear.exponent - 1)
        / wear.cycle_life
    )
