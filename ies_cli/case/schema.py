"""The top level of a case file."""

from typing import Annotated, Any, Literal

from pydantic import Field

from ies_cli.case.base import Name, Names, NonNegative, Positive, Schema, Share
from ies_cli.case.business import BusinessCase
from ies_cli.case.clustered import Clustered
from ies_cli.case.coordination import Coordination
from ies_cli.case.distribution import Distribution
from ies_cli.case.markov import Markov
from ies_cli.case.outage import Outage
from ies_cli.case.risk import Chance, RiskAversion
from ies_cli.case.sampled import Sampled
from ies_cli.case.series.forms import Efficiency
from ies_cli.case.site import Site
from ies_cli.case.time import Time
from ies_cli.components.building.schema import Building
from ies_cli.components.link.network import Network, Position
from ies_cli.components.retrofit.envelope import Envelope
from ies_cli.components.sizing.schema import Converter, Link, Renewable, Technology
from ies_cli.components.tariff.schema import Tariff


class Carrier(Schema):
    """Rules for one carrier."""

    vent: bool = False
    """A surplus may be thrown away free."""
    distribution_efficiency: Efficiency = 1
    """Demand is divided by this."""
    relay: bool = True
    """Whether a node may receive it through one link and send it on through another in the same step."""
    unserved_cost: Positive | None = None
    """Per kWh. With it, demand may be left unserved."""
    chance: Chance | None = None
    """The share of days on which demand may go unserved, free or at `unserved_cost`."""


class Branch(Schema):
    """One future, or one branch of a tree of them."""

    probability: Share
    """Those of one set add up to 1."""
    scale: dict[Name, float] = Field(default_factory=dict)
    """Factors on operating data, by dotted path; * stands for any name."""
    set: dict[Name, Any] = Field(default_factory=dict)
    """Other values for operating data, by dotted path. Applied before any `scale`."""


class Uncertainty(Schema):
    """Futures that one design must serve. Operation is planned for each."""

    scenarios: dict[Name, Branch] = Field(default_factory=dict)
    """The futures, one by one."""
    tree: dict[Name, dict[Name, Branch]] = Field(default_factory=dict)
    """Independent sets of branches. Every combination is a scenario."""
    clustered: dict[Name, Clustered] = Field(default_factory=dict)
    """Further independent sets of branches, drawn from data."""
    risk: RiskAversion | None = None
    """Weigh the dearest scenarios more."""
    sampled: Sampled | None = None
    """Scenarios of one day each, made from the year, in place of typical days."""
    markov: Markov | None = None
    """For `ies montecarlo`: simulated years of demand, sun and wind."""
    distributions: dict[Name, Distribution] = Field(default_factory=dict)
    """For `ies montecarlo`: how numbers of the case are spread, by dotted path."""


class Solver(Schema):
    """When to stop."""

    gap: Annotated[float, Field(ge=0, lt=1)] | None = None
    """The proven relative gap. Default 0.01, and 0.0001 for a case without integer decisions."""
    time_limit: Positive | None = None
    """Seconds for one solve."""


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
    technologies: dict[Name, Technology] = Field(default_factory=dict)
    """What is there or could be built."""
    links: dict[Name, Link] = Field(default_factory=dict)
    """Pipes and cables between nodes."""
    positions: dict[Name, Position] = Field(default_factory=dict)
    """Where the nodes are."""
    networks: dict[Name, Network] = Field(default_factory=dict)
    """Candidate links by distance."""
    outages: dict[Name, Outage] = Field(default_factory=dict)
    """Losses of supply that the design must ride through."""
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    """Scenarios."""
    business_case: BusinessCase = Field(default_factory=BusinessCase)
    """The comparison with business as usual."""
    coordination: Coordination = Field(default_factory=Coordination)
    """For `ies coordinate`: the owners, and what they agree on."""
    solver: Solver = Field(default_factory=Solver)
    """When to stop."""

    @property
    def nodes(self) -> list[str]:
        names = {building.node for building in self.buildings.values()}
        names |= {node for link in self.links.values() for node in link.between}
        names |= {node for network in self.networks.values() for node in network.nodes or ()}
        names |= {node for tariff in self.tariffs.values() for node in tariff.at or ()}
        names |= {node for technology in self.technologies.values() for node in technology.at or ()}
        return sorted(names or {"site"})

    @property
    def used_carriers(self) -> list[str]:
        names = {carrier for building in self.buildings.values() for carrier in building.carriers}
        names |= {tariff.carrier for tariff in self.tariffs.values()}
        names |= {link.carrier for link in self.links.values()}
        for technology in self.technologies.values():
            if isinstance(technology, Converter):
                names |= {technology.input, technology.output, *technology.byproducts}
            else:
                names.add(technology.output if isinstance(technology, Renewable) else technology.carrier)
        return sorted(names)
