"""The arrays of the inputs, while they are being gathered."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from ies_cli.aggregation.days import Days
from ies_cli.case.base import Buildable
from ies_cli.case.schema import Case
from ies_cli.components.sizing.schema import Technology
from ies_cli.errors import KeyPath, dotted
from ies_cli.inputs.arrays import TIME, declared
from ies_cli.profiles.year import Year

Part = TypeVar("Part")
Kind = TypeVar("Kind", bound=Technology)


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
        self.declared = declared()
        self.assets: dict[tuple[str, str], int] = {}
        self.period = case.pathway.years[0] if case.pathway else None
        """In a pathway, the first year of the period."""

    def closed_by(self, *parts: tuple[KeyPath, Buildable]) -> str:
        """The dotted key that keeps one of these from being built in the period, or nothing."""
        keys = (dotted((*path, key)) for path, part in parts if (key := part.closed_by(self.period or 0)))
        return next(keys, "")

    def put(self, name: str, values: Any, dims: Sequence[str] | None = None) -> None:
        """In its declared dimensions, unless others are given."""
        array = self.declared[name]
        units = array.unit.replace("$", self.case.currency or "currency")
        self.variables[name] = xr.Variable(
            array.dims.split() if dims is None else dims, np.asarray(values), {"units": units}
        )

    def values(self, path: KeyPath, default: float = 0) -> np.ndarray:
        """Scenario by day by step, with length 1 where nothing changes."""
        if path not in self.year.base:
            return np.full((1, 1, 1), float(default))
        scenarios = range(len(self.year.scenarios) if path in self.varied else 1)
        pairs = (self.year.profile(path, index) for index in scenarios)
        return np.stack(np.broadcast_arrays(*(self.days.values(profile) * factor for profile, factor in pairs)))

    def put_series(self, name: str, arrays: Sequence[np.ndarray], dims: Sequence[str] | None = None) -> None:
        """One series for each entry of its dimensions, with the last fastest."""
        dims = dims or self.declared[name].dims.split()
        values = np.stack(np.broadcast_arrays(*arrays), axis=-1)
        kept = {dim: size for dim, size in zip(TIME, values.shape, strict=False) if size > 1}
        self.put(name, values.reshape(*kept.values(), *(len(self.coords[dim]) for dim in dims)), (*kept, *dims))

    def put_by_carrier(self, name: str, paths: Sequence[KeyPath]) -> None:
        """From mappings of carriers to series, one for each entry of its first dimension."""
        self.put_series(name, [self.values((*path, carrier)) for path in paths for carrier in self.carriers])

    def put_parts(self, dim: str, section: str, parts: Mapping[str, Part]) -> dict[str, Part]:
        """Make the parts of a section a dimension, and fill each array along it that is declared with a key."""
        if not (parts := dict(sorted(parts.items()))):
            return parts
        self.coords[dim] = list(parts)
        for name, array in self.declared.items():
            if array.dims != dim or (key := array.key) is None:
                continue
            if any((section, each, key) in self.year.base for each in parts):
                self.put_series(name, [self.values((section, each, key), array.unset) for each in parts])
            else:
                values = [array.unset if (value := getattr(part, key)) is None else value for part in parts.values()]
                if not array.optional or any(value != array.unset for value in values):
                    self.put(name, values if isinstance(values[0], str) else np.array(values, float))
        return parts

    def put_technologies(self, dim: str, kind: type[Kind]) -> dict[str, Kind]:
        """The same for one type of technology. DIM_asset says which asset each is at each node, or -1."""
        if parts := self.put_parts(dim, "technologies", self.case.of_type(kind)):
            self.put(f"{dim}_asset", [[self.assets.get((name, node), -1) for node in self.nodes] for name in parts])
        return parts


def padded(curves: list[list[Any]], width: int) -> np.ndarray:
    """For each of so many figures of a point, the curves side by side, with NaN where one has ended."""
    values = np.full((len(curves), max(map(len, curves)), width), np.nan)
    for row, curve in zip(values, curves, strict=True):
        row[: len(curve)] = np.reshape(curve, (-1, width))
    return values.transpose(2, 0, 1)
