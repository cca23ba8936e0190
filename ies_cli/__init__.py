"""Plan the energy system of a building or a district at least cost, with a proven gap.

The functions here are the Python API; everything else is internal. They load on first use, so that the command line
starts at once.
"""
# ruff: noqa: F405

from typing import TYPE_CHECKING, Any

from ies_cli.errors import IesError, InfeasibleError, InputError, TimeLimitError, UnboundedError
from ies_cli.version import VERSION

if TYPE_CHECKING:
    from ies_cli.api import *  # noqa: F403

__version__ = VERSION
__all__ = [
    "IesError",
    "InfeasibleError",
    "InputError",
    "TimeLimitError",
    "UnboundedError",
    "alternatives",
    "coordinate",
    "dispatch",
    "linopy_model",
    "montecarlo",
    "open_result",
    "pareto",
    "read_inputs",
    "run",
    "sensitivity",
    "summary",
    "sweep",
    "value",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'ies_cli' has no attribute {name!r}")
    from ies_cli import api

    return getattr(api, name)
