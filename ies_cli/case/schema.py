"""The top level of a case file."""

import re
from functools import reduce
from operator import or_
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, Discriminator, Field, GetCoreSchemaHandler, Tag
from pydantic_core import CoreSchema

from ies_cli.case.base import CalendarYear, Name, Names, NonNegative, Positive, Schema
from ies_cli.case.business import BusinessCase
from ies_cli.case.carriers import Carrier
from ies_cli.case.coordination import Coordination
from ies_cli.case.map import Map
from ies_cli.case.outage import Outage
from ies_cli.case.pathway import Pathway
from ies_cli.case.site import Site
from ies_cli.case.time import Time
from ies_cli.case.uncertainty import Uncertainty
from ies_cli.components import registry
from ies_cli.components.building.schema import Building
from ies_cli.components.constraint.schema import Constraint
from ies_cli.components.link.schema import Link, Network, Position
from ies_cli.components.pipe.schema import Pipes, Street
from ies_cli.components.retrofit.envelope import Envelope
from ies_cli.components.sizing.schema import Technology
from ies_cli.components.tariff.schema import Tariff

Part = TypeVar("Part", bound=Technology)


def _a_code(text: str) -> str:
    if not re.fullmatch("[A-Z]{3}", text):
        raise ValueError("is no code of a currency; write three capitals, as in {EUR: 11.6, USD: 10.1}")
    return text


Currency = Annotated[Name, AfterValidator(_a_code)]


class Solver(Schema):
    """When to stop."""

    gap: Annotated[float, Field(ge=0, lt=1)] | None = None
    """The proven relative gap. Default 0.01, and 0.0001 for a case without integer decisions."""
    time_limit: Positive | None = None
    """Seconds for one solve."""


def technology_types() -> dict[str, type[Technology]]:
    return registry.merged("schema.TYPES")


class _ByType:
    """Reads a technology as the class that its `type` names."""

    @classmethod
    def __get_pydantic_core_schema__(cls, source: type, handler: GetCoreSchemaHandler) -> CoreSchema:
        types = technology_types()

        def tag(value: Any) -> str | None:
            name = value.get("type") if isinstance(value, dict) else getattr(value, "type", None)
            return f"<{name}>" if isinstance(name, str) and name in types else None

        union = reduce(or_, (Annotated[each, Tag(f"<{name}>")] for name, each in types.items()))
        choice = Discriminator(tag, custom_error_type="technology_type", custom_error_message="not a technology")
        return handler.generate_schema(Annotated[union, choice])


