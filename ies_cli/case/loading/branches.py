"""Scenarios and trees, resolved to what each scenario changes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from math import prod
from typing import Any

from pydantic import ValidationError

from ies_cli.case.loading.messages import schema_faults
from ies_cli.case.loading.paths import matches, replaced, why_no_match
from ies_cli.case.schema import Case
from ies_cli.case.series.forms import Series, operating_data
from ies_cli.case.uncertainty import Branch
from ies_cli.case.units.amounts import in_model_units
from ies_cli.errors import Fault, InputError, KeyPath, dotted

MAX_SCENARIOS = 100_000
_ONLY_OPERATING = (
    "is not operating data, and so cannot differ by scenario: one design serves them all. "
    "Vary a series, max_import, max_export, variable_om or loss, or use `ies sweep --vary`"
)


@dataclass(frozen=True)
class Scenario:
    name: str = "base"
    probability: float = 1
    series: dict[KeyPath, Series] = field(default_factory=dict)
    """What stands in place of the case's own series."""
    origins: dict[KeyPath, KeyPath] = field(default_factory=dict)
    """For each changed series, the key in the case that changed it."""
    factors: dict[KeyPath, float] = field(default_factory=dict)

    def scaled(self, factors: Mapping[KeyPath, float]) -> "Scenario":
        return replace(self, factors=self.factors | {p: f * self.factors.get(p, 1) for p, f in factors.items()})

    def followed_by(self, branch: str, probability: float, origins: dict[KeyPath, KeyPath]) -> "Scenario":
        """With one more branch, whose series are made from data. `origins` are those of both together."""
        name = branch if self.name == Scenario.name else f"{self.name}, {branch}"
        return replace(self, name=name, probability=self.probability * probability, origins=origins)


def resolve_scenarios(case: Case, data: Any) -> list[Scenario]:
    """Every combination of one branch from each set, in the order of their names."""
    sets: dict[KeyPath, dict[str, Branch]] = {("uncertainty", "tree", n): b for n, b in case.uncertainty.tree.items()}
    if case.uncertainty.scenarios:
        sets["uncertainty", "scenarios"] = case.uncertainty.scenarios
    if not sets:
        return [Scenario()]
    resolver = _Resolver(case, data)
    levels = [resolver.level(path, sets[path]) for path in sorted(sets)]
    if (count := prod(map(len, levels))) > MAX_SCENARIOS:
        raise InputError(Fault(f"this makes {count:,} scenarios; the limit is {MAX_SCENARIOS:,}", ("uncertainty",)))
    scenarios = [resolver.combine(branches) for branches in product(*levels)]
    if resolver.faults:
        raise InputError(*resolver.faults)
    return scenarios


def with_simulated_demands(case: Case, data: Any) -> Any:
    """The data with a number in the place of each simulated demand, so that dotted paths find them."""
    for path in simulated_demands(case):
        data = replaced(data, path, 0)
    return data


def simulated_demands(case: Case) -> list[KeyPath]:
    buildings = sorted(case.buildings.items())
    return [("buildings", name, "demand", carrier) for name, each in buildings for carrier in each.simulated_carriers]


class _Resolver:
    def __init__(self, case: Case, data: Any) -> None:
        self.data = {key: value for key, value in with_simulated_demands(case, data).items() if key != "uncertainty"}
        self.operating = [path for path, _, _ in operating_data(case)] + simulated_demands(case)
        self.faults: list[Fault] = []

    def level(self, path: KeyPath, branches: dict[str, Branch]) -> list[Scenario]:
        total = sum(branch.probability for branch in branches.values())
        if abs(total - 1) > 1e-6 * max(len(branches), 2):
            self.faults.append(Fault(f"the probabilities add up to {total:.8g}, not 1", path))
        prefix = f"{path[-1]}=" if len(path) == 3 else ""
        return [self.branch((*path, name), prefix + name, branches[name], total or 1) for name in sorted(branches)]

    def branch(self, path: KeyPath, name: str, branch: Branch, total: float) -> Scenario:
        scenario = Scenario(name, branch.probability / total)
        data = self.data
        targets: dict[KeyPath, KeyPath] = {}
        for pattern in sorted(branch.set, key=lambda pattern: (-pattern.count("*"), pattern)):
            for target in self.targets(pattern, (*path, "set", pattern), inside=True):
                data = replaced(data, target, branch.set[pattern])
                targets[target] = (*path, "set", pattern)
                scenario.origins.update(dict.fromkeys(self.series_at(target, inside=True), targets[target]))
        if targets:
            try:
                changed = operating_data(Case.model_validate(in_model_units(data)))
                scenario.series.update({key: series for key, series, _ in changed if key in scenario.origins})
            except ValidationError as error:
                for fault in schema_faults(error, data):
                    origin = next((at for key, at in targets.items() if fault.path[: len(key)] == key), (*path, "set"))
                    self.faults.append(Fault(f"{dotted(fault.path)}: {fault.message}", origin))
        for pattern in sorted(branch.scale):
            for target in self.targets(pattern, (*path, "scale", pattern), inside=False):
                for key in self.series_at(target, inside=False):
                    scenario.factors[key] = scenario.factors.get(key, 1) * branch.scale[pattern]
                    scenario.origins.setdefault(key, (*path, "scale", pattern))
        return scenario

    def series_at(self, target: KeyPath, inside: bool) -> list[KeyPath]:
        """The series that a path names: itself, all of one mapping such as `demand`, or the one that it lies in."""
        by_carrier = target[-1] in ("demand", "byproducts", "saves")
        return [
            key
            for key in self.operating
            if key == target or (by_carrier and key[:-1] == target) or (inside and target[: len(key)] == key)
        ]

    def targets(self, pattern: str, origin: KeyPath, inside: bool) -> list[KeyPath]:
        found = matches(self.data, pattern)
        if not found:
            hint = "; a key that is left at its default needs a value in the case first"
            self.faults.append(Fault(f"matches nothing: {why_no_match(self.data, pattern)}{hint}", origin))
        elif wrong := [target for target in found if not self.series_at(target, inside)]:
            whole = self.series_at(wrong[0], inside=True)
            reason = f"is part of a series; scale {dotted(whole[0])}" if whole else _ONLY_OPERATING
            self.faults.append(Fault(f"{dotted(wrong[0])} {reason}", origin))
            return []
        return found

    def combine(self, branches: tuple[Scenario, ...]) -> Scenario:
        scenario = Scenario(", ".join(b.name for b in branches), prod(b.probability for b in branches))
        for branch in branches:
            for key in branch.series.keys() & scenario.series.keys():
                message = f"{dotted(key)} is also set by {dotted(scenario.origins[key][:-2])}, in the same scenario"
                self.faults.append(Fault(message, branch.origins[key]))
            scenario.origins.update({k: at for k, at in branch.origins.items() if k not in scenario.series})
            scenario.series.update(branch.series)
            for key, factor in branch.factors.items():
                scenario.factors[key] = scenario.factors.get(key, 1) * factor
        return scenario
