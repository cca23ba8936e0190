"""Chance constraints by sample average: a shortfall is allowed only on days that are given up."""

from xarray import DataArray

from ies_cli.model.builder import Builder, pick
from ies_cli.model.ledger import ABSENT


def limit_failures(
    b: Builder, name: str, shortfall: DataArray, dim: str, leader: DataArray, risk: DataArray, certain: DataArray
) -> None:
    """shortfall > 0 only if given_up = 1;  sum of share of days x given_up <= risk.

    Each member along `dim` follows the switch of its `leader`: one for all makes the constraint joint. The solver takes
    the shortfall's own upper bound for the coefficient, so it is as tight as that. `certain` failures are fixed.
    """
    limited = (shortfall != ABSENT) & (risk < 1) & b.normal
    follows = (leader == DataArray(range(leader.sizes[dim]), dims="switch")) * 1

    def by_switch(failing: DataArray) -> DataArray:
        # The switches are decided for all days together, so they stay out of the days' blocks.
        return ((failing.any("hour") * follows).sum(dim) > 0).rename(day="occasion", switch=dim)

    exists = by_switch(limited)
    fixed = by_switch(limited & certain)
    given_up = b.variable(f"{name}_given_up", exists, lower=fixed, upper=1, integer=True, follows=True)
    b.only_if(shortfall.where(limited, ABSENT), pick(given_up, dim, leader).rename(occasion="day"))
    # Counted in mean days, so that the solver's tolerance cannot let one more through.
    days = b.days_a_year.rename(day="occasion") / b.days_a_year.values.mean()
    allowed = risk * days.values.sum() + 1e-9
    b.constrain(f"{name}_chance", exists.any(set(exists.dims) - {dim}), [(days, given_up)], "<=", allowed)
