"""Each period of a pathway as a case of its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from ies_cli.case.loading import paths
from ies_cli.case.loading.source import CheckedCase, Source, check_case
from ies_cli.case.pathway import Pathway, value_in
from ies_cli.case.periods.by_year import scaled_by, with_factors_of, with_values_of
from ies_cli.case.periods.vintages import EXISTING, Names, with_vintages
from ies_cli.case.schema import Case
from ies_cli.components.pathway.checks import BUDGET
from ies_cli.components.sizing.schema import further_name
from ies_cli.errors import Fault, InputError, KeyPath

# They are for other commands, and may name what has changed.
UNUSED: tuple[KeyPath, ...] = (("uncertainty", "distributions"), ("uncertainty", "markov"), ("coordination",))


@dataclass(frozen=True)
class Period:
    year: int
    end: int
    checked: CheckedCase
    """With a technology for each vintage that differs."""
    case: Case
    """With one for all."""
    names: Names

    def name_of(self, technology: str, built: int) -> str:
        return self.names.get((technology, built), technology)

    @property
    def families(self) -> dict[str, str]:
        """For the name of each older vintage and of its further sizes, the name in the case."""
        older = dict(self.checked.source.vintages)
        sizes = ((own, name, key) for own, name in older.items() for key in self.case.technologies[name].further_sizes)
        return older | {further_name(own, key): further_name(name, key) for own, name, key in sizes}


def periods_of(checked: CheckedCase) -> list[Period]:
    """Raises with the faults of the first period that has any."""
    pathway, cases, periods = checked.case.pathway, {EXISTING: checked}, []
    assert pathway
    unmatched, varied = set(pathway.scale), checked.source.to_vary()
    for year, end in pathway.spans:
        with faults_of(year, checked.source):
            source = _in_a_period(with_values_of(year, varied, pathway), pathway, year, end)
            source = source.priced_for(year)
            own = _sound(source := _with_plant_retired(source, checked.source, year))
            unmatched -= {pattern for pattern in unmatched if scaled_by(pattern, own.case)}
            if (source := with_factors_of(year, source, own.case, pathway)).factors:
                own = _sound(source)
            cases[year] = own
            source, names = with_vintages(year, cases)
            is_same = (source.data, source.factors) == (own.source.data, own.source.factors)
            periods.append(
                Period(year, end, own if is_same else replace(_sound(source), doubts=own.doubts), own.case, names)
            )
    if unmatched:
        raise InputError(*checked.source.place(_matches_nothing(pattern, checked.case) for pattern in unmatched))
    return periods


@contextmanager
def faults_of(year: int, source: Source) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults = (
            f if f.path[:1] == ("pathway",) else replace(f, message=f"in {year}: {f.message}") for f in error.faults
        )
        raise InputError(*source.place(faults)) from None


def _sound(source: Source) -> CheckedCase:
    checked = check_case(source)
    if checked.faults:
        raise InputError(*checked.source.place(checked.faults))
    return checked


def _matches_nothing(pattern: str, case: Case) -> Fault:
    data = case.model_dump(exclude_none=True, warnings=False)
    why = "none of these is a number or a series" if paths.matches(data, pattern) else paths.why_no_match(data, pattern)
    return Fault(f"matches nothing: {why}", ("pathway", "scale", pattern))


def _in_a_period(source: Source, pathway: Pathway, year: int, end: int) -> Source:
    """Its own pathway has just that period, which is how the components know the year."""
    values: dict[KeyPath, object] = {("pathway",): {"years": [year], "end": end}}
    values |= {path: None for path in UNUSED if paths.value_at(source.data, path) is not None}
    source = replace(source.with_values(values, ("pathway",)), factors={})
    budget = pathway.investment_budget
    if (most := value_in(year, budget) if isinstance(budget, dict) else budget) is None:
        return source
    constraint = {"sum": [{"investment": "*"}], "max": most}
    return source.with_values({("constraints", BUDGET): constraint}, ("pathway", BUDGET))


def _with_plant_retired(source: Source, as_written: Source, year: int) -> Source:
    for section in ("technologies", "links", "networks"):
        for part in paths.matches(source.data, f"{section}.*"):
            key = (*part, "capacity", "retires")
            retires = paths.value_at(as_written.data, key) or paths.value_at(source.data, key)
            if isinstance(retires, int) and retires <= year:
                sizes = ((*part, size, "existing") for size in ("capacity", "power"))
                source = source.with_values({path: 0 for path in sizes if paths.value_at(source.data, path)}, key)
    return source
