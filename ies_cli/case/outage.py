"""The keys of an outage that the design must ride through."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from pydantic import BeforeValidator, Discriminator, Field, Tag

from ies_cli.case.base import Name, Names, Schema, Share, as_list
from ies_cli.errors import Fault, did_you_mean

if TYPE_CHECKING:
    from ies_cli.case.schema import Case

Hour = Annotated[float, Field(ge=0, lt=24)]


class Outage(Schema):
    """A loss of supply that may strike on any day, without warning."""

    hours: Annotated[float, Field(gt=0, le=336)]
    """How long it lasts."""
    start: Annotated[
        list[Hour], Field(min_length=1), BeforeValidator(as_list, json_schema_input_type=Hour | list[Hour])
    ] = Field(default=[0, 6, 12, 18])
    """The hours of the day at which it may begin."""
    tariffs: Names | None = None
    """The tariffs that fail. Default: all those for electricity."""
    critical_share: Annotated[
        Annotated[Share, Tag("<share>")] | Annotated[dict[Name, Share], Tag("<shares>")],
        Discriminator(lambda value: "<shares>" if isinstance(value, dict) else "<share>"),
    ] = 1
    """The share of demand that must still be served: of every carrier, or by carrier with 1 for the others."""

    def failing(self, case: "Case") -> list[str]:
        return self.tariffs or [name for name, tariff in case.tariffs.items() if tariff.carrier == "electricity"]

    def share_of(self, carrier: str) -> float:
        return self.critical_share.get(carrier, 1) if isinstance(self.critical_share, dict) else self.critical_share


def outage_faults(case: "Case") -> Iterator[Fault]:
    step = case.time.step_hours
    for name, outage in case.outages.items():
        path = ("outages", name)
        if not outage.failing(case):
            yield Fault("the case has no tariff for electricity; name the tariffs that fail", (*path, "tariffs"))
        for tariff in sorted(set(outage.tariffs or ()) - set(case.tariffs)):
            yield Fault(f"there is no tariff {tariff}; {did_you_mean(tariff, case.tariffs)}", (*path, "tariffs"))
        for carrier in outage.critical_share if isinstance(outage.critical_share, dict) else ():
            if carrier not in case.used_carriers:
                hint = did_you_mean(carrier, case.used_carriers)
                yield Fault(f"nothing uses this carrier; {hint}", (*path, "critical_share", carrier))
        if outage.hours % step:
            yield Fault(f"must be a whole number of steps of {step:g} h", (*path, "hours"))
        if "start" in outage.model_fields_set and any(hour % step for hour in outage.start):
            yield Fault(f"must fall on the beginning of a step of {step:g} h", (*path, "start"))
