"""Renewables: output up to what the weather allows."""

from ies_cli.components.sizing.model import capacity_of
from ies_cli.model.builder import Builder


def add_rules(b: Builder) -> None:
    data = b.inputs
    available = b.steps & (data.renewable_asset >= 0) & (data.renewable_availability > 0)
    output = b.variable("renewable_power", available, "kW")
    capacity = capacity_of(b, data.renewable_asset)
    b.constrain("availability", available, [(1, output), (-data.renewable_availability, capacity)], "<=")
    b.flow("output", 1, output, "renewable", data.renewable_output)
    b.cost("variable_om", b.hours_a_year * data.renewable_variable_om, output, "renewable")
