"""The keys of a constraint."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from ies_cli.case.base import Name, Names, Schema, one_or_list

SIZES = ("capacity", "investment", "built")
ENERGIES = ("output", "input", "import", "export", "demand")
KINDS = (*SIZES, *ENERGIES)


class Summand(Schema):
    """One quantity, of one name, a list, or "*" for all. Energies are expected kWh a year."""

    model_config = ConfigDict(serialize_by_alias=True)

    capacity: Names | None = None
    """The total size of technologies or links."""
    investment: Names | None = None
    """The whole sum before grants, of technologies, links, pipes, retrofit groups or envelopes."""
    built: Names | None = None
    """1 for each node at which anything new of a technology is built, and for each such link."""
    output: Names | None = None
    """The main output of technologies, the discharge of stores, or what links deliver."""
    input: Names | None = None
    """The main input of technologies, the charge of stores, or what is sent into links."""
    imports: Names | None = Field(default=None, alias="import")
    """What is bought on tariffs."""
    export: Names | None = None
    """What is sold on tariffs."""
    demand: Names | None = None
    """What the buildings draw of carriers, after retrofits and with the losses of distribution."""
    carrier: Name | None = None
    """Of an energy, only this carrier; and then also as a byproduct or a further input."""
    times: Annotated[float, Field(ge=-1e6, le=1e6)] = 1
    """A factor."""
    at: Names | None = None
    """Only at these nodes."""

    @property
    def given(self) -> dict[str, list[str]]:
        return {kind: names for kind in KINDS if (names := getattr(self, "imports" if kind == "import" else kind))}

    @property
    def kind(self) -> str:
        return next(iter(self.given))

    @model_validator(mode="after")
    def _one_quantity(self) -> Self:
        if len(self.given) != 1:
            has = f"has {' and '.join(self.given)}" if self.given else "has no quantity"
            raise ValueError(f"{has}; give each term one of {', '.join(KINDS)}")
        if self.carrier and self.kind in (*SIZES, "demand"):
            raise ValueError(f"carrier is for output, input, import and export, not for {self.kind}")
        return self


class Constraint(Schema):
    """A limit on a sum, such as {sum: [{investment: "*"}], max: 500000}."""

    sum: Annotated[list[Summand], Field(min_length=1, max_length=100), one_or_list(Summand)]
    """The terms."""
    min: Annotated[float, Field(ge=-1e15, le=1e15)] | None = None
    """The least that they come to."""
    max: Annotated[float, Field(ge=-1e15, le=1e15)] | None = None
    """The most."""
    each_node: bool = False
    """It holds at each node by itself, as against for all together."""

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("needs a min or a max")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"its min of {self.min:g} is above its max of {self.max:g}")
        return self
