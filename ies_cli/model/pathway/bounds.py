"""A limit for what has a fixed cost and none per kW, such as many a link, so that its yes or no needs no big M.

The solver finds that limit by itself for one period. In a pathway, the ties between the periods hide it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ies_cli.components.sizing.inputs import ADDED, CAPACITY, assets_of
from ies_cli.model.ledger import ABSENT
from ies_cli.model.pathway.ties import Asset, Stage
from ies_cli.solve.bounds.implied import tightened


def most_worth_adding(stages: Sequence[Stage]) -> Iterator[tuple[list[int], float]]:
    """Columns, and their limit: no period need add more than the most that any period could ask for."""
    stages, free = [stage for stage in stages if stage.assets], defaultdict[Asset, list[int]](list)
    for stage in stages:
        data, added = stage.model.inputs, stage.labels(ADDED).values
        is_free = (stage.labels("built").values != ABSENT) & (data.asset_annual_capex.values == 0)
        for key, at in stage.assets.items():
            if is_free[at] and np.isinf(data.asset_max.values[at]) and key[0] not in stage.period.families:
                free[key].append(added[at])
    asked = dict.fromkeys(free, 0.0)
    for stage in stages if free else ():
        families, parts = stage.period.families, assets_of(stage.period.case)
        sizes = np.array([stage.model.variables[name].labels.values for name in (CAPACITY, ADDED)])
        upper = tightened(stage.model.base, sizes.ravel()).upper[sizes].max(axis=0)
        for (name, node), at in stage.assets.items():
            if (key := (families.get(name, name), node)) in asked:
                asked[key] = max(asked[key], upper[at], parts[key].capacity.min)
    return ((columns, asked[key]) for key, columns in free.items())
