"""What the report says of temperature levels."""

from collections.abc import Iterator, Mapping
from typing import Any


def assumptions(case: Mapping[str, Any], currency: str) -> Iterator[tuple[str, str]]:
    for name, rules in sorted(case["carriers"].items()):
        terms = [f"{rules['temperature']:g} °C"] if "temperature" in rules else []
        terms += [f"may also serve {', '.join(rules['serves'])}"] if "serves" in rules else []
        if terms:
            yield f"Carrier: {name}", "; ".join(terms)
