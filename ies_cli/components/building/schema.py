"""The keys of a building."""

from typing import Annotated, Literal, get_args

from pydantic import Discriminator, Field, Tag

from ies_cli.case.base import MonthlyTotals, Name, Names, NonNegative
from ies_cli.case.series.forms import DEMAND, Series
from ies_cli.components.building.description import Description
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.flexible_load.schema import Flexible, Response
from ies_cli.components.retrofit.schema import RetrofitOption

Element = Literal["wall", "roof", "floor", "window"]
Adjusted = Literal["u_values", Element, "air_changes", "sunlight", "heating", "cooling", "hot_water", "appliances"]
ELEMENTS, ADJUSTABLE = get_args(Element), get_args(Adjusted)
Calibrate = Annotated[
    Annotated[bool, Tag("<value>")] | Annotated[list[Adjusted], Field(min_length=1), Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<value>"),
]


class Building(Description):
    """A demand for energy at a node: metered, worked out from a description, or some carriers of each."""

    archetype: Name | None = None
    """Takes every key of the description that is not given here from a building of `ies catalogue`."""
    built: Annotated[int, Field(ge=1000, le=2300)] | None = None
    """The year that picks the archetype's age class."""
    region: Name | None = None
    """The archetype's country, such as DE, or its ASHRAE climate zone, such as 4A."""
    without: Names | None = Field(default=None, exclude=True)
    """Keys of the archetype to leave out, as in [loads.cooking, zones]."""
    node: Name = "site"
    """Buildings at one node share one plant."""
    connect: bool | None = None
    """Whether it takes its demand from `pipes`. Default: as the network says, which is that the plan chooses."""
    count: Annotated[int, Field(ge=1)] = 1
    """How many such buildings there are. Every demand, area and cost is given for one of them."""
    diversity: Annotated[float, Field(ge=0, le=4)] = 0
    """The standard deviation of the hours by which the days of alike buildings run early or late."""
    demand: Annotated[dict[Name, Series], DEMAND] = Field(default_factory=dict)
    """kW, by carrier. A carrier given here is not taken from the thermal model."""
    annual_total: dict[Name, NonNegative] = Field(default_factory=dict)
    """kWh a year, by carrier, to which the thermal model's demand is scaled."""
    monthly_totals: dict[Name, MonthlyTotals] = Field(default_factory=dict)
    """In place of that: by carrier, the kWh of each month from January to December."""
    bill_efficiency: dict[Name, Annotated[float, Field(gt=0, le=10)]] = Field(default_factory=dict)
    """By carrier, where those totals are of fuel or electricity bought: the kWh that one of them gave."""
    billed_as: dict[Name, Name] = Field(default_factory=dict)
    """By carrier, the total that includes what was bought for it, as in {cooling: electricity, heat: gas}."""
    calibrate: Calibrate = False
    """Adjust the thermal model to the totals and meters before it is scaled to them. A list limits what may move."""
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
    def described_by(self) -> str:
        return "archetype" if self.archetype else "use"

    @property
    def bills(self) -> dict[str, tuple[float, ...]]:
        """By carrier, the kWh that one building was given: in the year, or in each month."""
        totals = {carrier: [total] for carrier, total in self.annual_total.items()} | self.monthly_totals
        return {
            key: tuple(self.bill_efficiency.get(key, 1) * kwh for kwh in own) for key, own in sorted(totals.items())
        }

    @property
    def adjustable(self) -> set[str]:
        """What a calibration may move. The U-values of its elements move as one."""
        named = set(self.calibrate if isinstance(self.calibrate, list) else ADJUSTABLE)
        return named | (set(ELEMENTS) if "u_values" in named else {"u_values"} if named & set(ELEMENTS) else set())

    def on_bill(self, bill: str) -> dict[str, float]:
        """The carriers that one of `bills` has paid for, each with what a kWh of it counts there."""
        carriers = (each for each in sorted(set(self.end_uses.values())) if self.billed_as.get(each, each) == bill)
        return {each: self.bill_efficiency.get(bill, 1) / self.bill_efficiency.get(each, 1) for each in carriers}

    def billed_in(self, carrier: str) -> str:
        """The key that has its kWh."""
        return next((key for key in ("demand", "monthly_totals") if carrier in getattr(self, key)), "annual_total")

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
