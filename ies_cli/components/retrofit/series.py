"""The rule on retrofits that needs their series to be checked."""

from collections.abc import Iterator

import numpy as np

from ies_cli.case.schema import Case
from ies_cli.errors import Fault
from ies_cli.profiles.year import Year


def faults(case: Case, year: Year) -> Iterator[Fault]:
    for name, building in case.buildings.items():
        for carrier in building.carriers if len(building.retrofit) > 1 else ():
            total = np.zeros((1, 1))
            for group, options in building.retrofit.items():
                best = np.zeros((1, 1))
                for option in options:
                    if profile := year.base.get(("buildings", name, "retrofit", group, option, "saves", carrier)):
                        best = np.maximum(best, profile.values)
                total = total + best
            if total.max() > 1 + 1e-9:
                message = (
                    f"the groups together could save {total.max():.0%} of the demand for {carrier}; "
                    "list measures that interact as the options of one group"
                )
                yield Fault(message, ("buildings", name, "retrofit"))
