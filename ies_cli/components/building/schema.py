"""The keys of a building."""

from typing import Annotated

from pydantic import Field

from ies_cli.case.base import MonthlyTotals, Name, NonNegative
from ies_cli.case.series.forms import DEMAND, Series
from ies_cli.components.building.description import Description
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.flexible_load.schema import Flexible, Response
from ies_cli.components.retrofit.schema import RetrofitOption


class Building(Description):
    """A demand for energy at a node: metered, worked out from a description, or some carriers of each."""

    node: Name = "site"
    """Buildings at one node share one plant."""
    connect: bool | None = None
    """Whether it takes its demand from `pipes`. Default: as the network says, which is that the plan chooses."""
    count: Annotated[int, Field(ge=1)] = 1
    """How many such buildings there are. Every demand, area and cost is given for one of them."""
    demand: Annotated[dict[Name, Series], DEMAND] = Field(default_factory=dict)
    """kW, by carrier. A carrier given here is not taken from the thermal model."""
    annual_total: dict[Name, NonNegative] = Field(default_factory=dict)
    """kWh a year, by carrier, to which the thermal model's demand is scaled."""
    monthly_totals: dict[Name, MonthlyTotals] = Field(default_factory=dict)
    """In place of that: by carrier, the kWh of each month from January to December."""
    roof_area: NonNegative | None = None
    """m² open to solar panels. Default: the whole roof of a building with a `use`, and no limit for any other."""
    retrofit: dict[Name, dict[Name, RetrofitOption]] = Field(default_factory=dict)
    """Groups of options. The savings of different groups add."""
    flexible: dict[Name, Flexible] = Field(default_factory=dict)
    """By carrier, demand that the plan may move within a day or curtail."""
    response: dict[Name, Response] = Field(default_factory=dict)
    """For `ies coordinate`: by carrier, how the users change their demand with its price."""
    fix: dict[Name, Name] = Field(default_factory=dict)
    """The option to take, or none, by retrofit group; or by wall, roof and window for an envelope of its own."""

    @property
    def simulated_carriers(self) -> list[str]:
        return sorted(set(self.end_uses.values()) - set(self.demand))

    @property
    def carriers(self) -> list[str]:
        return sorted({*self.demand, *self.end_uses.values()})

    @property
    def total_roof_area(self) -> float | None:
        """m² open to solar panels on all `count` buildings, or None where that is not known."""
        if self.roof_area is not None:
            return self.roof_area * self.count
        return geometry_of(self).roof * self.count if self.use else None
