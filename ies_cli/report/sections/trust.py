"""What a reader must know before relying on a result."""

from collections.abc import Iterator, Mapping
from math import isfinite
from typing import Any

from ies_cli.report.blocks import Html, caution, section, table
from ies_cli.report.result import Result
from ies_cli.report.words import NOTHING, percent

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


def reliability(rates: Mapping[str, Mapping[str, Any]]) -> Html:
    rows = []
    for name, each in rates.items():
        interval = " to ".join(map(percent, each.get("interval", ()))) or NOTHING
        allowed = percent(each["allowed"]) if each["allowed"] < 1 else "any"
        rows.append([name, percent(each["violation_rate"]), interval, allowed])
    kept = table(["", "Days that fall short", "95% confidence", "Allowed"], rows)
    return section("Reliability", "The share of days on which a promise is not kept.", kept)
