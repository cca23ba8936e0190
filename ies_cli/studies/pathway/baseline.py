"""Business as usual over the periods: in each, as little new plant as serves the demand beside what still stands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import xarray as xr

from ies_cli.case.pathway import serves
from ies_cli.case.periods.period import Period
from ies_cli.components.pathway.checks import BUDGET
from ies_cli.components.sizing.inputs import assets_of, owners
from ies_cli.components.sizing.results import newly_built
from ies_cli.components.sizing.schema import Capacity, Sized
from ies_cli.inputs.arrays import with_arrays
from ies_cli.inputs.prepare import Prepared
from ies_cli.results.economics.business_case import Side
from ies_cli.results.pathway.business_case import Road
from ies_cli.results.pathway.earlier import Commitments
from ies_cli.results.pathway.packing import unpacked
from ies_cli.studies.business.baseline import Baseline, Baselines
from ies_cli.studies.business.baseline_case import Addition, BaselineCase, Choice, baseline_case
from ies_cli.studies.runner import Runner


@dataclass(frozen=True)
class _Bought:
    name: str
    year: int
    lifetime: float | None
    addition: Addition | None
    """None for more of what business as usual has anyway, such as the chargers of a fleet."""
    sizes: dict[tuple[str, str], float]
    """By asset and node."""


class _InAPeriod(Baselines):
    def __init__(
        self, period: Period, prepared: Prepared, runner: Runner, bought: list[_Bought], due: Commitments
    ) -> None:
        case = prepared.checked.case
        plant = {name: _if_priced(part, period.year) for name, part in case.technologies.items()}
        limits = {name: each for name, each in case.constraints.items() if name != BUDGET}
        checked = replace(prepared.checked, case=case.model_copy(update={"technologies": plant, "constraints": limits}))
        super().__init__(replace(prepared, checked=checked), runner)
        self.period, self.due = period, due
        self.bought = [each for each in bought if serves(each.year, each.lifetime, period.year)]

    def case_of(self, chosen: dict[Choice, int]) -> BaselineCase:
        earlier = {each.name: self._standing(each, each.addition) for each in self.bought if each.addition}
        baseline = baseline_case(self.prepared, chosen, earlier=earlier)
        inputs = self.due.within(baseline.prepared.inputs, self.period.year)
        if self.bought:
            assets = list(assets_of(baseline.prepared.checked.case))
            sizes = {name: inputs[f"asset_{name}"].values.copy() for name in ("existing", "min", "max")}
            for each, (at, key) in product(self.bought, enumerate(assets)):
                for values in sizes.values() if key in each.sizes else ():
                    values[at] = each.sizes[key] + (0 if each.addition else values[at])
            inputs = with_arrays(inputs, **{f"asset_{name}": values for name, values in sizes.items()})
        return replace(baseline, prepared=replace(baseline.prepared, inputs=inputs))

    def _standing(self, bought: _Bought, addition: Addition) -> Addition:
        """Its sizes differ by node, which only the inputs can say."""
        part, origin, most = addition.part, addition.origin, max(bought.sizes.values())
        part = part.model_copy(
            update={"capacity": Capacity(existing=most, max=most, unit_size=part.capacity.unit_size)}
        )
        return replace(addition, part=part, origin=origin and self.period.name_of(origin, bought.year))


def _if_priced(part: Sized, year: int) -> Sized:
    """Business as usual need not keep to the years for building, but it gets no plant for nothing by that."""
    if part.may_be_built(year) or part.investment(1):
        return part
    return part.model_copy(update={"capacity": part.capacity.model_copy(update={"max": part.capacity.existing})})


def _purchases(year: int, baseline: Baseline) -> Iterator[_Bought]:
    plan, case = baseline.side.plan, baseline.side.case
    for name in dict.fromkeys(each.outlay for each in baseline.side.capital.investments):
        own, addition = owners(plan).values == name, baseline.case.additions.get(name)
        columns = (each.values[own].tolist() for each in (plan.asset_name, plan.asset_node, newly_built(plan)))
        label = f"{name} of {year}" if addition else name
        sizes = {(label + asset[len(name) :], node): size for asset, node, size in zip(*columns, strict=True)}
        yield _Bought(label, year, None if name in case.links else case.technologies[name].lifetime, addition, sizes)


def as_usual(prepared: Prepared, runner: Runner, taxes: Sequence[float]) -> tuple[Road, list[str]]:
    """With what had to be assumed. Raises what a planner raises."""
    bought, due, sides, families, notes = list[_Bought](), Commitments(), [], [], []
    for (period, own), tax in zip(prepared.periods, taxes, strict=True):
        runner.progress.step(f"business as usual in {period.year}")
        baseline = _InAPeriod(period, own, runner, bought, due).at(tax)
        new = list(_purchases(period.year, baseline))
        notes += baseline.notes
        notes += [
            f"it buys {each.addition.origin} in {period.year}, outside the years in which the plan may"
            for each in new
            if each.addition and not each.addition.part.may_be_built(period.year)
        ]
        bought += new
        due.add(period.year, baseline.side.plan, baseline.side.case)
        sides.append(baseline.side)
        families.append(period.families)
    spans = [(period.year, period.end) for period, _ in prepared.periods]
    return Road(spans, sides, families), list(dict.fromkeys(notes))


def as_planned(prepared: Prepared, pathway: xr.Dataset) -> Road:
    periods = [period for period, _ in prepared.periods]
    sides = [Side(plan, period.checked.case) for plan, period in zip(unpacked(pathway).values(), periods, strict=True)]
    return Road([(each.year, each.end) for each in periods], sides, [each.families for each in periods])
