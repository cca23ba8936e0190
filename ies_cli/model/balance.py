"""Every carrier balances at every node and step."""

from collections.abc import Sequence
from math import prod

import numpy as np
from xarray import DataArray

from ies_cli.inputs.arrays import TIME, optional, time_sizes
from ies_cli.model.builder import Builder
from ies_cli.model.ledger import ABSENT, Entry
from ies_cli.model.spreading import Number, items_of, sizes_of, spread


def add_vents(b: Builder) -> None:
    vented = b.variable("vented", b.steps & b.inputs.vent & (b.name_of("node") != ""), "kW")
    b.flow("vent", -1, vented, "carrier", b.name_of("carrier"))


def add_balances(b: Builder) -> None:
    coefficients, labels, constant = gather(b, b.ledger.flows)
    # Where a link ends at another owner's node, the balance there is that owner's.
    used = ((labels != ABSENT).any("term") | (constant != 0)) & optional(b.inputs, "node_is_own", True)
    b.constrain("balance", used, [(coefficients, labels)], "=", -constant)


def gather(b: Builder, entries: Sequence[Entry]) -> tuple[DataArray, DataArray, DataArray]:
    """Sort flows by node and carrier: coefficients and labels along `term`, and the sum of the constants."""
    steps, shape = b.steps.size, (len(b.names["node"]), len(b.names["carrier"]))
    time, constant = time_sizes(b.steps), np.zeros((steps, prod(shape)))
    slots, coefficients, labels = [np.empty(0, int)], [np.empty((steps, 0))], [np.empty((steps, 0), np.int32)]
    for entry in entries:
        assert entry.carrier is not None
        variable = 0 if entry.variable is None else entry.variable
        items = items_of(entry.coefficient, variable, entry.node, entry.carrier)
        values, columns = (spread(each, time | items) for each in (entry.coefficient, variable))
        node, carrier = b.position("node", entry.node), b.position("carrier", entry.carrier)
        slot = np.asarray(spread(node, items) * shape[1] + spread(carrier, items))
        used = _ever(entry.coefficient, 0, items) & _ever(variable, ABSENT, items) & (slot >= 0)
        if entry.variable is None:
            np.add.at(constant.T, slot[used], values[..., used].reshape(steps, -1).T)
        else:
            slots.append(slot[used])
            coefficients.append(values[..., used].reshape(steps, -1))
            labels.append(columns[..., used].reshape(steps, -1))

    slot_of = np.concatenate(slots)
    order = np.argsort(slot_of, kind="stable")
    term_of = np.empty_like(slot_of)
    term_of[order] = np.arange(len(order)) - np.searchsorted(slot_of[order], slot_of[order])

    def table(parts: list[np.ndarray], empty: float) -> DataArray:
        values = np.full((steps, prod(shape), term_of.max(initial=0) + 1), empty, dtype=parts[0].dtype)
        values[:, slot_of, term_of] = np.hstack(parts)
        return DataArray(values.reshape(*b.steps.shape, *shape, -1), dims=(*TIME, "node", "carrier", "term"))

    constants = DataArray(constant.reshape(*b.steps.shape, *shape), dims=(*TIME, "node", "carrier"))
    return table(coefficients, 0), table(labels, ABSENT), constants


def _ever(array: Number, nothing: float, items: dict[str, int]) -> np.ndarray:
    """For each item, whether the array is anything else at some step."""
    time = {dim: size for dim, size in sizes_of(array).items() if dim in TIME}
    return np.asarray((spread(array, time | items) != nothing).any(axis=tuple(range(len(time)))))
