"""The arrays of the inputs, while they are being gathered."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.aggregation.days import Days
from ies_cli.case.schema import Case
from ies_cli.errors import KeyPath
from ies_cli.profiles.year import Year

TIME = ("scenario", "day", "hour")


def annuity(rate: float, lifetime: float | None) -> float:
    if lifetime is None:
        return 0
    return rate / -np.expm1(-lifetime * np.log1p(rate)) if rate else 1 / lifetime


class Table:
    def __init__(self, case: Case, year: Year, days: Days) -> None:
        self.case, self.year, self.days = case, year, days
        self.nodes, self.carriers = case.nodes, case.used_carriers
        self.variables: dict[str, xr.Variable] = {}
        self.coords: dict[str, Any] = {"node": self.nodes, "carrier": self.carriers}
        self.varied = {path for scenario in year.scenarios for path in scenario.origins}
        self.assets: dict[tuple[str, str], int] = {}

    def put(self, name: str, dims: str | tuple[str, ...], values: Any, units: str = "1") -> None:
        units = units.replace("$", self.case.currency or "currency")
        self.variables[name] = xr.Variable(dims, np.asarray(values), {"units": units})

    def values(self, path: KeyPath, default: float = 0) -> np.ndarray:
        """Scenario by day by step, with length 1 where nothing changes."""
        if path not in self.year.base:
            return np.full((1, 1, 1), float(default))
        scenarios = range(len(self.year.scenarios) if path in self.varied else 1)
        pairs = (self.year.profile(path, index) for index in scenarios)
        return np.stack(np.broadcast_arrays(*(self.days.values(profile) * factor for profile, factor in pairs)))

    def put_series(self, name: str, dims: tuple[str, ...], arrays: Sequence[np.ndarray], units: str = "1") -> None:
        values = np.stack(np.broadcast_arrays(*arrays), axis=-1)
        kept = {dim: size for dim, size in zip(TIME, values.shape, strict=False) if size > 1}
        shape = (*kept.values(), *(len(self.coords[dim]) for dim in dims))
        self.put(name, (*kept, *dims), values.reshape(shape), units)

    def section(self, dim: str, parts: dict[str, Any], kind: type = object) -> dict[str, Any]:
        chosen = {name: parts[name] for name in sorted(parts) if isinstance(parts[name], kind)}
        if chosen:
            self.coords[dim] = list(chosen)
        return chosen

    def put_keys(self, dim: str, section: str, parts: dict[str, Any], units: dict[str, str], unset: float = 0) -> None:
        """One array a key, named after the dimension and the key."""
        for key, unit in units.items():
            if any((section, name, key) in self.year.base for name in parts):
                arrays = [self.values((section, name, key), unset) for name in parts]
                self.put_series(f"{dim}_{key}", (dim,), arrays, unit)
            else:
                values = [getattr(part, key) for part in parts.values()]
                values = [unset if value is None else value for value in values]
                self.put(f"{dim}_{key}", dim, values if isinstance(values[0], str) else np.array(values, float), unit)

    def put_technologies(self, dim: str, kind: type, units: dict[str, str], unset: float = 0) -> dict[str, Any]:
        parts = self.section(dim, self.case.technologies, kind)
        if parts:
            self.put_keys(dim, "technologies", parts, units | {"variable_om": "$/kWh"}, unset)
            positions = [[self.assets.get((name, node), -1) for node in self.nodes] for name in parts]
            self.put(f"{dim}_asset", (dim, "node"), positions)
        return parts
