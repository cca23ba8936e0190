"""The keys of several owners who operate together. Only `ies coordinate` reads them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from ies_cli.case.base import Name, Names, Schema, Share
from ies_cli.case.series.forms import Operating, Price, Series
from ies_cli.errors import Fault, did_you_mean

if TYPE_CHECKING:
    from ies_cli.case.schema import Case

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

    def nodes_by_area(self, case: "Case") -> dict[str, list[str]]:
        areas = self.areas or {node: [node] for node in case.nodes}
        return {name: sorted(set(nodes)) for name, nodes in sorted(areas.items())}


def coordination_faults(case: "Case") -> Iterator[Fault]:
    terms, owner = case.coordination, dict[str, str]()
    for area, nodes in terms.areas.items():
        for node in nodes:
            if node not in case.nodes:
                yield Fault(f"there is no node {node}; {did_you_mean(node, case.nodes)}", (SECTION, "areas", area))
            elif owner.setdefault(node, area) != area:
                yield Fault(f"{node} is already in {owner[node]}; a node has one owner", (SECTION, "areas", area))
    if terms.areas and (left := sorted(set(case.nodes) - set(owner))):
        yield Fault(f"no area has {', '.join(left)}; put every node in one", (SECTION, "areas"))
    if terms.shares and set(terms.shares) != set(areas := terms.nodes_by_area(case)):
        yield Fault(f"needs one share for each of {', '.join(areas)}, and no other", (SECTION, "shares"))
    elif terms.shares and abs((total := sum(terms.shares.values())) - 1) > 1e-3:
        yield Fault(f"these add up to {total:g}, not 1", (SECTION, "shares"))
    demanded = sorted({carrier for building in case.buildings.values() for carrier in building.carriers})
    selling = [name for name, tariff in case.tariffs.items() if tariff.price is not None]
    for carrier, sale in terms.prices.items():
        path = (SECTION, "prices", carrier)
        if carrier not in demanded:
            yield Fault(f"no building has a demand for this carrier; {did_you_mean(carrier, demanded)}", path)
        if sale.tariff and sale.tariff not in selling:
            hint = did_you_mean(sale.tariff, selling)
            yield Fault(f"there is no tariff {sale.tariff} with a price; {hint}", (*path, "tariff"))