class Case(Schema):
    """A building or district, what could be built there, and on what terms."""

    version: Literal[1] = 1
    """The format of the file."""
    extends: Names | None = Field(default=None, exclude=True)
    """Case files to build on, later ones over earlier ones. `key: null` removes an inherited key."""
    name: Name | None = None
    """Default: the file's stem."""
    currency: Name | None = None
    """A label for all money."""
    exchange_rates: dict[Currency, Annotated[float, Field(ge=1e-9, le=1e9)]] = Field(default_factory=dict)
    """By a preset's currency, what one of it is in the case's money. It converts presets and business as usual."""
    preset_year: CalendarYear | None = None
    """Current presets have the figures of plant built in this year. Default: 2025; in a pathway, each period's."""
    discount_rate: Annotated[float, Field(ge=0, lt=1)] = 0.06
    """A share a year."""
    carbon_tax: NonNegative = 0
    """Per tonne of CO2."""
    carbon_cap: float | None = None
    """The most expected tonnes of CO2 a year."""
    site: Site = Field(default_factory=Site)
    """Weather and time zone."""
    time: Time = Field(default_factory=Time)
    """Days and steps."""
    carriers: dict[Name, Carrier] = Field(default_factory=dict)
    """Only carriers with rules of their own need be listed."""
    buildings: dict[Name, Building] = Field(default_factory=dict)
    """The demands."""
    envelopes: dict[Name, Envelope] = Field(default_factory=dict)
    """Upgrades of walls, roofs and windows."""
    tariffs: dict[Name, Tariff] = Field(default_factory=dict)
    """What can be bought and sold."""
    technologies: dict[Name, Annotated[Technology, _ByType]] = Field(default_factory=dict)
    """What is there or could be built."""
    links: dict[Name, Link] = Field(default_factory=dict)
    """Pipes and cables between nodes."""
    positions: dict[Name, Position] = Field(default_factory=dict)
    """Where the nodes are."""
    networks: dict[Name, Network] = Field(default_factory=dict)
    """Candidate links by distance."""
    map: Map | None = None
    """Buildings, plant sites and streets from files."""
    streets: list[Street] = Field(default_factory=list)
    """Lines of points: [x, y] or [longitude, latitude], as the positions are. The map fills them in."""
    pipes: dict[Name, Pipes] = Field(default_factory=dict)
    """Heat or cooling networks, sized by diameter."""
    outages: dict[Name, Outage] = Field(default_factory=dict)
    """Losses of supply that the design must ride through."""
    constraints: dict[Name, Constraint] = Field(default_factory=dict)
    """Limits of your own on sums of sizes, investments and energies."""
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    """Scenarios."""
    pathway: Pathway | None = None
    """Investment periods, such as on the way to net zero."""
    business_case: BusinessCase = Field(default_factory=BusinessCase)
    """The comparison with business as usual."""
    coordination: Coordination = Field(default_factory=Coordination)
    """For `ies coordinate`: the owners, and what they agree on."""
    solver: Solver = Field(default_factory=Solver)
    """When to stop."""

    def of_type(self, kind: type[Part]) -> dict[str, Part]:
        """The technologies of one type, in the order of their names."""
        return {name: part for name, part in sorted(self.technologies.items()) if isinstance(part, kind)}

    @property
    def goes_by_investments(self) -> bool:
        """Whether the model needs the whole sums, besides their annuities."""
        return bool(self.constraints) or self.business_case.optimise

    @property
    def lifetimes(self) -> dict[str, float]:
        """All that can be invested in, each with the longest lifetime under its name. 0 where there is none."""
        lives = [(name, each.lifetime) for parts in (self.technologies, self.links) for name, each in parts.items()]
        lives += [(name, each.lifetime) for name, each in self.pipes.items()]
        lives += [(name, part.lifetime) for name, each in self.envelopes.items() for part in each.upgrades.values()]
        for building in self.buildings.values():
            lives += [(name, each.lifetime) for name, group in building.retrofit.items() for each in group.values()]
        return dict(sorted((name, lifetime or 0) for name, lifetime in lives))

    @property
    def nodes(self) -> list[str]:
        names = {building.node for building in self.buildings.values()}
        names |= {node for link in self.links.values() for node in link.between}
        names |= {node for network in self.networks.values() for node in network.nodes or ()}
        names |= {node for pipes in self.pipes.values() for node in pipes.plants}
        names |= {node for tariff in self.tariffs.values() for node in tariff.at or ()}
        names |= {node for technology in self.technologies.values() for node in technology.at or ()}
        return sorted(names or {"site"})

    @property
    def used_carriers(self) -> list[str]:
        names = {carrier for building in self.buildings.values() for carrier in building.carriers}
        names |= {tariff.carrier for tariff in self.tariffs.values()}
        names |= {link.carrier for link in self.links.values()}
        names |= {pipes.pumping.carrier for pipes in self.pipes.values() if pipes.pumping}
        names |= {carrier for technology in self.technologies.values() for carrier in technology.carriers}
        # A level of heat may do no more than pass on what it is given.
        served = {name for rules in self.carriers.values() for name in rules.serves or ()}
        names |= {name for name, rules in self.carriers.items() if rules.serves and name in served}
        return sorted(names)

    def serving(self, carrier: str) -> list[str]:
        """The carrier, and all that may stand in for it, directly or through others. The nearest come first."""
        found = [carrier]
        for served in found:
            found += [
                name
                for name, rules in sorted(self.carriers.items())
                if served in (rules.serves or ()) and name not in found
            ]
        return found


registry.on_change.append(lambda: Case.model_rebuild(force=True))
