"""Buildings draw their demand from their nodes."""

from ies_cli.model.builder import Builder


def add_rules(b: Builder) -> None:
    data = b.inputs
    drawn = -data.demand / data.distribution_efficiency
    b.flow("demand", drawn, None, "building", b.name_of("carrier"), data.building_node)
