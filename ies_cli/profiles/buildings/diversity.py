"""Alike buildings do not all get up at the same hour."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from statistics import NormalDist

from ies_cli.components.building.schema import Building
from ies_cli.physics.buildings.schedules import Shifts

_MOST_OF_ONE = 100
"""More buildings under one name add nothing to the spread."""


def shifts_of(buildings: Mapping[str, Building]) -> dict[str, Shifts]:
    """Those of one archetype or use take the quantiles of a normal distribution, so one by itself keeps its hours."""
    kinds = defaultdict[tuple[str | None, float], list[tuple[float, str]]](list)
    for name, building in buildings.items():
        count = min(building.count, _MOST_OF_ONE)
        kind = (building.archetype or building.use, building.diversity)
        kinds[kind] += [((number + 0.5) / count, name) for number in range(count)]
    hours = defaultdict[str, Counter[int]](Counter)
    for (_, deviation), members in kinds.items():
        for rank, (_, name) in enumerate(sorted(members)):
            hours[name][round(deviation * NormalDist().inv_cdf((rank + 0.5) / len(members)))] += 1
    return {name: {late: count / own.total() for late, count in sorted(own.items())} for name, own in hours.items()}
