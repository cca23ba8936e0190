"""A carrier serves another kWh for kWh, and never the other way."""

from ies_cli.model.builder import Builder


def add_rules(b: Builder) -> None:
    data = b.inputs
    passed = b.variable("cascaded", b.steps & data.cascade_offered, "kW")
    b.flow("input", -1, passed, "cascade", data.cascade_from)
    b.flow("output", 1, passed, "cascade", data.cascade_to)
