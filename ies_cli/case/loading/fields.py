"""What the schema expects at a place in the data of a case."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, get_args

from pydantic.fields import FieldInfo

from ies_cli.case.base import Schema
from ies_cli.case.schema import Case, technology_types
from ies_cli.case.series.forms import Operating
from ies_cli.components.sizing.schema import Technology
from ies_cli.errors import KeyPath


@dataclass(frozen=True)
class Key:
    name: str
    marks: tuple[Any, ...]
    """Everything in its annotation, at any depth: types, limits and marks."""
    names: int
    """How many levels of free names follow it, as in demand.heat."""

    @property
    def classes(self) -> list[type[Schema]]:
        if Technology in self.marks:
            return list(technology_types().values())
        return [mark for mark in self.marks if isinstance(mark, type) and issubclass(mark, Schema)]


def _flattened(annotation: Any) -> Iterator[Any]:
    yield annotation
    for part in annotation.metadata if isinstance(annotation, FieldInfo) else get_args(annotation):
        yield from _flattened(part)


def _mapping_depth(annotation: Any) -> int:
    inner = max(map(_mapping_depth, get_args(annotation)), default=0)
    return inner + (getattr(annotation, "__origin__", None) is dict)


@cache
def fields_of(owner: type[Schema]) -> dict[str, FieldInfo]:
    """By their keys in a case, of which `import` cannot be a name in Python."""
    return {field.alias or name: field for name, field in owner.model_fields.items()}


@cache
def key_of(owner: type[Schema], name: str) -> Key:
    field = fields_of(owner)[name]
    return Key(name, (*_flattened(field), *_flattened(field.annotation)), _mapping_depth(field.annotation))


def keys_along(path: KeyPath) -> tuple[list[Key], list[type[Schema]]]:
    """The schema's keys on a path, and the classes that a mapping at its end may be. Empty off the schema."""
    keys: list[Key] = []
    classes: list[type[Schema]] = [Case]
    names = 0
    for step in path:
        if isinstance(step, int):
            continue
        if names:
            names -= 1
        elif owner := next((each for each in classes if step in fields_of(each)), None):
            keys.append(key_of(owner, step))
            classes, names = keys[-1].classes, keys[-1].names
        else:
            return [], []
    return keys, [] if names else classes


def is_series(path: KeyPath) -> bool:
    """Whether a whole series stands there, as against a number within one."""
    keys = keys_along(path)[0]
    if not (keys and any(isinstance(mark, Operating) for mark in keys[-1].marks)):
        return False
    return path[-1 - keys[-1].names] == keys[-1].name


def as_its_key_takes(path: KeyPath, number: float) -> float:
    """Rounded, for a key that takes whole numbers alone."""
    keys = keys_along(path)[0]
    return round(number) if keys and int in keys[-1].marks and float not in keys[-1].marks else number
