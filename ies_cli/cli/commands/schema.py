"""`ies schema`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ies_cli.cli.commands.init import write_text
from ies_cli.cli.terminal import print_json


def schema(
    out: Annotated[Path | None, Option("--out", "-o", metavar="FILE", help="Write it here instead.")] = None,
    markdown: Annotated[bool, Option("--markdown", help="Every key as a page to read.")] = False,
) -> None:
    """Print the JSON Schema with which editors complete keys."""
    from ies_cli.case.loading.reference import json_schema, key_reference

    text = key_reference() if markdown else json_schema()
    if out:
        write_text(out, text, "w")
    elif markdown:
        print(text, end="")
    else:
        print_json(text)
