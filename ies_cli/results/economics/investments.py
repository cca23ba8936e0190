"""What a plan buys, as whole sums and not as annuities."""

from dataclasses import dataclass

import xarray as xr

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
    outlay: str
    """The name under which the business case has terms for it."""
    capacity: float = 0
    replacement: Replacement | None = None
    size: float = 0
    unit: str = ""
    stays: bool = True
    """In a pathway it is renewed at the end of its life, as retrofits and pipes are. Plant is chosen anew."""


def investments_of(plan: xr.Dataset, case: Case) -> list[Investment]:
    return [each for found in registry.hooks("results.investments", plan) for each in found(plan, case)]
