"""What the investments of one period go on costing in those after it."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from ies_cli.case.pathway import serves
from ies_cli.case.schema import Case
from ies_cli.components.sizing.inputs import owners
from ies_cli.components.sizing.results import newly_built
from ies_cli.inputs.arrays import with_arrays
from ies_cli.inputs.finance import ANNUITIES
from ies_cli.results.summary import cost_items

Item = tuple[str, str, str]
"""The part of the cost, the owner and the node."""


@dataclass
class Commitments:
    items: list[tuple[int, float | None, Item, float, float]] = field(default_factory=list)
    """Each with its year and lifetime before it, and its annuity and embodied tonnes a year after it."""

    def add(self, year: int, plan: xr.Dataset, case: Case) -> None:
        """Those of a period, whose plan was made with all before them."""
        nodes, own = plan.item_node.values.tolist(), defaultdict[Item, np.ndarray](lambda: np.zeros(2))
        for (part, name, cost), node in zip(cost_items(plan), nodes, strict=True):
            if part in ANNUITIES:
                own[part, name, node][0] += cost
        for item, (annuity, _) in self.due(year).items():
            own[item][0] -= annuity
        if "asset" in plan.dims:
            tonnes = (plan.asset_annual_embodied * newly_built(plan)).values / 1000
            for name, node, each in zip(
                owners(plan).values.tolist(), plan.asset_node.values.tolist(), tonnes, strict=True
            ):
                own["capital", name, node][1] += each
        for item, (annuity, embodied) in own.items():
            lifetime = case.technologies[item[1]].lifetime if _is_plant(item, case) else None
            if max(abs(annuity), abs(embodied)) > 1e-9:
                self.items.append((year, lifetime, item, annuity, embodied))

    def due(self, year: int) -> dict[Item, np.ndarray]:
        due = defaultdict[Item, np.ndarray](lambda: np.zeros(2))
        for built, lifetime, item, *amounts in self.items:
            if built < year and serves(built, lifetime, year):
                due[item] += amounts
        return due

    def within(self, inputs: xr.Dataset, year: int) -> xr.Dataset:
        """The inputs of a period, with what is due in it."""
        if not (due := self.due(year)):
            return inputs
        (part, name, node), (annuity, embodied) = zip(*due, strict=True), np.transpose(list(due.values()))
        names = {"earlier_part": list(part), "earlier_name": list(name), "earlier_node": list(node)}
        return with_arrays(inputs, **names, earlier_annuity=annuity, earlier_embodied=embodied)


def _is_plant(item: Item, case: Case) -> bool:
    return item[0] == "capital" and bool(item[2]) and item[1] in case.technologies
