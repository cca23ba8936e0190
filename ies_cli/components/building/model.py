"""Buildings draw their demand from their nodes."""

from ies_cli.model.builder import Builder
from ies_cli.model.ledger import Entry


def add_rules(b: Builder) -> None:
    data = b.inputs
    drawn = -data.demand / data.distribution_efficiency
    b.ledger.flows.append(Entry("demand", drawn, None, b.name_of("building"), data.building_node, b.name_of("carrier")))
