from ies_cli.components.sizing.model import capacity_of
from ies_cli.model.builder import Builder


def add_rules(b: Builder) -> None:
    data = b.inputs
    offered, capacity = b.steps & (data.borehole_asset >= 0), capacity_of(b, data.borehole_asset)
    heat = b.variable("borehole_heat", offered, "kW")
    b.constrain("borehole_capacity", offered, [(1, heat), (-1, capacity)], "<=")
    # In each scenario: kWh a year <= recovery x capacity
    yearly = [(data.day_weight * b.step_hours, heat), (-data.borehole_recovery, capacity)]
    b.constrain("borehole_recovery", b.normal & (data.borehole_asset >= 0), yearly, "<=")
    b.flow("output", 1, heat, "borehole", data.borehole_output)
    b.cost("variable_om", b.hours_a_year * data.borehole_pumping, heat, "borehole")
