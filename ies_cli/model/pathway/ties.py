"""The rows that join a period to those before it. Columns count through all periods."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf

import numpy as np
from scipy import sparse
from xarray import DataArray

from ies_cli.case.pathway import serves
from ies_cli.case.periods.period import Period
from ies_cli.components import registry
from ies_cli.components.sizing.inputs import ADDED, CAPACITY, assets_of, owners
from ies_cli.errors import Fault, InputError
from ies_cli.inputs.arrays import BEFORE
from ies_cli.model.build import Model
from ies_cli.model.ledger import ABSENT

Asset = tuple[str, str]
"""Name and node."""


@dataclass(frozen=True)
class Stage:
    """One period within the model of the pathway."""

    period: Period
    model: Model
    first: int
    """Its first column."""

    @property
    def columns(self) -> slice:
        return slice(self.first, self.first + self.model.base.size)

    def labels(self, name: str) -> DataArray:
        own = self.model.variables[name].labels
        return own.copy(deep=False, data=np.where(own.values == ABSENT, ABSENT, own.values + self.first))

    @cached_property
    def assets(self) -> dict[Asset, int]:
        return {key: position for position, key in enumerate(assets_of(self.period.checked.case))}

    def standing_in(self, year: int) -> np.ndarray:
        """By asset, whether what is built in this period serves that of a later year. Links stay."""
        parts = assets_of(self.period.checked.case).items()
        return np.array([not node or serves(self.period.year, part.lifetime, year) for (_, node), part in parts], bool)

    def by_label(self, name: str) -> dict[tuple, int]:
        """The columns of a design variable, by the labels of its entries."""
        if name not in self.model.variables:
            return {}
        labels = self.labels(name)
        names = [self.model.inputs.indexes[dim] for dim in labels.dims]
        places = np.argwhere(labels.values != ABSENT)
        keys = zip(*(index[places[:, axis]].tolist() for axis, index in enumerate(names)), strict=True)
        return dict(zip(keys, labels.values[labels.values != ABSENT].tolist(), strict=True))


@dataclass
class Rows:
    terms: list[dict[int, float]] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)

    def add(self, terms: dict[int, float], lower: float, upper: float) -> None:
        self.terms.append(terms)
        self.lower.append(lower)
        self.upper.append(upper)

    def matrix(self, size: int) -> sparse.csr_array:
        values = np.array([value for row in self.terms for value in row.values()], float)
        columns = np.array([column for row in self.terms for column in row], int)
        starts = np.cumsum([0, *map(len, self.terms)])
        return sparse.csr_array((values, columns, starts), shape=(len(self.terms), size)).sorted_indices()


class Ties:
    def __init__(self, stage: Stage, earlier: Sequence[Stage]) -> None:
        self.stage, self.earlier = stage, earlier
        self.definitions = Rows()
        """Equations. The first column of each has the factor 1, and follows from the others."""
        self.limits = Rows()
        self.same: list[tuple[int, int]] = []
        """Pairs of columns that stand for one pipe, retrofit or direction: in the period before, and in this."""
        carried = defaultdict[int, list[tuple[Stage, int]]](list)
        for here, before, there in self._carried():
            carried[here].append((before, there))
        if stage.assets:
            self._tie_capacities(carried)
            self._limit_families()
        self._tie_what_stays()

    def _carried(self) -> Iterator[tuple[int, Stage, int]]:
        """Each asset here, with an earlier period and the asset there whose new capacity still stands."""
        period = self.stage.period
        for before in (each for each in self.earlier if each.assets):
            data = before.model.inputs
            was_open = (data.asset_closed_by.values == "") & (data.asset_max.values > data.asset_existing.values)
            names = zip(before.assets, owners(data).values.tolist(), strict=True)
            stands = was_open & before.standing_in(period.year)
            for at, ((name, node), owner) in enumerate(names):
                if stands[at]:
                    own = period.name_of(owner, before.period.year) + name[len(owner) :] if node else name
                    if (own, node) not in self.stage.assets:
                        raise self._gone(f"{name} at {node}" if node else name, before)
                    yield self.stage.assets[own, node], before, at

    def _gone(self, name: str, before: Stage) -> InputError:
        message = (
            f"{name} may be built in {before.period.year}, but the case of {self.stage.period.year} no longer has it; "
            "what is built stays, so leave it in, and give it a last_year"
        )
        return InputError(*self.stage.period.checked.source.place([Fault(message, ("pathway",))]))

    def _tie_capacities(self, carried: dict[int, list[tuple[Stage, int]]]) -> None:
        """capacity = existing + all that was added and still stands."""
        stage = self.stage
        columns = {
            (each.first, name): each.labels(name).values.tolist()
            for each in (*self.earlier, stage)
            if each.assets
            for name in (CAPACITY, ADDED, "built", "stands")
        }
        for asset, existing in enumerate(stage.model.inputs.asset_existing.values.tolist()):
            vintages = [(stage, asset), *carried[asset]]
            added, built = ([columns[each.first, name][at] for each, at in vintages] for name in (ADDED, "built"))
            capacity, stands = (columns[stage.first, name][asset] for name in (CAPACITY, "stands"))
            self.definitions.add(dict.fromkeys(added, 1.0) | {capacity: -1.0}, -existing, -existing)
            if stands != ABSENT:
                self._stands_if_built(stands, built)
                self._stands_only_if_built(stands, built)

    def _stands_if_built(self, stands: int, built: list[int]) -> None:
        for column in (each for each in built if each != ABSENT):
            self.limits.add({stands: 1, column: -1}, 0, inf)

    def _stands_only_if_built(self, stands: int, built: list[int]) -> None:
        """It excludes no plan, but a link's cuts need it. A vintage without a yes or no may stand unseen."""
        if ABSENT not in built:
            self.limits.add(dict.fromkeys(built, -1.0) | {stands: 1}, -inf, 0)

    def _limit_families(self) -> None:
        """min <= the capacity of all vintages of a technology at a node <= max."""
        families, members = self.stage.period.families, defaultdict[Asset, list[int]](list)
        for (name, node), column in zip(self.stage.assets, self.stage.labels(CAPACITY).values.tolist(), strict=True):
            members[families.get(name, name), node].append(column)
        for key, part in assets_of(self.stage.period.case).items() if families else ():
            size = part.capacity
            if len(members[key]) > 1 and (size.min or size.max is not None):
                self.limits.add(dict.fromkeys(members[key], 1.0), size.min, inf if size.max is None else size.max)

    def _tie_what_stays(self) -> None:
        """X_before = X of the period before, and 0 in the first."""
        stages = [*self.earlier[-1:], self.stage]
        for name in registry.merged("model.DESIGN", self.stage.model.inputs).keys() - {CAPACITY}:
            if name + BEFORE not in self.stage.model.variables:
                raise InputError(f"a pathway cannot carry {name} of an added component from period to period")
        names = {name.removesuffix(BEFORE) for each in stages for name in each.model.variables if name.endswith(BEFORE)}
        for name in sorted(names):
            then, now = self.earlier[-1].by_label(name) if self.earlier else {}, self.stage.by_label(name)
            if gone := then.keys() - now.keys():
                raise self._gone(", ".join(map(str, min(gone))), self.earlier[-1])
            self.same += [(column, now[label]) for label, column in then.items()]
            for label, column in self.stage.by_label(name + BEFORE).items():
                self.definitions.add({column: 1.0} | ({then[label]: -1.0} if label in then else {}), 0, 0)
