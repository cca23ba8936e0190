from typing import Literal

from ies_cli.case.base import Name, Positive
from ies_cli.components.sizing.schema import Ports, Technology


class Borehole(Technology):
    """Heat from the ground. Sized in kW."""

    type: Literal["borehole"]
    output: Name
    """The carrier that it gives."""
    recovery: Positive
    """kWh a year that the ground recovers, per kW of capacity."""

    @property
    def gives(self) -> Ports:
        return {("output",): self.output}


TYPES = {"borehole": Borehole}
