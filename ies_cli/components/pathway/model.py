"""A period pays the annuities of earlier investments, and bears their embodied emissions."""

from ies_cli.inputs.finance import ANNUITIES
from ies_cli.model.builder import Builder


def add_rules(b: Builder) -> None:
    if b.has("earlier_part"):
        data = b.inputs
        for part in ANNUITIES:
            b.cost(part, data.earlier_annuity * (data.earlier_part == part), None, data.earlier_name, data.earlier_node)
        b.emit("embodied", 1000 * data.earlier_embodied, None, data.earlier_name, data.earlier_node)
