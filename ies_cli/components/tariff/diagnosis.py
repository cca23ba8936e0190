"""The limits on trade that can stand in the way of a plan."""

from collections.abc import Callable, Iterator

import numpy as np
import xarray as xr

from ies_cli.errors import KeyPath, dotted
from ies_cli.model.build import Model
from ies_cli.results.diagnosis import key_in, label_at


def _on_its_tariff(dim: str, key: str) -> Callable[[xr.Dataset, dict[str, int]], KeyPath]:
    return lambda inputs, at: ("tariffs", inputs.tariff[inputs[f"{dim}_tariff"][at[dim]]].item(), key)


LIMITS = {
    "imported": key_in("tariffs", "tariff", "max_import"),
    "exported": key_in("tariffs", "tariff", "max_export"),
    **dict.fromkeys(("in_tier", "lacking_for_peak"), _on_its_tariff("charge", "max_import")),
    "net_imported": _on_its_tariff("netting", "max_import"),
    **dict.fromkeys(("credit", "cancelling"), _on_its_tariff("netting", "max_export")),
}
EARNS_BY = {"imported": "buying on", "exported": "selling on"}


def binding_limits(
    inputs: xr.Dataset, model: Model, upper: np.ndarray, holding: np.ndarray, binding: np.ndarray
) -> Iterator[str]:
    for variable in EARNS_BY:
        for at in model.entries_at(variable, holding):
            limit = upper[int(model.variables[variable].labels[at])]
            yield f"{dotted(LIMITS[variable](inputs, at))} ({limit:g} kW at {label_at(inputs, 'node', at)})"
