"""The keys of everything that has a size, and what every type of technology says of itself."""

from itertools import pairwise
from math import inf
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field

from ies_cli.case.base import Buildable, CalendarYear, Name, Names, NonNegative, Positive, Schema
from ies_cli.case.catalogue.presets import presets
from ies_cli.case.series.forms import Price
from ies_cli.errors import KeyPath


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
    retires: CalendarYear | None = None
    """In a pathway, what exists serves the periods that start before this year."""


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


class Sized(Buildable):
    model_config = ConfigDict(json_schema_extra=_allow_presets)
    size_unit: ClassVar[str] = "kW"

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

    def in_baseline(self) -> Self | None:
        """What business as usual keeps of it."""
        size = self.capacity.existing
        kept = Capacity(existing=size, max=size, unit_size=self.capacity.unit_size)
        return self.model_copy(update={"capacity": kept}) if size else None

    def built_anew(self) -> Self:
        """As business as usual may add it: with nothing there yet, and no limit on the size."""
        size = Capacity(unit_size=self.capacity.unit_size, min_if_built=self.capacity.min_if_built)
        return self.model_copy(update={"capacity": size})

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


def further_name(technology: str, key: str) -> str:
    return f"{technology}_{key}"


KEPT_BY_ALL_PLANT = ("fixed_om", "variable_om", "roof_per_capacity", "capacity.unit_size")
Ports = dict[KeyPath, str]
"""Carriers, by the key of the technology that names each."""


class Technology(Sized):
    as_built: ClassVar[tuple[str, ...]] = ()
    """In a pathway, the keys that plant keeps from the year in which it was built, besides its investment."""

    at: Names | None = None
    """The nodes at which it is offered. Default: all."""
    roof_per_capacity: NonNegative = 0
    """m² of roof per unit of total capacity. The technologies at a node share the roofs of its buildings."""

    @property
    def takes(self) -> Ports:
        return {}

    @property
    def gives(self) -> Ports:
        """The carrier that it is sized by comes first."""
        return {}

    @property
    def holds(self) -> Ports:
        return {}

    @property
    def processes(self) -> list[tuple[list[str], list[str]]]:
        """For each way to run it, the carriers that it needs all of, and those that it then gives."""
        return [([*self.takes.values()], [*self.gives.values()])]

    @property
    def further_sizes(self) -> dict[str, Sized]:
        """What is sized apart from its capacity, by its key. Each is an asset of its own, named TECHNOLOGY_KEY."""
        return {}

    @property
    def carriers(self) -> list[str]:
        return [*self.gives.values(), *self.holds.values(), *self.takes.values()]

    @property
    def is_random(self) -> bool:
        """Whether it draws data of its own, from its key `seed`. A check on the year then draws them afresh."""
        return False
