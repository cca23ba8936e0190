"""What a reader must know before relying on a result."""

from collections.abc import Iterator
from math import isfinite

from ies_cli.report.blocks import Html, caution
from ies_cli.report.result import Result
from ies_cli.report.words import percent

SYNTHETIC = "the weather is synthetic"


def cautions(result: Result) -> Iterator[Html]:
    data = result.data
    if result.run["solve"].get("status", data.attrs.get("status", "optimal")) != "optimal":
        gap = float(data.gap)
        room = f"may cost up to {percent(gap)} less" if isfinite(gap) else "may exist, and by how much is not known"
        yield caution("Not proven.", f"The search stopped early. A better plan {room}.")
    elif result.run["solve"].get("interrupted"):
        yield caution("Interrupted.", "The run was stopped by hand, and this is what it had found by then.")
    if any(SYNTHETIC in warning for warning in result.run["warnings"]):
        yield caution(
            "The weather is synthetic.",
            "It is drawn from monthly means, so its extremes are not the site’s. Do not rely on peak sizes.",
        )


def other_warnings(result: Result) -> list[str]:
    return [warning for warning in result.run["warnings"] if SYNTHETIC not in warning]
