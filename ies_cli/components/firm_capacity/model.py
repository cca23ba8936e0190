"""The plant that can be relied on covers the peak demand with a margin, or without its largest unit."""

from collections.abc import Callable

import numpy as np
from xarray import DataArray

from ies_cli.components.sizing.inputs import CAPACITY
from ies_cli.components.sizing.model import any_new
from ies_cli.errors import dotted
from ies_cli.inputs.arrays import TIME
from ies_cli.model.balance import gather
from ies_cli.model.builder import Builder, Term
from ies_cli.model.ledger import ABSENT

# So many of the highest steps are used to rule out others.
MOST_PIVOTS = 50


def add_rules(b: Builder) -> None:
    data, peak = b.inputs, _add_peaks(b)
    key = DataArray([dotted(("carriers", name, "firm")) for name in data.reserve_carrier.values], dims="reserve")
    firm: list[Term] = [(data.reserve_credit, b.variables[CAPACITY].labels)] if b.has("asset") else []

    # firm + bought >= (1 + margin) x peak;  firm + bought - largest >= peak
    margin = [*firm, (-1 - data.reserve_margin, peak)]
    b.constrain("reserve_margin", peak != ABSENT, margin, ">=", -data.reserve_bought, "design", key)
    largest = b.variable("largest_unit", data.reserve_n_minus_1, lower=data.reserve_largest_bought, follows=True)
    spare = [*firm, (-1, largest), (-1, peak)]
    b.constrain("n_minus_1", data.reserve_n_minus_1, spare, ">=", -data.reserve_bought, "design", key)
    if not firm:
        return
    (credit, capacity), unit = firm[0], data.asset_unit_size
    counted = data.reserve_n_minus_1 & (credit > 0)
    b.constrain("largest_whole", counted & (unit == 0), [(1, largest), (-credit, capacity)], ">=", kind="design")
    there = np.minimum(unit, data.asset_existing)
    new: Term = (-credit * (unit - there), any_new(b))
    b.constrain("largest_of_bank", counted & (unit > 0), [(1, largest), new], ">=", credit * there, "design")


def _add_peaks(b: Builder) -> DataArray:
    """peak >= demand - what the retrofits save, in every step that could be the highest."""
    data = b.inputs
    peak = b.variable("reserve_peak", data.reserve_margin >= 0, "kW")
    saved, options, drawn = gather(b, [entry for entry in b.ledger.flows if entry.kind == "demand"])
    normal, columns = (b.steps & b.normal).transpose(*TIME).values, options.max(TIME).values
    rows: list[tuple[DataArray, DataArray, DataArray]] = []
    for at in range(data.sizes["reserve"]):
        inside = data.reserve_nodes.values[at, :, None] & data.reserve_carriers.values[at]
        offered = inside[..., None] & (columns != ABSENT)
        demand, savings = -drawn.values[..., inside][normal].sum(axis=1), saved.values[..., offered][normal]
        steps = _possible_peaks(demand, savings)
        kw, less = DataArray(demand[steps], dims="step"), DataArray(savings[steps], dims=("step", "option"))
        taken = DataArray(columns[offered], dims="option")
        b.constrain(f"reserve_peak_{at}", kw.notnull(), [(1, peak[at]), (less, taken)], ">=", kw, "design")
        rows.append((kw, less, taken))

    def highest(value: Callable[[DataArray], DataArray]) -> DataArray:
        return DataArray([(kw - (less * value(taken)).sum("option")).max() for kw, less, taken in rows], dims="reserve")

    b.settle(peak, highest)
    return peak


def _possible_peaks(demand: np.ndarray, savings: np.ndarray) -> np.ndarray:
    """A step is out if a higher one stays higher whichever options are taken."""
    left, kept = np.argsort(-demand, kind="stable"), list[int]()
    while len(left) and len(kept) < MOST_PIVOTS:
        top, left = left[0], left[1:]
        kept.append(top)
        left = left[demand[left] - demand[top] + (savings[top] - savings[left]).clip(min=0).sum(axis=1) > 1e-9]
    return np.array([*kept, *left], int)
