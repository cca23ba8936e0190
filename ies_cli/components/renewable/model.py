"""Renewables: output up to what the weather allows."""

from ies_cli.components.sizing.model import capacity_of
from ies_cli.model.builder import Builder, Promise

# Throwing supply away comes before leaving demand unserved.
REFUSAL_WEIGHT = 0.01


def add_rules(b: Builder) -> None:
    data = b.inputs
    available = b.steps & (data.renewable_asset >= 0) & (data.renewable_availability > 0)
    output = b.variable("renewable_power", available, "kW")
    capacity = capacity_of(b, data.renewable_asset)
    b.constrain("availability", available, [(1, output), (-data.renewable_availability, capacity)], "<=")
    b.flow("output", 1, output, "renewable", data.renewable_output)
    b.cost("variable_om", b.hours_a_year * data.renewable_variable_om, output, "renewable")
    if b.has("renewable_must_take"):
        # output >= must_take x availability x capacity. In an outage the site has nowhere to send it.
        least = data.renewable_must_take * data.renewable_availability
        forced, key = available & b.normal & (least > 0), b.keys("technologies", "renewable", "must_take")
        refused = b.variable("renewable_refused", forced & b.may_fail, "kW", follows=True)
        b.constrain("must_take", forced, [(1, output), (1, refused), (-least, capacity)], ">=", limit=key)
        b.promises.append(Promise("must_take", "renewable_refused", b.hours_a_year * REFUSAL_WEIGHT, b.normal))
