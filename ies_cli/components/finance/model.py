"""The costs that turn the total into the equal yearly payment for the life-cycle cost. Each follows from the ledger."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from math import inf

import numpy as np
import pandas as pd
from xarray import DataArray

from ies_cli.inputs.finance import ADDED, ANNUITIES, BILLED, ON_INVESTMENTS, UPKEEP
from ies_cli.model.builder import Builder, Term
from ies_cli.model.ledger import Entry
from ies_cli.model.spreading import Number

OWN_COSTS = ADDED


def add_rules(b: Builder) -> None:
    data, nobody = b.inputs, DataArray("")
    if b.has("settled_support"):
        b.cost("grants", -data.settled_support, None, nobody)
    if not b.has("outlay"):
        return

    def times(factor: DataArray, entries: Iterable[Entry]) -> list[Entry]:
        return list(_scaled(entries, _by_name(b, "outlay", factor)))

    # A plain share of the investment needs no variable. Otherwise, since more is better:
    # grant <= share x investment + per_unit x size + amount;  grant <= investment;  grant <= max
    spent, sizes = (_by_outlays_name(b, entries) for entries in (b.ledger.investments, b.ledger.sizes))
    is_limited = (data.grant_max < inf) | (data.grant_per_unit + data.grant_amount > 0)
    grant = b.variable("grant", is_limited, upper=data.grant_max)
    earned = times(data.grant_share, spent) + times(data.grant_per_unit, sizes)
    for_grant = _Sum(b, earned, data.grant_amount), _Sum(b, spent)
    b.constrain("grant_earned", is_limited, [(1, grant), *for_grant[0].less], "<=", for_grant[0].constant)
    b.constrain("grant_spent", is_limited, [(1, grant), *for_grant[1].less], "<=", for_grant[1].constant)
    b.settle(grant, lambda of: for_grant[0].value(of).clip(max=for_grant[1].value(of)).clip(0, data.grant_max))
    grants = [
        *times(data.grant_share * ~is_limited, spent),
        Entry("", 1.0 * is_limited, grant, b.name_of("outlay"), nobody),
    ]

    # credit <= share x (investment - grant);  credit <= max
    is_limited, claimed = data.credit_max < inf, times(data.credit_share, spent) + times(-data.credit_share, grants)
    credit, for_credit = b.variable("tax_credit", is_limited, upper=data.credit_max), _Sum(b, claimed)
    b.constrain("credit_earned", is_limited, [(1, credit), *for_credit.less], "<=", for_credit.constant)
    b.settle(credit, lambda of: for_credit.value(of).clip(0, data.credit_max))
    credits = [*times(1.0 * ~is_limited, claimed), Entry("", 1.0 * is_limited, credit, b.name_of("outlay"), nobody)]

    _pay(b, "grants", times(-data.grant_worth, grants))
    _pay(b, "tax_credits", times(-data.credit_worth, credits))
    not_written_off = times(data.outlay_first_relief, grants + times(data.credit_basis_reduction, credits))
    _pay(b, "depreciation", times(-data.outlay_relief, spent) + not_written_off)
    if b.has("outlay_option_relief") and data.outlay_option_relief.any():
        b.cost("depreciation", -data.outlay_option_relief, b.variables["option_taken"].labels, data.option_measure)


def add_last_rules(b: Builder) -> None:
    """Each running cost becomes (1 - income tax) x (1 + its mean rise) of itself."""
    data, tax = b.inputs, float(b.inputs.income_tax)
    for entry in [each for each in b.ledger.costs if each.kind not in (*ANNUITIES, *ON_INVESTMENTS)]:
        rise: Number = float(data.om_rise) * (entry.kind in UPKEEP)
        if entry.kind in BILLED:
            rise = _by_name(b, "tariff", data.tariff_rise)(entry)
        for part, factor in (("escalation", rise), ("income_tax", -tax * (1 + rise))):
            _pay(b, part, _scaled([entry], lambda _, factor=factor: factor))  # type: ignore[misc]
    on_carbon = {"escalation": float(data.carbon_rise), "income_tax": -tax * (1 + float(data.carbon_rise))}
    b.ledger.on_carbon |= {part: share for part, share in on_carbon.items() if share}
    if b.has("incentive"):
        hours = b.hours_a_year
        outputs = [replace(e, coefficient=e.coefficient * hours) for e in b.ledger.flows if e.kind == "output"]
        for part, factor in (("incentives", -1), ("income_tax", tax * data.incentive_taxed)):
            _pay(b, part, _scaled(outputs, _by_name(b, "incentive", factor * data.incentive_rate)))


def _by_outlays_name(b: Builder, entries: list[Entry]) -> list[Entry]:
    if not b.has("member_name"):
        return entries
    outlays = dict(zip(b.inputs.member_name.values.tolist(), b.inputs.member_outlay.values.tolist(), strict=True))
    renamed = np.vectorize(lambda name: outlays.get(name, name), [str])
    return [replace(each, owner=each.owner.copy(data=renamed(each.owner.values))) for each in entries]


def _by_name(b: Builder, dim: str, values: DataArray) -> Callable[[Entry], DataArray]:
    """The value for each owner of an entry, and 0 for one that the dimension does not have."""
    known = pd.Series(values.values, b.names[dim], float)
    return lambda entry: entry.owner.copy(
        data=known.reindex(entry.owner.values.ravel(), fill_value=0).to_numpy().reshape(entry.owner.shape)
    )


def _scaled(entries: Iterable[Entry], factor_of: Callable[[Entry], Number]) -> Iterator[Entry]:
    for entry in entries:
        if np.any(coefficient := entry.coefficient * factor_of(entry)):
            yield replace(entry, coefficient=coefficient)


def _pay(b: Builder, part: str, entries: Iterable[Entry]) -> None:
    b.ledger.costs += [replace(entry, kind=part, carrier=None) for entry in entries]


class _Sum:
    """Some entries, summed for each outlay."""

    def __init__(self, b: Builder, entries: Iterable[Entry], constant: Number = 0) -> None:
        names = b.name_of("outlay")
        self.constant = DataArray(np.zeros(len(names)), dims="outlay") + constant
        self.less: list[Term] = []
        """The terms, taken to the other side of a rule."""
        for entry in entries:
            own = entry.coefficient * (entry.owner == names)
            if entry.variable is None:
                self.constant = self.constant + _by_outlay(own)
            else:
                self.less.append((-own, entry.variable))

    def value(self, of: Callable[[DataArray], DataArray]) -> DataArray:
        return self.constant - sum(_by_outlay(factor * of(variable)) for factor, variable in self.less)


def _by_outlay(array: DataArray) -> DataArray:
    return array.sum([dim for dim in array.dims if dim != "outlay"])
