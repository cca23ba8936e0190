"""What the report says of renewables."""

from collections.abc import Iterator, Mapping
from typing import Any

from ies_cli.report.words import percent


def assumptions(case: Mapping[str, Any], currency: str) -> Iterator[tuple[str, str]]:
    for name, part in sorted(case["technologies"].items()):
        if share := part.get("must_take"):
            yield f"Operation: {name}", f"{percent(share, 0)} of what is available must be taken"
