"""The keys of the business case: the plan against business as usual. None of them changes the plan."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ies_cli.case.base import Name, Names, NonNegative, Schema, Share, one_or_list


class Grant(Schema):
    """Money towards a first investment, paid in year 0. Its parts add, up to the investment itself."""

    share: Share = 0
    """Of the investment."""
    per_unit: NonNegative = 0
    """Per kW of new capacity, or per kWh for storage."""
    amount: NonNegative = 0
    """Once, if anything is invested."""
    max: NonNegative | None = None
    """The most that is paid in all."""

    @model_validator(mode="after")
    def _pays_something(self) -> Self:
        if not self.model_fields_set - {"max"}:
            raise ValueError("a grant needs a share, a per_unit or an amount")
        return self


class AsUsual(Schema):
    """What would be done without the plan. Existing plant always stays."""

    build: Annotated[list[Name], one_or_list(Name)] | None = None
    """The technologies and links that make up for what existing plant cannot serve. Default: a boiler and a chiller."""
    tariffs: Names | None = None
    """The tariffs that it may use. Default: all."""


class BusinessCase(Schema):
    """The terms on which the plan is compared with business as usual."""

    years: Annotated[int, Field(ge=1, le=100)] = 20
    """The length of the cash flow."""
    escalation: dict[Name, Annotated[float, Field(gt=-1, lt=1)]] = Field(default_factory=dict)
    """By tariff, the share by which its prices rise each year after the first, beyond inflation."""
    grants: dict[Name, Grant] = Field(default_factory=dict)
    """By technology, link, network of pipes, retrofit group or envelope."""
    as_usual: AsUsual = Field(default_factory=AsUsual)
    """What the plan is compared with."""
