"""A pathway against business as usual. Each investment falls at the start of its period."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from ies_cli.case.pathway import serves
from ies_cli.case.schema import Case
from ies_cli.components.retrofit.schema import Replacement
from ies_cli.components.sizing.results import installed
from ies_cli.inputs.finance import Finance, Life, present_factors, share_a_year
from ies_cli.inputs.table import annuity
from ies_cli.results.economics.business_case import Difference, Side, beyond_noise, listed, plant_of, with_gain
from ies_cli.results.economics.cash_flow import OUTPUT, Capital, Flows, cash_flow, risk_premium, running_of
from ies_cli.results.economics.investments import Investment
from ies_cli.results.pathway.stock import serves_until


class _Unrenewed(Finance):
    """Plant is bought once. Each year that it serves beyond its life, to its period's end, costs an annuity."""

    def life(self, lifetime: float, replacement: Replacement | None = None) -> Life:
        share, beyond = share_a_year(self.rate, lifetime, None), self.years > lifetime
        paid = 1.0 * (self.years == 0) + share * beyond
        left = float(paid @ self.discount - share / self.annuity) / self.discount[-1]
        if beyond.any():
            first = beyond.argmax()
            paid[first], left = paid[first] - left * self.discount[-1] / self.discount[first], 0
        return Life(paid, left, share)


def _over(years: int, case: Case, kind: type[Finance] = Finance) -> Finance:
    return kind(case.model_copy(update={"business_case": case.business_case.model_copy(update={"years": years})}))


@dataclass(frozen=True)
class Road:
    """The pathway or business as usual, period by period."""

    spans: Sequence[tuple[int, int]]
    sides: Sequence[Side]
    families: Sequence[Mapping[str, str]]
    """In each period, the technology of each vintage."""

    @cached_property
    def finance(self) -> Finance:
        return _over(self.spans[-1][1] - self.spans[0][0], self.sides[0].case)

    def mean(self, values: Sequence[float], discounted: bool = True) -> float:
        weights = present_factors(self.finance.rate, self.spans) if discounted else np.diff(self.spans).ravel()
        return float(np.average(values, weights=weights))

    def figure(self, name: str, discounted: bool = True) -> float:
        return self.mean([float(side.plan[name]) for side in self.sides], discounted)

    def cost(self, part: str) -> float:
        return self.mean([side.plan.cost.to_series().get(part, 0) for side in self.sides])

    @property
    def paid(self) -> float:
        """The total cost without any premium for risk."""
        return self.figure("total_cost") - self.mean([risk_premium(side.plan) for side in self.sides])

    @cached_property
    def flows(self) -> Flows:
        years, flows = self.finance.years + self.spans[0][0], cash_flow(Capital(self.finance, ()), {})
        flows = {name: np.zeros(len(years)) for name in flows}
        for number, (first, end) in enumerate(self.spans):
            parts = [(since, own, years > 0) for since, own in self._of_investments(number)]
            parts += [(since, own, (years > first) & (years <= end)) for since, own in self._of_operation(number)]
            for since, own, when in parts:
                for name in flows.keys() & own.keys():
                    shifted = np.pad(own[name], (since - years[0], len(years)))[: len(years)]
                    flows[name] += shifted * when
        return flows

    def _of_investments(self, number: int) -> Iterator[tuple[int, Flows]]:
        """Each with the year that is its year 0."""
        year, side, alike = (
            self.spans[number][0],
            self.sides[number],
            defaultdict[tuple[int, bool], list[Investment]](list),
        )
        for each in side.capital.investments:
            alike[serves_until(each, year, self.spans), each.stays].append(each)
        for (until, stays), own in alike.items():
            yield year, Capital(_over(until - year, side.case, Finance if stays else _Unrenewed), own).flows

    def _of_operation(self, number: int) -> Iterator[tuple[int, Flows]]:
        """An incentive runs from the year in which plant is built, and its vintages share the output by their sizes."""
        side, families, (start, _), (_, end) = self.sides[number], self.families[number], self.spans[0], self.spans[-1]
        running = dict(running_of(side.plan, side.case, families))
        for name in side.case.business_case.incentives:
            own = [families.get(each, each) == name for each in side.plan.asset_name.values.tolist()]
            per_unit = running[OUTPUT + name] / (float(installed(side.plan)[own].sum()) or 1)
            for (year, _), earlier in zip(self.spans[1 : number + 1], self.sides[1:], strict=False):
                bought = (each for each in earlier.capital.investments if each.name == name)
                kwh = per_unit * sum(each.size for each in bought if serves(year, each.lifetime, self.spans[number][0]))
                running[OUTPUT + name] -= kwh
                yield year, cash_flow(Capital(_over(end - year, side.case), ()), {OUTPUT + name: kwh})
        yield start, cash_flow(Capital(_over(end - start, side.case), ()), running)

    @property
    def investments(self) -> list[dict]:
        periods = zip(self.spans, self.sides, strict=True)
        return [{"year": year} | each for (year, _), side in periods for each in listed(side.capital.investments)]


def gain_of(planned: Road, as_usual: Road) -> Difference:
    gain = Difference(planned.finance, planned.flows, as_usual.flows)
    gain.annual_saving = beyond_noise(as_usual.paid, planned.paid)
    return gain


def _plant_by_year(road: Road) -> dict:
    plant = plant_of(*road.sides)
    for (year, _), side in zip(road.spans, road.sides, strict=True):
        for name in plant_of(side)["buys"]:
            plant["buys"][name].setdefault("years", []).append(year)
    return plant


def with_business_case(pathway: xr.Dataset, planned: Road, as_usual: Road, notes: Sequence[str]) -> xr.Dataset:
    """The cost of a tonne is a levelised one: tonnes are discounted as money is."""
    gain, years = gain_of(planned, as_usual), as_usual.finance.terms.years
    avoided = beyond_noise(as_usual.figure("emissions"), planned.figure("emissions"))
    untaxed = gain.annual_saving - (as_usual.cost("carbon") - planned.cost("carbon"))
    parts = dict.fromkeys(part for side in as_usual.sides for part in side.plan.cost_part.values.tolist())
    figures = {
        **({"risk_premium_saved": as_usual.cost("risk") - planned.cost("risk")} if "risk" in parts else {}),
        "emissions_avoided": beyond_noise(as_usual.figure("emissions", False), planned.figure("emissions", False)),
        "cost_per_tonne_avoided": -untaxed / avoided if avoided > 0 else None,
        "first_year": planned.spans[0][0],
        "investments": planned.investments,
        "as_usual": {
            "total_cost": as_usual.figure("total_cost"),
            "present_value": as_usual.figure("total_cost") / annuity(as_usual.finance.rate, years),
            "emissions": as_usual.figure("emissions", False),
            "costs": {part: as_usual.cost(part) for part in parts},
            "investments": as_usual.investments,
            **_plant_by_year(as_usual),
            "periods": {
                str(year): {name: float(side.plan[name]) for name in ("total_cost", "emissions")}
                for (year, _), side in zip(as_usual.spans, as_usual.sides, strict=True)
            },
        },
        "notes": list(notes),
    }
    return with_gain(pathway, gain, figures)
