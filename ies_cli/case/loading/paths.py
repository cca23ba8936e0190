"""Dotted paths into the data of a case, as scenarios, `--set` and sweeps use them."""

from collections.abc import Iterator
from copy import copy
from typing import Any

from pydantic import BaseModel

from ies_cli.components.sizing.schema import expand_capacity
from ies_cli.errors import KeyPath, did_you_mean, dotted


def _children(data: Any, path: KeyPath) -> dict[Any, Any]:
    if len(path) == 3 and path[-1] == "capacity":
        data = expand_capacity(data)
    if isinstance(data, list):
        return dict(enumerate(data))
    return data if isinstance(data, dict) else {}


def _walk(data: Any, parts: list[str], path: KeyPath) -> Iterator[tuple[KeyPath, list[str], Any]]:
    """Follow the parts as far as they go: the path reached, the parts left over, and the data there."""
    children = _children(data, path)
    steps = []
    for key in children if parts else ():
        # A name may itself contain dots.
        length = 1 if parts[0] == "*" else str(key).count(".") + 1
        if parts[0] == "*" or ".".join(parts[:length]) == str(key):
            steps.append((key, parts[length:]))
    for key, rest in steps:
        yield from _walk(children[key], rest, (*path, key))
    if not steps:
        yield path, parts, data


def matches(data: Any, pattern: str) -> list[KeyPath]:
    return [path for path, rest, _ in _walk(data, pattern.split("."), ()) if not rest]


def additions(data: Any, pattern: str) -> list[KeyPath]:
    """Where a pattern that matches nothing would add keys."""
    ends = _walk(data, pattern.split("."), ())
    return [(*path, *rest) for path, rest, end in ends if "*" not in rest and not isinstance(end, list)]


def why_no_match(data: Any, pattern: str) -> str:
    path, rest, end = max(_walk(data, pattern.split("."), ()), key=lambda end: len(end[0]))
    choices = map(str, _children(end, path))
    return f"{dotted(path) or 'the case'} has no {rest[0]}; {did_you_mean(rest[0], choices)}"


def value_at(data: Any, path: KeyPath) -> Any:
    for depth, key in enumerate(path):
        data = _children(data, path[:depth]).get(key)
    return data


def with_number(part: Any, path: KeyPath, number: float) -> Any:
    """The same for a case that has been read, or a part of one. Nothing is checked."""
    if not path:
        return number
    if isinstance(part, BaseModel):
        return part.model_copy(update={str(path[0]): with_number(getattr(part, str(path[0])), path[1:], number)})
    if isinstance(part, list):
        return [with_number(each, path[1:], number) if at == path[0] else each for at, each in enumerate(part)]
    return part | {path[0]: with_number(part.get(path[0]), path[1:], number)}


def replaced(data: Any, path: KeyPath, value: Any, depth: int = 0) -> Any:
    """A copy of the data with `value` at the path. None removes the key."""
    if depth == len(path):
        return value
    children = _children(data, path[:depth])
    changed: Any = copy(data if isinstance(data, list) else children)
    key = path[depth]
    if value is not None or depth + 1 < len(path):
        changed[key] = replaced(children.get(key, {}), path, value, depth + 1)
    elif key in children:
        del changed[key]
    return changed
