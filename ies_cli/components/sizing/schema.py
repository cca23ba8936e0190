"""The keys of everything that has a size: technologies and links."""

from itertools import pairwise
from math import inf
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from ies_cli.case.base import Name, Names, NonNegative, Positive, Schema, Share
from ies_cli.case.catalogue import presets
from ies_cli.case.series.forms import Efficiency, Operating, Price, Series
from ies_cli.components.ev_fleet.schema import Vehicles


class Capacity(Schema):
    """Limits on a size, per node. Total = existing + new."""

    existing: NonNegative = 0
    """Already there and paid for."""
    min: NonNegative = 0
    """The least total."""
    max: NonNegative | None = None
    """The greatest total."""
    unit_size: Positive | None = None
    """New capacity is a whole number of these."""
    min_if_built: NonNegative = 0
    """New capacity is either 0 or at least this."""


def expand_capacity(value: Any) -> Any:
    return value if isinstance(value, dict | list | Capacity) else {"existing": value, "max": value}


def _rising(points: list[list[float]]) -> list[list[float]]:
    if any(before >= after for (before, _), (after, _) in pairwise(points)):
        raise ValueError("the first numbers of the pairs must rise")
    return points


def _dearer_with_size(points: list[list[float]]) -> list[list[float]]:
    for (small, small_rate), (large, large_rate) in pairwise(points):
        if large * large_rate <= small * small_rate:
            raise ValueError(
                f"a size of {large:g} would cost no more in all than one of {small:g}; give the cost per unit"
            )
    return points


def _up_to_full_load(points: list[list[float]]) -> list[list[float]]:
    if points[-1][0] != 1:
        raise ValueError("loads are shares of capacity, and the last pair is for full load, as in [1, 1]")
    return points


Curve = Annotated[
    list[Annotated[list[Positive], Field(min_length=2, max_length=2)]],
    Field(min_length=2, max_length=12),
    AfterValidator(_rising),
]


def _allow_presets(schema: dict[str, Any]) -> None:
    """For editors: a preset stands for the required keys, and its name tells the type."""
    kind = schema["properties"].get("type", {}).get("const", "link")
    names = [name for name, preset in presets().items() if preset.kind == kind]
    schema["properties"]["preset"] = {"enum": names, "description": schema["properties"]["preset"]["description"]}
    required = schema.pop("required", [])
    schema |= {"if": {"required": ["preset"]}, "else": {"required": required}}
    if "between" in required:
        schema["required"] = ["between"]


class Sized(Schema):
    model_config = ConfigDict(json_schema_extra=_allow_presets)

    # Both are spent once the case is read. The record of a run has the figures themselves.
    preset: Name | None = Field(default=None, exclude=True)
    """Takes every key that is not given here from an entry of `ies catalogue`."""
    without: Names | None = Field(default=None, exclude=True)
    """Keys of the preset to leave out, as in [min_load, capacity.unit_size]."""
    capacity: Annotated[Capacity, BeforeValidator(expand_capacity, json_schema_input_type=Capacity | float)] = Field(
        default_factory=Capacity
    )
    """Limits on the size. A plain number is plant that is already there and not to be changed."""
    capex: NonNegative = 0
    """Investment per unit of new capacity."""
    capex_curve: Annotated[Curve, AfterValidator(_dearer_with_size)] | None = None
    """In place of `capex`: pairs of [new capacity, investment per unit at that size]."""
    fixed_capex: NonNegative = 0
    """Investment once per node, if anything new is built."""
    lifetime: Positive | None = None
    """Years over which investment and embodied emissions are spread."""
    fixed_om: NonNegative = 0
    """Cost a year per unit of total capacity."""
    variable_om: Price = 0
    """Cost per kWh of main output, of discharge, or sent into a link."""
    embodied_emissions: NonNegative = 0
    """kg CO2 per unit of new capacity."""

    @property
    def lump_sum(self) -> float:
        """The investment that does not depend on the size."""
        return self.fixed_capex

    @property
    def capex_segments(self) -> list[tuple[float, float, float, float]]:
        """From, to, intercept and slope of the whole investment. Beyond its ends a curve keeps its cost per unit."""
        if not self.capex_curve:
            return []
        corners = [(0.0, 0.0), *((size, size * rate) for size, rate in self.capex_curve)]
        segments = []
        for (low, at_low), (high, at_high) in pairwise(corners):
            slope = (at_high - at_low) / (high - low)
            segments.append((low, high, at_low - slope * low, slope))
        return [*segments, (corners[-1][0], inf, 0, self.capex_curve[-1][1])]

    def investment(self, new: float) -> float:
        """The whole upfront sum for so much new capacity at one node."""
        curve = next((base + slope * new for _, high, base, slope in self.capex_segments if new <= high), 0)
        return self.capex * new + curve + self.lump_sum if new > 1e-7 else 0


class Placed(Sized):
    at: Names | None = None
    """The nodes at which it is offered. Default: all."""
    roof_per_capacity: NonNegative = 0
    """m² of roof per unit of total capacity. The technologies at a node share the roofs of its buildings."""


class Converter(Placed):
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


class Renewable(Placed):
    """Gives what the weather allows, and may be curtailed free. Sized in kW."""

    type: Literal["renewable"]
    output: Name
    """The carrier that it gives."""
    availability: Annotated[Series, Operating("ratio", 0, extensive=True)]
    """kW per kW of capacity."""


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


class Storage(Placed):
    """Holds one carrier. Sized in kWh."""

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


class EvFleet(Placed, Vehicles):
    """Electric vehicles that park at one node. Sized in kW of chargers; `variable_om` is per kWh discharged."""

    type: Literal["ev_fleet"]


TYPES: dict[str, type[Placed]] = {
    "converter": Converter,
    "renewable": Renewable,
    "storage": Storage,
    "ev_fleet": EvFleet,
}


def _type(value: Any) -> str | None:
    name = value.get("type") if isinstance(value, dict) else getattr(value, "type", None)
    return f"<{name}>" if isinstance(name, str) and name in TYPES else None


Technology = Annotated[
    Annotated[Converter, Tag("<converter>")]
    | Annotated[Renewable, Tag("<renewable>")]
    | Annotated[Storage, Tag("<storage>")]
    | Annotated[EvFleet, Tag("<ev_fleet>")],
    Discriminator(_type, custom_error_type="technology_type", custom_error_message="not a technology"),
]


class Route(Sized):
    carrier: Name
    """The carrier that it moves."""
    loss: Annotated[Series, Operating("ratio", 0, 1)] = 0
    """The share of what is sent that does not arrive."""
    loss_per_km: Share = 0
    """Times the length, adds to `loss`."""
    direction: Literal["both", "forward", "choose"] = "both"
    """`both` is never both ways in one step; with `choose` the optimiser fixes one way for good."""
    capex_per_metre: NonNegative = 0
    """Times `length`, adds to `fixed_capex`."""


class Link(Route):
    """A pipe or cable between two nodes. Sized in kW sent."""

    between: list[Name] = Field(min_length=2, max_length=2)
    """Its two nodes. Forward is from the first to the second."""
    length: NonNegative = 0
    """Metres. Default: the distance between its nodes, where both have a position."""

    @property
    def lump_sum(self) -> float:
        return self.fixed_capex + self.length * self.capex_per_metre
