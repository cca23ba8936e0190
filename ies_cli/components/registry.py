"""The components, and the one way in which the rest of ies reaches them.

A component is a package whose modules and hooks have fixed names; docs/development.md lists them. A module is imported
when one of its hooks is first asked for, so reading a case loads no solver.
"""

import os
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from ies_cli.errors import Fault, IesError, InputError

# In the order in which they write their rules. One may read what those before it have written.
# Added components come before the last two, whose terms may name them.
BUILT_IN = (
    "sizing",
    "building",
    "retrofit",
    "firm_capacity",
    "flexible_load",
    "unserved",
    "tariff",
    "converter",
    "renewable",
    "storage",
    "ev_fleet",
    "cascade",
    "link",
    "pipe",
    "pathway",
    "constraint",
    "finance",
)
REQUIRED = {"inputs": ["ARRAYS", "add_inputs"], "model": ["add_rules"], "audit": ["check"]}
VARIABLE = "IES_COMPONENTS"

added: list[str] = []
"""The packages from outside ies."""
on_change: list[Callable[[], object]] = []


def register(package: str) -> None:
    """Add a component by the name under which Python imports its folder."""
    if package in added:
        return
    try:
        missing = [f"{name}.py" for name in REQUIRED if not find_spec(f"{package}.{name}")]
    except (ImportError, ValueError) as error:
        raise InputError(Fault(f"cannot import {package} ({error}); is it on PYTHONPATH?", (), VARIABLE)) from None
    if missing:
        raise InputError(Fault(f"{package} is no component without {' and '.join(missing)}", (), VARIABLE))
    added.append(package)
    try:
        for renew in on_change:
            renew()
    except IesError:
        added.remove(package)
        raise


@contextmanager
def _blaming(package: str, place: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if package not in added or isinstance(error, IesError) or os.environ.get("IES_DEBUG"):
            raise
        cause = f"{type(error).__name__}: {error}; IES_DEBUG=1 gives the traceback"
        raise InputError(f"the component {package} failed in {place} with {cause}") from error


@cache
def _module(package: str, name: str) -> ModuleType | None:
    with _blaming(package, f"{name}.py"):
        module = import_module(f"{package}.{name}") if find_spec(f"{package}.{name}") else None
    if missing := [hook for hook in REQUIRED.get(name, ()) if not hasattr(module, hook)]:
        raise InputError(f"the component {package} has no {' and '.join(missing)} in {name}.py")
    return module


def _hook(package: str, name: str) -> Any:
    module, _, attribute = name.partition(".")
    hook = getattr(_module(package, module), attribute, None)
    return _blaming(package, name)(hook) if package in added and callable(hook) else hook


def _packages() -> list[str]:
    own = [f"{__package__}.{name}" for name in BUILT_IN]
    return [*own[:-2], *added, *own[-2:]]


def hooks(name: str, present_in: Container[Any] | None = None) -> list[Any]:
    """A hook such as `model.add_rules`, of each component that has it; or of those with an array in a dataset."""
    return [hook for each in _packages() if _is_in(each, present_in) and (hook := _hook(each, name)) is not None]


def _is_in(package: str, data: Container[Any] | None) -> bool:
    """One that declares no array is always there."""
    return data is None or not (arrays := _hook(package, "inputs.ARRAYS")) or any(name in data for name in arrays)


def of_type(technology_type: str, name: str) -> Any:
    """The hook of the component that has this type of technology, or None."""
    return next((_hook(p, name) for p in _packages() if technology_type in (_hook(p, "schema.TYPES") or ())), None)


def merged(name: str, present_in: Container[Any] | None = None, own: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """A hook that is a mapping, over all components and any entries of the caller's own."""
    entries = dict(own or {})
    for each in hooks(name, present_in):
        if twice := sorted(entries.keys() & each.keys()):
            raise InputError(f"{', '.join(twice)} stands twice in {name}; give an added component names of its own")
        entries |= each
    return entries


for _package in os.environ.get(VARIABLE, "").replace(",", " ").split():
    register(_package)
