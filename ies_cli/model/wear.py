"""What cycling does to a store: a limit on its cycles, and a cost for each."""

import numpy as np

from ies_cli.components.sizing.model import capacity_of
from ies_cli.model.builder import Builder


def add_wear(b: Builder) -> None:
    data = b.inputs
    charge = b.variables["storage_charge"].labels
    stored = data.storage_charge_efficiency * b.step_hours
    b.cost("wear", b.days_a_year * stored * data.storage_wear_cost, charge, "storage")

    # In each scenario: energy stored in a year <= cycles a year x capacity
    cycles = data.storage_cycles_a_year
    limited = b.normal & np.isfinite(cycles) & (data.storage_asset >= 0)
    terms = [(data.day_weight * stored, charge), (-cycles, capacity_of(b, data.storage_asset))]
    b.constrain("max_cycles", limited, terms, "<=")
