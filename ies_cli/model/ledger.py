"""Named terms for the carrier balances, the costs and the emissions.

The objective, the cap, the balances and the reports all read these, so they cannot disagree.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from xarray import DataArray

from ies_cli.model.spreading import flattened, sizes_of, spread

# Every result has these. A component may add another, which then appears only in cases that use it.
COST_PARTS = (
    "capital",
    "retrofit",
    "fixed_om",
    "variable_om",
    "starts",
    "energy",
    "demand_charges",
    "export",
    "carbon",
)
ABSENT = -1


@dataclass(frozen=True)
class Entry:
    """coefficient x variable, or the coefficient alone where there is no variable."""

    kind: str
    coefficient: DataArray
    variable: DataArray | None
    """linopy's labels."""
    owner: DataArray
    """The name of the technology, tariff, link or building."""
    node: DataArray
    carrier: DataArray | None = None

    def value(self, by_label: np.ndarray) -> DataArray:
        if self.variable is None:
            return self.coefficient
        sizes = sizes_of(self.coefficient, self.variable)
        return DataArray(spread(self.coefficient, sizes) * by_label[spread(self.variable, sizes)], dims=list(sizes))


@dataclass
class Ledger:
    flows: list[Entry] = field(default_factory=list)
    """kW into a node's balance."""
    costs: list[Entry] = field(default_factory=list)
    """Expected money a year, without the carbon tax."""
    emissions: list[Entry] = field(default_factory=list)
    """Expected tonnes a year."""
    investments: list[Entry] = field(default_factory=list)
    """The whole sums of which some costs are the annuities. It is complete only where the case goes by them."""
    sizes: list[Entry] = field(default_factory=list)
    """What they buy: new kW or kWh, or metres of pipe."""
    on_carbon: dict[str, float] = field(default_factory=dict)
    """Further parts of the cost, each as a share of the carbon tax that is paid."""
    bills: list[Entry] = field(default_factory=list)
    """The tariffs' costs again, unweighted: money in one step of one date, or in one month."""

    @property
    def carbon_weight(self) -> float:
        """What the objective counts for each unit of carbon tax."""
        return 1 + sum(self.on_carbon.values())


def as_vector(entries: Iterable[Entry], labels: int) -> tuple[np.ndarray, float]:
    """The sum of the entries: a coefficient for each label, and a constant."""
    vector, constant = np.zeros(labels), 0.0
    for entry in entries:
        if entry.variable is None:
            constant += float(entry.coefficient.sum())
            continue
        coefficient, variable = flattened(entry.coefficient, entry.variable)
        present = variable != ABSENT
        vector += np.bincount(variable[present], coefficient[present], labels)
    return vector, constant
