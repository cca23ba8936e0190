"""What a plan buys, as whole sums and not as annuities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

import xarray as xr

from ies_cli.case.business import Grant
from ies_cli.case.schema import Case
from ies_cli.components import registry
from ies_cli.components.retrofit.schema import Replacement


@dataclass(frozen=True)
class Investment:
    name: str
    place: str
    """The node or the building; empty for a link."""
    amount: float
    lifetime: float | None
    granted_as: str | None
    """The name under which the case may give it a grant."""
    capacity: float = 0
    replacement: Replacement | None = None


def investments_of(plan: xr.Dataset, case: Case) -> list[Investment]:
    return [each for found in registry.hooks("results.investments", plan) for each in found(plan, case)]


def granted(investments: Sequence[Investment], grants: Mapping[str, Grant]) -> float:
    total = 0.0
    for name, grant in grants.items():
        own = [each for each in investments if each.granted_as == name]
        spent, capacity = sum(each.amount for each in own), sum(each.capacity for each in own)
        earned = grant.share * spent + grant.per_unit * capacity + grant.amount
        total += min(earned, spent, inf if grant.max is None else grant.max)
    return total
