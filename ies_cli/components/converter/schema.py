"""The keys of a converter."""

from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from ies_cli.case.base import Name, NonNegative, Positive, Schema, Share
from ies_cli.case.series.forms import Operating, Series
from ies_cli.components.sizing.schema import KEPT_BY_ALL_PLANT, Curve, Ports, Technology
from ies_cli.errors import KeyPath


def _up_to_full_load(points: list[list[float]]) -> list[list[float]]:
    if points[-1][0] != 1:
        raise ValueError("loads are shares of capacity, and the last pair is for full load, as in [1, 1]")
    return points


Efficiency = Annotated[Series, Operating("ratio", 0, above_low=True)]
Shares = Annotated[dict[Name, Series], Operating("ratio", 0)]
Hours = Annotated[float, Field(ge=0, le=168)]


class Mode(Schema):
    """Another way to run the same machine, such as cooling for a heat pump."""

    input: Name | None = None
    """The carrier that it takes. Default: the converter's."""
    output: Name
    """The carrier that it gives."""
    efficiency: Efficiency
    """kWh of output per kWh of input."""
    rating: Positive = 1
    """kW of this output per kW of the converter's capacity."""
    byproducts: Shares = Field(default_factory=dict)
    """kWh of other carriers per kWh of input."""
    extra_inputs: Shares = Field(default_factory=dict)
    """kWh of further inputs per kWh of input."""

    @property
    def further_inputs(self) -> dict[KeyPath, str]:
        return {("extra_inputs", carrier): carrier for carrier in self.extra_inputs}


def _ports(way: "Converter | Mode", path: KeyPath = ()) -> tuple[Ports, Ports]:
    takes = {(*path, "input"): way.input} if way.input else {}
    takes |= {(*path, *key): carrier for key, carrier in way.further_inputs.items()}
    return takes, {(*path, "output"): way.output} | {(*path, "byproducts", each): each for each in way.byproducts}


class Converter(Technology):
    """Turns one carrier into others: a boiler, chiller, heat pump, CHP unit or fuel cell. Sized in kW of `output`."""

    as_built: ClassVar[tuple[str, ...]] = (
        *("efficiency", "byproducts", "extra_inputs", "modes", "part_load", "start_cost", "running_cost"),
        *KEPT_BY_ALL_PLANT,
    )

    type: Literal["converter"]
    input: Name
    """The carrier that it takes."""
    output: Name
    """The carrier that it is sized by."""
    efficiency: Efficiency
    """kWh of output per kWh of input."""
    byproducts: Shares = Field(default_factory=dict)
    """kWh of other carriers per kWh of input."""
    extra_inputs: Shares = Field(default_factory=dict)
    """kWh of further inputs per kWh of input, such as the electricity of a boiler's fans."""
    draws_on: Name | None = None
    """For a heat pump, the carrier that gives the rest of its output: `efficiency` less 1 for each kWh of input."""
    modes: dict[Name, Mode] = Field(default_factory=dict)
    """Other ways to run it. All share its capacity, which is paid for once."""
    one_mode_a_step: bool = False
    """Otherwise it may share a step among its modes."""
    part_load: Annotated[Curve, AfterValidator(_up_to_full_load)] | None = None
    """Pairs of [share of capacity, factor on `efficiency`], as in [[0.3, 0.8], [1, 1]]."""
    min_load: Share = 0
    """The least output while on, as a share of total capacity, or of a unit."""
    ramp: Positive | None = None
    """The greatest change of output in an hour, as a share of capacity, starts and stops included."""
    max_starts_per_day: Annotated[int, Field(ge=0)] | None = None
    """Needs a `min_load`, a `running_cost` or `max_hours`, as the next four keys do."""
    start_cost: NonNegative = 0
    """Cost per start."""
    min_up_hours: Hours = 0
    """After a start it stays on for so long."""
    min_down_hours: Hours = 0
    """After a stop it stays off for so long."""
    commitment: Literal["whole", "units"] = "whole"
    """With `units`, each `capacity.unit_size` is switched by itself, existing capacity too."""
    running_cost: NonNegative = 0
    """Cost for each hour that it, or each unit, is on."""
    max_hours: Annotated[float, Field(ge=0, le=8784)] | None = None
    """Hours a year that it, or each unit, may be on."""

    @property
    def is_switched(self) -> bool:
        return bool(self.min_load or self.running_cost or self.max_hours is not None)

    @property
    def further_inputs(self) -> dict[KeyPath, str]:
        inputs: dict[KeyPath, str] = {("extra_inputs", carrier): carrier for carrier in self.extra_inputs}
        return inputs | ({("draws_on",): self.draws_on} if self.draws_on else {})

    @property
    def ways(self) -> "dict[KeyPath, Converter | Mode]":
        """Itself and its modes, by their keys."""
        return {(): self} | {("modes", name): mode for name, mode in sorted(self.modes.items())}

    @property
    def takes(self) -> Ports:
        return {key: name for path, way in self.ways.items() for key, name in _ports(way, path)[0].items()}

    @property
    def gives(self) -> Ports:
        return {key: name for path, way in self.ways.items() for key, name in _ports(way, path)[1].items()}

    @property
    def processes(self) -> list[tuple[list[str], list[str]]]:
        ways = self.ways.values()
        return [
            ([way.input or self.input, *way.further_inputs.values()], [way.output, *way.byproducts]) for way in ways
        ]


TYPES = {"converter": Converter}
