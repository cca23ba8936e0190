"""Inputs for the buildings: their demand and their retrofit options."""


import numpy as np

from ies_cli.scenarios.table import Table, annuity


def add_demand(table: Table) -> None:
    rules = table.case.carriers
    table.put("vent", "carrier", [name in rules and rules[name].vent for name in table.carriers])
    efficiencies = [table.values(("carriers", name, "distribution_efficiency"), 1) for name in table.carriers]
    table.put_series("distribution_efficiency", ("carrier",), efficiencies)
    if buildings := table.section("building", table.case.buildings):
        table.put("building_node", "building", [building.node for building in buildings.values()])
        demands = [table.values(("buildings", b, "demand", carrier)) for b in buildings for carrier in table.carriers]
        table.put_series("demand", ("building", "carrier"), demands, "kW")


def add_retrofit(table: Table) -> None:
    options = {
        (name, group, choice): option
        for name, building in sorted(table.case.buildings.items())
        for group, choices in sorted(building.retrofit.items())
        for choice, option in sorted(choices.items())
    }
    if not options:
        return
    table.coords["option"] = [" / ".join(key) for key in options]
    for position, name in enumerate(("building", "group", "name")):
        table.put(f"option_{name}", "option", [key[position] for key in options])
    rate = table.case.discount_rate
    costs = []
    for option in options.values():
        again = option.replacement.share / (1 + rate) ** option.replacement.year if option.replacement else 0
        costs.append(option.capex * (1 + again) * annuity(rate, option.lifetime))
    table.put("option_annual_cost", "option", np.array(costs, float), "$/yr")
    savings = [
        table.values(("buildings", name, "demand", carrier))
        * table.values(("buildings", name, "retrofit", group, choice, "saves", carrier))
        for name, group, choice in options
        for carrier in table.carriers
    ]
    table.put_series("option_saving", ("option", "carrier"), savings, "kW")
