"""What `pathway.set` and `pathway.scale` make of a case in one year."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ies_cli.case.base import is_number
from ies_cli.case.loading import paths
from ies_cli.case.loading.branches import simulated_demands
from ies_cli.case.loading.fields import as_its_key_takes, is_series
from ies_cli.case.loading.source import Source
from ies_cli.case.pathway import Pathway, value_in
from ies_cli.case.schema import Case
from ies_cli.case.series.forms import operating_data
from ies_cli.case.units.amounts import in_model_units
from ies_cli.errors import Fault, InputError, KeyPath, dotted


def with_values_of(year: int, source: Source, pathway: Pathway) -> Source:
    """A whole part comes before its keys, and a pattern before a path that it also matches."""
    for pattern in sorted(pathway.set, key=lambda pattern: (pattern.count("."), -pattern.count("*"), pattern)):
        origin, by_year = ("pathway", "set", pattern), pathway.set[pattern]
        if (as_written := value_in(year, by_year)) is None:
            continue
        values = {}
        for target in paths.matches(source.data, pattern) or paths.additions(source.data, pattern):
            value = value_in(year, {key: _plain(source.data, target, each) for key, each in by_year.items()})
            values[dotted(target)] = as_its_key_takes(target, value) if isinstance(value, float) else value
        (place,) = source.place([Fault("", origin)])
        known, option = len(source.faults), f"{place.file}:{place.line}" if place.line else place.file
        source = source.with_settings(values or {pattern: as_written}, option)
        if faults := source.faults[known:]:
            raise InputError(*source.place(Fault(fault.message, origin) for fault in faults))
    return source


def _plain(data: dict[str, Any], target: KeyPath, value: Any) -> Any:
    """An amount with a unit is a number too."""
    if not isinstance(value, str):
        return value
    number = paths.value_at(in_model_units(paths.replaced(data, target, value)), target)
    return number if is_number(number) else value


def scaled_by(pattern: str, case: Case) -> list[KeyPath]:
    """The numbers and series that a pattern names, also those that the case leaves at their defaults."""
    data = case.model_dump(exclude_none=True, warnings=False)
    for path in simulated_demands(case):
        data = paths.replaced(data, path, 0)
    series = [path for path, _, _ in operating_data(case)] + simulated_demands(case)
    found: list[KeyPath] = []
    for target in paths.matches(data, pattern):
        if own := [path for path in series if target in (path, path[:-1]) and _holds_series(target, path)]:
            found += own
        elif is_number(paths.value_at(data, target)):
            found.append(target)
        elif "*" not in pattern:
            message = "is no number and no series, so it has no factor; name one within it, or use pathway.set"
            raise InputError(Fault(message, ("pathway", "scale", pattern)))
    return found


def _holds_series(target: KeyPath, path: KeyPath) -> bool:
    """It is the series, or a mapping of them by carrier, such as `demand`."""
    return target == path or is_series((*target, ""))


def with_factors_of(year: int, source: Source, case: Case, pathway: Pathway) -> Source:
    """`case` is what the source says without them."""
    factors: dict[KeyPath, float] = {}
    for pattern, by_year in pathway.scale.items():
        factor = value_in(year, by_year)
        for path in () if factor in (None, 1) else scaled_by(pattern, case):
            factors[path] = factors.get(path, 1) * factor
            source = source.with_values(dict(_written_out(source, case, path)), ("pathway", "scale", pattern))
    return replace(source, factors=factors)


def _written_out(source: Source, case: Case, path: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
    """A number, so that a default has a value to scale, and a fault in it is laid at the factor's door."""
    if not is_series(path) and (len(path) == 1 or isinstance(paths.value_at(source.data, path[:-1]), dict)):
        yield path, paths.value_at(case.model_dump(include={str(path[0])}, warnings=False), path)
