"""A task on its way to another process: a function of this package, with its arguments as bytes."""

import hashlib
import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar
from uuid import uuid4

from ies_cli.components import registry
from ies_cli.errors import InputError

Value = TypeVar("Value")
MOST_KEPT = 32
_kept: OrderedDict[str, Any] = OrderedDict()
_lock = threading.Lock()


class Kept(Generic[Value]):
    """An argument that task after task needs, such as a solver with its cuts. Each process makes it once."""

    def __init__(self, make: Callable[..., Value], *arguments: Any) -> None:
        self.key, self.recipe = uuid4().hex, (make, arguments)

    @cached_property
    def value(self) -> Value:
        return self.recipe[0](*self.recipe[1])


def kept(value: Value) -> Kept[Value]:
    """A value that is sent to each worker only once."""
    return Kept(_itself, value)


def _itself(value: Value) -> Value:
    return value


class _Reference(NamedTuple):
    key: str
    recipe: tuple[Callable[..., Any], tuple] | None


def code_digest() -> str:
    """Solutions are vectors, which mean the same only to the same code. The added components follow by name."""
    return " ".join([_digest_with(*registry.added), *registry.added])


@cache
def _digest_with(*components: str) -> str:
    folders = [folder for name in ("ies_cli", *components) for folder in import_module(name).__path__]
    files = [file for folder in folders for file in sorted(Path(folder).rglob("*.py"))]
    return hashlib.sha256("".join(file.read_text(encoding="utf-8") for file in files).encode()).hexdigest()


def run_here(function: Callable[..., Value], arguments: tuple) -> Value:
    return function(*(each.value if isinstance(each, Kept) else each for each in arguments))


def run_through(send: Callable[[str, bytes], bytes], function: Callable[..., Value], arguments: tuple) -> Value:
    """A recipe is sent only to a process that turns out to lack its value."""
    for with_recipes in (False, True):
        packed = [
            _Reference(a.key, a.recipe if with_recipes else None) if isinstance(a, Kept) else a for a in arguments
        ]
        kind, answer = pickle.loads(send(code_digest(), pickle.dumps((function, packed))))
        if kind == "error":
            raise answer
        if kind == "result":
            break
    return answer


def perform(digest: str, request: bytes) -> bytes:
    """The other end of `run_through`."""
    try:
        for component in digest.split()[1:]:
            registry.register(component)
        if digest != code_digest():
            raise InputError("a worker runs another version of ies; install the same one everywhere")
        function, packed = pickle.loads(request)
        with _lock:
            at_hand = dict(_kept)
        for each in packed:
            if isinstance(each, _Reference):
                if each.key not in at_hand:
                    if each.recipe is None:
                        return pickle.dumps(("missing", None))
                    at_hand[each.key] = each.recipe[0](*each.recipe[1])
                _keep(each.key, at_hand[each.key])
        arguments = [at_hand[each.key] if isinstance(each, _Reference) else each for each in packed]
        return pickle.dumps(("result", function(*arguments)))
    except Exception as error:
        return pickle.dumps(("error", error))


def _keep(key: str, value: Any) -> None:
    with _lock:
        _kept[key] = value
        _kept.move_to_end(key)
        while len(_kept) > MOST_KEPT:
            _kept.popitem(last=False)
