"""Messages and live progress, on standard error."""

import codecs
import json
import re
import sys
from collections.abc import Iterable
from math import isfinite
from time import monotonic
from types import TracebackType

from ies_cli.studies.result import Progress

SECONDS_BETWEEN_LINES = 5


def printable(text: object) -> str:
    """Names come from files, and must not be able to steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", str(text))


def say(text: object) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def print_json(text: str) -> None:
    """JSON is read as UTF-8, so in any other encoding, such as a Windows pipe's, all but ASCII is escaped."""
    is_utf8 = codecs.lookup(sys.stdout.encoding or "utf-8").name == "utf-8"
    # Control characters in a name could steer the terminal.
    escaped = "[\x7f-\x9f]" if is_utf8 else "[^\x00-\x7e]"
    print(re.sub(escaped, lambda found: json.dumps(found[0])[1:-1], text.removesuffix("\n")))


def warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        say(f"warning: {warning}")


class LiveProgress(Progress):
    """One line that is kept current on a terminal. In a log, a new line every few seconds."""

    def __init__(self) -> None:
        self.began = self.last_line = monotonic()
        self.heading = ""
        self.status = None
        if sys.stderr.isatty():
            from rich.console import Console

            self.status = Console(stderr=True).status("")

    def __enter__(self) -> "LiveProgress":
        if self.status:
            self.status.start()
        self.show("building the model")
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        if self.status:
            self.status.stop()

    def show(self, text: str) -> None:
        line = f"{monotonic() - self.began:.0f} s  {self.heading}{text}"
        if self.status:
            from rich.text import Text

            self.status.update(Text(printable(line)))
        elif monotonic() - self.last_line > SECONDS_BETWEEN_LINES:
            self.last_line = monotonic()
            say(line)

    def note(self, text: str) -> None:
        say(text)

    def step(self, heading: str) -> None:
        self.heading = f"{heading}  "
        self.show("")

    def search(self, stage: str, cost: float, bound: float) -> None:
        from ies_cli.solve.watch import relative_gap

        bound = min(bound, cost)
        figures = [f"best {cost:,.0f}"] * isfinite(cost) + [f"bound {bound:,.0f}"] * isfinite(bound)
        figures += [f"gap {relative_gap(cost, bound):.2%}"] if len(figures) == 2 else []
        self.show("  ".join([stage, *figures]))
