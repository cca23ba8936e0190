"""The keys of a converter."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from ies_cli.case.base import Name, NonNegative, Positive, Share
from ies_cli.case.series.forms import Operating, Series
from ies_cli.components.sizing.schema import Curve, Ports, Technology


def _up_to_full_load(points: list[list[float]]) -> list[list[float]]:
    if points[-1][0] != 1:
        raise ValueError("loads are shares of capacity, and the last pair is for full load, as in [1, 1]")
    return points


class Converter(Technology):
    """Turns one carrier into others: a boiler, chiller, heat pump, CHP unit or fuel cell. Sized in kW of `output`."""

    type: Literal["converter"]
    input: Name
    """The carrier that it takes."""
    output: Name
    """The carrier that it is sized by."""
    efficiency: Annotated[Series, Operating("ratio", 0, above_low=True)]
    """kWh of output per kWh of input."""
    byproducts: Annotated[dict[Name, Series], Operating("ratio", 0)] = Field(default_factory=dict)
    """kWh of other carriers per kWh of input."""
    part_load: Annotated[Curve, AfterValidator(_up_to_full_load)] | None = None
    """Pairs of [share of capacity, factor on `efficiency`], as in [[0.3, 0.8], [1, 1]]."""
    min_load: Share = 0
    """The least output while on, as a share of total capacity."""
    ramp: Positive | None = None
    """The greatest change of output in an hour, as a share of capacity, starts and stops included."""
    max_starts_per_day: Annotated[int, Field(ge=0)] | None = None
    """Needs a `min_load`."""
    start_cost: NonNegative = 0
    """Cost per start. Needs a `min_load`."""

    @property
    def takes(self) -> Ports:
        return {("input",): self.input}

    @property
    def gives(self) -> Ports:
        return {("output",): self.output, **{("byproducts", carrier): carrier for carrier in self.byproducts}}


TYPES = {"converter": Converter}
