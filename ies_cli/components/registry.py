"""The components, and the one way in which the rest of ies reaches them.

A component is a package whose modules and hooks have fixed names; docs/development.md lists them. A module is imported
when one of its hooks is first asked for, so reading a case loads no solver.
"""

import os
from collections.abc import Callable, Container
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from ies_cli.errors import Fault, InputError

# In the order in which they write their rules. One may read what those before it have written.
BUILT_IN = (
    "sizing",
    "building",
    "retrofit",
    "flexible_load",
    "unserved",
    "tariff",
    "converter",
    "renewable",
    "storage",
    "ev_fleet",
    "link",
)
REQUIRED_MODULES = ("inputs", "model", "audit")
VARIABLE = "IES_COMPONENTS"

added: list[str] = []
"""The packages from outside ies."""
on_change: list[Callable[[], object]] = []


def register(package: str) -> None:
    """Add a component by the name under which Python imports its folder."""
    if package in added:
        return
    try:
        missing = [f"{name}.py" for name in REQUIRED_MODULES if not find_spec(f"{package}.{name}")]
    except (ImportError, ValueError) as error:
        raise InputError(Fault(f"cannot import {package} ({error}); is it on PYTHONPATH?", (), VARIABLE)) from None
    if missing:
        raise InputError(Fault(f"{package} is no component without {' and '.join(missing)}", (), VARIABLE))
    added.append(package)
    for renew in on_change:
        renew()


@cache
def _module(package: str, name: str) -> ModuleType | None:
    return import_module(f"{package}.{name}") if find_spec(f"{package}.{name}") else None


def _hook(package: str, name: str) -> Any:
    module, _, attribute = name.partition(".")
    return getattr(_module(package, module), attribute, None)


def _packages() -> list[str]:
    return [*(f"{__package__}.{name}" for name in BUILT_IN), *added]


def hooks(name: str, present_in: Container[Any] | None = None) -> list[Any]:
    """A hook such as `model.add_rules`, of each component that has it; or of those with an array in a dataset."""
    packages = _packages()
    if present_in is not None:
        packages = [each for each in packages if any(array in present_in for array in _hook(each, "inputs.ARRAYS"))]
    return [hook for each in packages if (hook := _hook(each, name)) is not None]


def of_type(technology_type: str, name: str) -> Any:
    """The hook of the component that has this type of technology, or None."""
    return next((_hook(p, name) for p in _packages() if technology_type in (_hook(p, "schema.TYPES") or ())), None)


def merged(name: str, present_in: Container[Any] | None = None) -> dict[str, Any]:
    """A hook that is a mapping, over all components."""
    return {key: value for each in hooks(name, present_in) for key, value in each.items()}


for _package in os.environ.get(VARIABLE, "").replace(",", " ").split():
    register(_package)
