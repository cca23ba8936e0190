"""What is allowed in a pathway, but more often a slip than meant. These need all its periods."""

from collections.abc import Iterator

from ies_cli.case.loading import paths
from ies_cli.case.loading.presets import overlap
from ies_cli.case.loading.source import CheckedCase
from ies_cli.case.pathway import Pathway, serves, value_in
from ies_cli.case.periods.by_year import scaled_by
from ies_cli.case.periods.period import Period
from ies_cli.case.periods.vintages import EXISTING, can_be_built
from ies_cli.case.schema import Case
from ies_cli.components.pathway.checks import buildables
from ies_cli.components.sizing.schema import Sized
from ies_cli.errors import Fault, KeyPath, dotted
from ies_cli.formatting import number, some_of

_YEARS_BEYOND_LIFE = 5


def doubts(checked: CheckedCase, periods: list[Period]) -> Iterator[Fault]:
    case, pathway = checked.case, checked.case.pathway
    assert pathway
    for path, part in buildables(case):
        if not any(map(part.may_be_built, pathway.years)) and not (isinstance(part, Sized) and part.capacity.existing):
            key = "first_year" if part.first_year else "last_year"
            yield Fault("no period starts in the years in which it may be built", (*path, key))
        if isinstance(part, Sized) and part.capacity.retires:
            yield from _of_retiring(part, part.capacity.retires, (*path, "capacity", "retires"), pathway)
    yield from _outliving(pathway, periods)
    yield from _due_too_early(periods[0])
    yield from _of_the_budget(pathway)
    yield from _idle_changes(case, pathway, periods)
    yield from _overridden(checked, pathway)
    yield from _cheaper_twice(checked, pathway)
    for name, plant in case.technologies.items():
        for period in periods:
            own = period.case.technologies.get(name)
            if (
                own
                and own.capacity.existing
                and not plant.at
                and (new := set(own.at or period.case.nodes) - set(case.nodes))
            ):
                message = f"in {period.year} it also exists at the new node {min(new)}; name its nodes with `at`"
                yield Fault(message, ("technologies", name, "capacity"))
                break
    if case.preset_year:
        yield Fault("holds for existing plant only; new plant has the figures of its own year", ("preset_year",))
    if "years" in case.business_case.model_fields_set and case.business_case.years != pathway.length:
        yield Fault(f"the cash flow covers the {pathway.length} years of the pathway", ("business_case", "years"))


def _of_retiring(part: Sized, year: int, at: KeyPath, pathway: Pathway) -> Iterator[Fault]:
    later = [each for each in pathway.years if each >= year]
    if not part.capacity.existing:
        yield Fault("is for existing plant, and there is none; new plant goes by its lifetime", at)
        return
    if (until := min(later, default=pathway.end)) > year > pathway.years[0]:
        yield Fault(f"no period starts in {year}, so it serves until {until}; add {year} to pathway.years", at)
    is_priced = part.investment(1) or any(".capex" in each for each in pathway.set)
    if not is_priced and any(map(part.may_be_built, later)):
        yield Fault("once it has retired, it is built anew for nothing; give it a capex, or a last_year", at)


def _outliving(pathway: Pathway, periods: list[Period]) -> Iterator[Fault]:
    """Plant serves to the end of a period, which in a long one may be far beyond its life."""
    found: dict[str, str] = {}
    for period in periods:
        for name, plant in period.case.technologies.items():
            if (life := plant.lifetime) and can_be_built(plant, period.year):
                years = max(end for year, end in pathway.spans if serves(period.year, life, year)) - period.year
                if years - life > max(_YEARS_BEYOND_LIFE, life / 3):
                    found.setdefault(name, f"{name} of {period.year} for {years} years in place of {life:g}")
    if found:
        message = f"plant serves to the end of a period, so {some_of(list(found.values()), 3)}; add years between"
        yield Fault(message, ("pathway", "years"))


def _due_too_early(first: Period) -> Iterator[Fault]:
    for path, part in buildables(first.case):
        if isinstance(part, Sized) and part.capacity.min > part.capacity.existing and not part.may_be_built(first.year):
            message = f"holds from {first.year} on, when it may not be built; give it by year in pathway.set"
            yield Fault(message, (*path, "capacity", "min"))


def _of_the_budget(pathway: Pathway) -> Iterator[Fault]:
    if not isinstance(budget := pathway.investment_budget, dict) or set(budget) == set(map(str, pathway.years)):
        return
    sums = ((year, value_in(year, budget)) for year in pathway.years)
    read = ", ".join(f"{'no limit' if most is None else number(most)} in {year}" for year, most in sums)
    yield Fault(f"its years are not those of the periods, so it is read as {read}", ("pathway", "investment_budget"))


def _idle_changes(case: Case, pathway: Pathway, periods: list[Period]) -> Iterator[Fault]:
    built = {name for period in periods for name, year in period.names if year != EXISTING}
    data = periods[-1].case.model_dump(exclude_none=True, warnings=False)
    for key, patterns in (("set", pathway.set), ("scale", pathway.scale)):
        for pattern, by_year in patterns.items():
            why = [f"the last period runs on the values of {pathway.years[-1]}"] * (
                int(min(by_year)) > pathway.years[-1]
            )
            why += [
                f"{name} is not built anew, and plant keeps the values that it was built with"
                for name, part in case.technologies.items()
                if name not in built
                and any(f"{pattern}.".startswith(f"technologies.{name}.{own}.") for own in part.as_built)
            ]
            if key == "scale" and "*" not in pattern and pattern not in pathway.set and 0 not in by_year.values():
                is_zero = scaled_by(pattern, periods[-1].case) == (found := paths.matches(data, pattern)) and found
                why += ["the case has 0 there; use pathway.set"] * bool(is_zero and paths.value_at(data, found[0]) == 0)
            if why:
                yield Fault(f"changes nothing, since {why[0]}", ("pathway", key, pattern))


def _overridden(checked: CheckedCase, pathway: Pathway) -> Iterator[Fault]:
    """A value from the command line stands for the case's own, over which the pathway sets another."""
    source = checked.source
    given = [path for path, (file, line) in source.places.items() if line is None and file != str(source.path)]
    for pattern, by_year in pathway.set.items():
        year = next((each for each in pathway.years if each >= int(min(by_year))), None)
        for target in paths.matches(source.data, pattern) if year else ():
            if path := next((each for each in given if len(each) >= len(target) and overlap(each, target)), None):
                when = "in any period" if year == pathway.years[0] else f"from {year} on"
                key = dotted(("pathway", "set", pattern, max(by_year)))
                yield Fault(f"has no effect {when}, since the pathway sets it; change that, as in {key}", path)


def _cheaper_twice(checked: CheckedCase, pathway: Pathway) -> Iterator[Fault]:
    source = checked.source
    first, last = (source.priced_for(year).data for year in (pathway.years[0], pathway.years[-1]))
    set_by_hand = {path for pattern in pathway.set for path in paths.matches(source.data, pattern)}
    for pattern in pathway.scale:
        found = (path for path in paths.matches(source.data, pattern) if path not in set_by_hand)
        if twice := [dotted(path) for path in found if paths.value_at(first, path) != paths.value_at(last, path)]:
            message = f"comes on top of the preset's own path for {some_of(twice, 3)}; give that key to drop it"
            yield Fault(message, ("pathway", "scale", pattern))
