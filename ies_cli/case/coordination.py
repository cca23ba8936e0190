"""The keys of several owners who operate together. Only `ies coordinate` reads them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ies_cli.case.base import Name, Names, Schema, Share
from ies_cli.case.series.forms import Operating, Price, Series

SECTION = "coordination"


class Sale(Schema):
    """What a carrier would cost the users on their own, and how far below that the agreed price may lie."""

    tariff: Name | None = None
    """What they would buy. Default: the carrier itself; or else gas for heat, and failing that electricity."""
    efficiency: Annotated[Series | None, Operating("ratio", 0, above_low=True)] = None
    """Of their own boiler or chiller. Default: 0.9 for heat from gas, 3 for cooling from electricity, and else 1."""
    upkeep: Price = 0
    """What their own plant would add to each kWh."""
    max_discount: Share | None = None
    """The agreed price lies up to this share below their own cost. Default 0.5."""
    max_rebate: Annotated[float, Field(ge=0)] | None = None
    """In place of `max_discount`: it lies up to so much money per kWh below."""
    applies: Annotated[Series, Operating("ratio", 0, 1)] = 1
    """1 where the discount or rebate holds, and 0 where it does not."""

    @model_validator(mode="after")
    def _one_reduction(self) -> Self:
        if self.max_discount is not None and self.max_rebate is not None:
            raise ValueError("give either max_discount or max_rebate")
        return self


class Coordination(Schema):
    """Areas with owners of their own, who share a carbon budget and agree a price with the users."""

    areas: dict[Name, Names] = Field(default_factory=dict)
    """The nodes of each area. Default: each node is one."""
    supply_weight: Share = 0.5
    """The part of the carbon budget that is shared by supply. The rest goes by the cost of abatement."""
    shares: dict[Name, Share] = Field(default_factory=dict)
    """In place of that rule: each area's share of the carbon budget."""
    uplift: Annotated[float, Field(ge=1)] = 1.05
    """κ: an area may emit so many times its share, as long as all together keep to the budget."""
    prices: dict[Name, Sale] = Field(default_factory=dict)
    """By carrier that the users take."""
    fallback_share: Share = 0
    """Without an agreement, a supplier keeps this share of what it would earn alone at the users' own cost."""
    trades_at: Literal["marginal", "agreed"] = "marginal"
    """Areas pay each other the marginal price that their coordination finds, or the price agreed with the users."""

    def nodes_by_area(self, all_nodes: list[str]) -> dict[str, list[str]]:
        areas = self.areas or {node: [node] for node in all_nodes}
        return {name: sorted(set(nodes)) for name, nodes in sorted(areas.items())}

    def owners(self, all_nodes: list[str]) -> dict[str, str]:
        return {node: area for area, nodes in self.nodes_by_area(all_nodes).items() for node in nodes}
