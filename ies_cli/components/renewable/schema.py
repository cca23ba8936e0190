"""The keys of a renewable."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from ies_cli.case.base import Name, Share
from ies_cli.case.series.forms import Operating, Series
from ies_cli.components.sizing.schema import KEPT_BY_ALL_PLANT, Ports, Technology


def _as_share(value: Any) -> Any:
    return float(value) if isinstance(value, bool) else value


class Renewable(Technology):
    """Gives what the weather allows, and may be curtailed free unless it must be taken. Sized in kW."""

    as_built: ClassVar[tuple[str, ...]] = ("degradation", "mean_output", *KEPT_BY_ALL_PLANT)

    type: Literal["renewable"]
    output: Name
    """The carrier that it gives."""
    availability: Annotated[Series, Operating("ratio", 0, extensive=True)]
    """kW per kW of capacity."""
    must_take: Annotated[Share, BeforeValidator(_as_share, json_schema_input_type=bool | float)] = 0
    """The share of what is available that has to be used, stored or sold; true for all of it."""
    degradation: Annotated[float, Field(ge=0, lt=1)] = 0
    """The share of its output that it loses each year after the first, until it is replaced."""
    mean_output: Annotated[float, Field(gt=0, le=1)] | None = None
    """The share of `availability` that it is planned on. Default: the mean that `degradation` leaves it, with each
    year of the business case weighted by what its energy is worth today."""

    @property
    def gives(self) -> Ports:
        return {("output",): self.output}


TYPES = {"renewable": Renewable}
