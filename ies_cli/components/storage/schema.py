"""The keys of a store."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from ies_cli.case.base import Name, NonNegative, Positive, Schema, Share
from ies_cli.case.series.forms import Efficiency
from ies_cli.components.sizing.schema import KEPT_BY_ALL_PLANT, Capacity, Ports, Sized, Technology


class Wear(Schema):
    """How cycling uses a store up. A cycle of depth D counts as D^exponent full ones."""

    cycle_life: Positive
    """Full cycles until it has to be replaced."""
    exponent: Annotated[float, Field(ge=0.5, le=3)] = 1
    """Above 1, deep cycles wear it more than their energy says. 0.8 to 2.1 is usual for batteries."""
    replacement_cost: NonNegative = 0
    """Per kWh of capacity. With it, each kWh stored pays for the life that it uses."""
    depth: Annotated[float, Field(gt=0, le=1)] | None = None
    """The depth of the cycles for which that cost is worked out. Default: `max_soc` - `min_soc`."""


class Power(Schema):
    """The kW of a store at the node, in and out, such as an inverter. It has the store's `lifetime`."""

    capex: NonNegative = 0
    """Investment per new kW."""
    fixed_om: NonNegative = 0
    """Cost a year per kW."""
    existing: NonNegative = 0
    """kW that are already there and paid for."""
    max: NonNegative | None = None
    """The greatest total, in kW."""
    min_hours: NonNegative = 0
    """The least kWh per kW."""
    max_hours: Positive | None = None
    """The most kWh per kW."""


class Storage(Technology):
    """Holds one carrier. Sized in kWh."""

    size_unit: ClassVar[str] = "kWh"
    as_built: ClassVar[tuple[str, ...]] = (
        *("charge_efficiency", "discharge_efficiency", "loss_per_hour", "wear", "power.fixed_om"),
        *KEPT_BY_ALL_PLANT,
    )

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
    max_soc: Annotated[float, Field(gt=0, le=1)] = 1
    """The highest level, as a share of capacity."""
    charge_rate: Positive | None = None
    """kW at the node per kWh of capacity. Default: 1, or no limit with `power`."""
    discharge_rate: Positive | None = None
    """The same for discharging."""
    power: Power | None = None
    """Sizes and prices its kW apart from its kWh. Results list them as NAME_power."""
    max_cycles: Positive | None = None
    """Full cycles over its `lifetime` that operation must keep within."""
    wear: Wear | None = None
    """Its life in cycles, and what they cost."""
    charge_from: Literal["any", "surplus"] = "any"
    """With `surplus`, only from what the node's renewables could give beyond its demand."""
    cycle: Literal["day", "year"] = "day"
    """On typical days: whether the level comes round each day, or carries through the year."""

    @model_validator(mode="before")
    @classmethod
    def _rates_without_power(cls, data: Any) -> Any:
        has_none = isinstance(data, dict) and data.get("power") is None
        return (
            data | {key: 1 for key in ("charge_rate", "discharge_rate") if data.get(key) is None} if has_none else data
        )

    @property
    def holds(self) -> Ports:
        return {("carrier",): self.carrier}

    @property
    def further_sizes(self) -> dict[str, Sized]:
        if not (power := self.power):
            return {}
        size = Capacity(existing=power.existing, max=power.max)
        return {"power": Sized(capacity=size, capex=power.capex, fixed_om=power.fixed_om, lifetime=self.lifetime)}

    def in_baseline(self) -> Self | None:
        if not ((kept := super().in_baseline()) and (power := self.power)):
            return kept
        return kept.model_copy(
            update={"power": Power(fixed_om=power.fixed_om, existing=power.existing, max=power.existing)}
        )

    def built_anew(self) -> Self:
        power = self.power and self.power.model_copy(update={"existing": 0, "max": None})
        return super().built_anew().model_copy(update={"power": power})


TYPES = {"storage": Storage}
