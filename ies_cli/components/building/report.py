"""What the report says of described buildings."""

from collections.abc import Iterator, Mapping
from typing import Any

from ies_cli.case.catalogue.archetypes import archetypes
from ies_cli.formatting import count
from ies_cli.report.words import number

MOST_LISTED = 12


def assumptions(case: Mapping[str, Any], currency: str) -> Iterator[tuple[str, str]]:
    described = {name: keys for name, keys in sorted(case.get("buildings", {}).items()) if keys.get("use")}
    for name, keys in list(described.items())[:MOST_LISTED]:
        kind = f"{keys['use']} use, on assumed defaults"
        if archetype := archetypes().get(keys.get("archetype", "")):
            kind = f"as {archetype.name} ({archetype.about}) of {keys['built']} in {keys['region']}"
        size = f"{keys['count']} × " * (keys["count"] > 1) + f"{number(keys['floor_area'])} m²"
        u_values = ", ".join(f"{element} {keys[element]['u_value']:.2g}" for element in ("wall", "roof", "window"))
        yield f"Building: {name}", f"{size}, simulated {kind}; U-values as described: {u_values} W/m²K"
    if (more := len(described) - MOST_LISTED) > 0:
        yield "Buildings", f"and {count(more, 'more building')} simulated likewise"
