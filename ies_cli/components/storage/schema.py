"""The keys of a store."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from ies_cli.case.base import Name, NonNegative, Positive, Schema, Share
from ies_cli.case.series.forms import Efficiency
from ies_cli.components.sizing.schema import Ports, Technology


class Wear(Schema):
    """How cycling uses a store up. A cycle of depth D counts as D^exponent full ones."""

    cycle_life: Positive
    """Full cycles until it has to be replaced."""
    exponent: Annotated[float, Field(ge=0.5, le=3)] = 1
    """Above 1, deep cycles wear it more than their energy says. 0.8 to 2.1 is usual for batteries."""
    replacement_cost: NonNegative = 0
    """Per kWh of capacity. With it, each kWh stored pays for the life that it uses."""
    depth: Annotated[float, Field(gt=0, le=1)] | None = None
    """The depth of the cycles for which that cost is worked out. Default: 1 - `min_soc`."""


class Storage(Technology):
    """Holds one carrier. Sized in kWh."""

    size_unit: ClassVar[str] = "kWh"

    type: Literal["storage"]
    carrier: Name
    """The carrier that it holds."""
    charge_efficiency: Efficiency = 1
    """kWh stored per kWh taken from the node."""
    discharge_efficiency: Efficiency = 1
    """kWh given to the node per kWh drawn from the store."""
    loss_per_hour: Annotated[float, Field(ge=0, lt=1)] = 0
    """The share of the level that is lost in an hour."""
    min_soc: Share = 0
    """The lowest level, as a share of capacity."""
    charge_rate: Positive = 1
    """kW at the node per kWh of capacity."""
    discharge_rate: Positive = 1
    """kW at the node per kWh of capacity."""
    max_cycles: Positive | None = None
    """Full cycles over its `lifetime` that operation must keep within."""
    wear: Wear | None = None
    """Its life in cycles, and what they cost."""
    charge_from: Literal["any", "surplus"] = "any"
    """With `surplus`, only from what the node's renewables could give beyond its demand."""
    cycle: Literal["day", "year"] = "day"
    """On typical days: whether the level comes round each day, or carries through the year."""

    @property
    def holds(self) -> Ports:
        return {("carrier",): self.carrier}


TYPES = {"storage": Storage}
