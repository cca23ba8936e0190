"""Plant keeps the cost and the efficiency of its own year, so where those change, a technology has several vintages."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from ies_cli.case.base import as_list
from ies_cli.case.loading import paths
from ies_cli.case.loading.source import CheckedCase, Source
from ies_cli.case.pathway import serves
from ies_cli.components.constraint.schema import KINDS
from ies_cli.components.sizing.schema import Technology, expand_capacity, further_name
from ies_cli.errors import Fault, InputError, KeyPath

EXISTING = 0
"""In place of a build year."""
ON_NEW_PLANT = ("preset", "without", "capex", "capex_curve", "fixed_capex", "embodied_emissions", "first_year")
Names = dict[tuple[str, int], str]
"""By technology and build year, the name under which that plant stands in a period."""


@dataclass(frozen=True)
class _AsBuilt:
    values: dict[KeyPath, Any]
    factors: dict[KeyPath, float]
    """Both by their paths within the technology."""


def _as_built(checked: CheckedCase, name: str) -> _AsBuilt:
    source, part = checked.source, checked.case.technologies[name]
    keys: list[KeyPath] = [tuple(key.split(".")) for key in part.as_built]
    own = {path[2:]: f for path, f in (source.factors or {}).items() if path[:2] == ("technologies", name)}
    return _AsBuilt(
        {key: paths.value_at(source.data, ("technologies", name, *key)) for key in keys},
        {path: factor for path, factor in own.items() if any(path[: len(key)] == key for key in keys)},
    )


def can_be_built(part: Technology, year: int) -> bool:
    sizes = (each.capacity for each in (part, *part.further_sizes.values()))
    return part.may_be_built(year) and any(size.max is None or size.max > size.existing for size in sizes)


def with_vintages(year: int, cases: Mapping[int, CheckedCase]) -> tuple[Source, Names]:
    """`cases` has the case of each period up to this one, and as it was written. The newest vintage keeps the name."""
    source, names = cases[year].source, Names()
    for name, part in cases[year].case.technologies.items():
        parts = {built: each.case.technologies.get(name) for built, each in cases.items() if built != EXISTING}
        _check_alike(name, part, [each.case.technologies.get(name) for each in cases.values()])
        years = [b for b, own in parts.items() if own and can_be_built(own, b) and serves(b, own.lifetime, year)]
        groups: list[tuple[_AsBuilt, list[int]]] = []
        for built in sorted(years, reverse=True) + [EXISTING] * bool(part.capacity.existing) or [year]:
            kept = _as_built(cases[built if name in cases[built].case.technologies else min(years or [year])], name)
            if not (alike := next((members for other, members in groups if other == kept), [])):
                groups.append((kept, alike))
            alike.append(built)
        whole, older = paths.value_at(source.data, ("technologies", name)), []
        for number, (kept, members) in enumerate(groups):
            own = f"{name} ({members[-1] or 'existing'})" if number else name
            if number and own in (*cases[year].case.technologies, *cases[year].case.links):
                raise InputError(Fault(f"results name a vintage of {name} so; rename it", ("technologies", own)))
            data = _in_part(whole, EXISTING in members, number > 0, year) if len(groups) > 1 else whole
            if len(groups) > 1 or kept != _as_built(cases[year], name):
                source = _with_plant(source, name, own, data, kept)
            names |= {(name, built): own for built in members}
            older += [own] * (number > 0)
        for own in older:
            source = replace(
                source, data=_named_too(source.data, name, own, part), vintages={**source.vintages, own: name}
            )
    return source, names


def _check_alike(name: str, part: Technology, others: list[Technology | None]) -> None:
    for key, other in product(("type", "input", "output", "carrier"), filter(None, others)):
        if getattr(part, key, None) != getattr(other, key, None):
            message = (
                "cannot change, as the plant that stands would change too; add another technology with a first_year"
            )
            raise InputError(Fault(message, ("technologies", name, key)))


def _in_part(whole: dict[str, Any], has_existing: bool, is_older: bool, year: int) -> dict[str, Any]:
    """The pathway holds all vintages together to the technology's min and max."""
    data = whole | {"capacity": expand_capacity(whole.get("capacity", {}))}
    left_out: list[KeyPath] = [("capacity", "min")]
    if not has_existing:
        left_out += [("capacity", "existing"), ("power", "existing")]
    if is_older:
        left_out += [("capacity", "min_if_built"), ("power", "capex"), *((key,) for key in ON_NEW_PLANT)]
    for path in left_out:
        data = _put(data, path, None)
    return data | ({"last_year": year - 1} if is_older else {})


def _put(data: dict[str, Any], path: KeyPath, value: Any) -> dict[str, Any]:
    """Only into a mapping that is there."""
    return paths.replaced(data, path, value) if isinstance(paths.value_at(data, path[:-1]), dict) else data


def _with_plant(source: Source, name: str, own: str, data: dict[str, Any], kept: _AsBuilt) -> Source:
    data = data | {"capacity": expand_capacity(data.get("capacity", {}))}
    for path, value in kept.values.items():
        data = _put(data, path, value)
    factors = dict(source.factors or {})
    within = {path[2:]: factor for path, factor in factors.items() if path[:2] == ("technologies", name)}
    within = {path: f for path, f in within.items() if not any(path[: len(key)] == key for key in kept.values)}
    factors = {path: factor for path, factor in factors.items() if path[:2] != ("technologies", own)}
    factors |= {("technologies", own, *path): factor for path, factor in (within | kept.factors).items()}
    places = {("technologies", own): source.places[at]} if (at := ("technologies", name)) in source.places else {}
    data = paths.replaced(source.data, ("technologies", own), data)
    return replace(source, data=data, factors=factors, places=places | source.places)


def _named_too(data: dict[str, Any], name: str, vintage: str, part: Technology) -> dict[str, Any]:
    """What constraints, reserves and scenarios say of a technology holds for each of its vintages."""
    also = {name: vintage} | {further_name(name, key): further_name(vintage, key) for key in part.further_sizes}
    for path in paths.matches(data, "constraints.*.sum"):
        terms = [dict(term) for term in as_list(paths.value_at(data, path))]
        for term in terms:
            for kind in term.keys() & set(KINDS) - {"import", "export", "demand"}:
                listed = as_list(term[kind])
                term[kind] = [*listed, *(also[str(each)] for each in listed if str(each) in also)]
        data = paths.replaced(data, path, terms)
    for path in paths.matches(data, "carriers.*.firm.credit"):
        if name in (credits := paths.value_at(data, path)):
            data = paths.replaced(data, (*path, vintage), credits[name])
    for branches in ("uncertainty.scenarios.*", "uncertainty.tree.*.*"):
        for path in paths.matches(data, f"{branches}.set") + paths.matches(data, f"{branches}.scale"):
            for pattern, value in paths.value_at(data, path).items():
                own = pattern.replace(f"technologies.{name}.", f"technologies.{vintage}.", 1)
                if pattern.startswith(f"technologies.{name}.") and paths.matches(data, own):
                    data = paths.replaced(data, (*path, own), value)
    return data
