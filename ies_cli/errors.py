"""The ways in which a run can fail, each with its exit code."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

KeyPath = tuple[str | int, ...]


def dotted(path: KeyPath) -> str:
    return ".".join(str(key) for key in path)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or else a list of them."""
    known = {choice.casefold(): choice for choice in choices}
    if close := get_close_matches(word.casefold(), known, n=1, cutoff=0.6):
        return f"did you mean {known[close[0]]}?"
    names = list(known.values())
    if not names:
        return "there is none to choose from"
    return "choose from " + ", ".join(names[:24]) + (", ..." if len(names) > 24 else "")


@dataclass(frozen=True)
class Fault:
    """Something wrong or doubtful in the input: the cause with its fix, and its place in the case file."""

    message: str
    path: KeyPath = ()
    file: str = ""
    line: int | None = None

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return ": ".join(part for part in (place, dotted(self.path), self.message) if part)


class IesError(Exception):
    exit_code = 1


class InputError(IesError):
    """The case, one of its files or an option is wrong. `faults` holds everything that was found."""

    exit_code = 2

    def __init__(self, *faults: Fault | str) -> None:
        self.faults = list(dict.fromkeys(Fault(fault) if isinstance(fault, str) else fault for fault in faults))
        super().__init__(*self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InfeasibleError(IesError):
    """No plan meets every demand and limit."""

    exit_code = 3


class UnboundedError(IesError):
    """Something earns without limit."""

    exit_code = 3


class TimeLimitError(IesError):
    """The time ran out before any plan was found."""

    exit_code = 4

    def __init__(self, *message: object, stalled: bool = False) -> None:
        """`stalled` says that the search gave up by itself."""
        super().__init__(*message)
        self.stalled = stalled


class AuditError(IesError):
    """A plan broke a rule of the case. That is a fault in ies or the solver, and the plan is not written."""


def reason_for(error: Exception) -> str:
    """Any exception on one line. With IES_DEBUG set, one that ies does not expect is raised for its traceback."""
    if isinstance(error, IesError):
        return "; ".join(line.strip() for line in str(error).splitlines())
    if os.environ.get("IES_DEBUG"):
        raise error
    if isinstance(error, MemoryError):
        return "the memory ran out; take fewer days, scenarios or --jobs, or a longer step"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    cause = f"{type(error).__name__}: {' '.join(str(error).split())[:300]}".removesuffix(": ")
    return f"ies met a fault of its own ({cause}); please report it, with the output under IES_DEBUG=1"


def check_option(option: str, value: object, is_allowed: bool, allowed: str) -> None:
    if not is_allowed:
        raise InputError(Fault(f"must be {allowed}, not {value:{'g' if isinstance(value, float) else ''}}", (), option))
