"""The keys of an outage that the design must ride through, or pay for."""

from collections.abc import Mapping
from math import inf
from typing import Annotated, Self

from pydantic import Discriminator, Field, Tag, model_validator

from ies_cli.case.base import Name, Names, Positive, Schema, Share, one_or_list
from ies_cli.components.tariff.schema import Tariff

Hour = Annotated[float, Field(ge=0, lt=24)]


class Outage(Schema):
    """A loss of supply that may strike on any day, without warning."""

    hours: Annotated[float, Field(gt=0, le=336)]
    """How long it lasts."""
    start: Annotated[list[Hour], Field(min_length=1), one_or_list(Hour)] = Field(default=[0, 6, 12, 18])
    """The hours of the day at which it may begin."""
    tariffs: Names | None = None
    """The tariffs that fail. Default: all those for electricity."""
    critical_share: Annotated[
        Annotated[Share, Tag("<share>")] | Annotated[dict[Name, Share], Tag("<shares>")],
        Discriminator(lambda value: "<shares>" if isinstance(value, dict) else "<share>"),
    ] = 1
    """The share of demand that must still be served: of every carrier, or by carrier with 1 for the others."""

    probability: Annotated[float, Field(gt=0, le=365)] | None = None
    """That it strikes in a year; above 1, the times a year. Each day and `start` is as likely as any other."""
    value_of_lost_load: (
        Annotated[
            Annotated[Positive, Tag("<value>")] | Annotated[dict[Name, Positive], Tag("<values>")],
            Discriminator(lambda value: "<values>" if isinstance(value, dict) else "<value>"),
        ]
        | None
    ) = None
    """Per kWh of the critical share, which may then go unserved: for every carrier, or for those listed."""

    @model_validator(mode="after")
    def _priced_or_ridden_through(self) -> Self:
        if (self.probability is None) != (not self.value_of_lost_load):
            raise ValueError("probability and value_of_lost_load go together; with neither, it must be ridden through")
        return self

    def value_of(self, carrier: str) -> float:
        """Infinite where it has to be served."""
        value = self.value_of_lost_load
        return value.get(carrier, inf) if isinstance(value, dict) else value or inf

    def failing(self, tariffs: Mapping[str, Tariff]) -> list[str]:
        return self.tariffs or [name for name, tariff in tariffs.items() if tariff.carrier == "electricity"]

    def share_of(self, carrier: str) -> float:
        return self.critical_share.get(carrier, 1) if isinstance(self.critical_share, dict) else self.critical_share
