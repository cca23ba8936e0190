"""The keys of a renewable."""

from typing import Annotated, Literal

from ies_cli.case.base import Name
from ies_cli.case.series.forms import Operating, Series
from ies_cli.components.sizing.schema import Ports, Technology


class Renewable(Technology):
    """Gives what the weather allows, and may be curtailed free. Sized in kW."""

    type: Literal["renewable"]
    output: Name
    """The carrier that it gives."""
    availability: Annotated[Series, Operating("ratio", 0, extensive=True)]
    """kW per kW of capacity."""

    @property
    def gives(self) -> Ports:
        return {("output",): self.output}


TYPES = {"renewable": Renewable}
