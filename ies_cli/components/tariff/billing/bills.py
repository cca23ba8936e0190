"""The monthly bill of every meter, in each scenario."""

import numpy as np

from ies_cli.components.tariff.billing.inputs import dates_in_month
from ies_cli.inputs.arrays import in_currency, is_outage
from ies_cli.model.build import Model
from ies_cli.model.ledger import Entry
from ies_cli.model.spreading import spread

DIMS = ("scenario", "month", "tariff", "node")
PARTS = ("energy", "demand_charges", "export")


def monthly_bills(model: Model, by_label: np.ndarray) -> dict[str, tuple]:
    inputs = model.inputs
    sizes = {dim: inputs.sizes[dim] for dim in DIMS}
    dates, tariffs = dates_in_month(inputs).values, inputs.tariff.values
    parts = {part: np.zeros(tuple(sizes.values())) for part in (*PARTS, *(line.kind for line in model.ledger.bills))}
    for line in model.ledger.bills:
        own = line.owner.values[:, None] == tariffs
        parts[line.kind] += np.einsum("smon,ot->smtn", _by_month(line, by_label, sizes, dates), own)
    bills = np.stack(list(parts.values()), axis=-1)
    bills[is_outage(inputs).values] = 0
    return {
        "bill": ((*DIMS, "bill_part"), bills, {"units": in_currency(inputs, "$")}),
        "bill_part": ("bill_part", list(parts)),
    }


def _by_month(line: Entry, by_label: np.ndarray, sizes: dict[str, int], dates: np.ndarray) -> np.ndarray:
    """Scenario by month by owner by node."""
    value = line.value(by_label)
    time = {"day": len(dates)} if "day" in value.dims else {"month": 12}
    kept = {"scenario": sizes["scenario"], **time, str(line.owner.dims[0]): line.owner.size, "node": sizes["node"]}
    summed = spread(value.sum([dim for dim in value.dims if dim not in kept], skipna=False), kept)
    return np.einsum("sdon,dm->smon", summed, dates) if "day" in kept else summed
