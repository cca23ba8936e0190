"""`ies init`."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

from typer import Argument

from ies_cli.cli import options as flags
from ies_cli.cli.terminal import say
from ies_cli.errors import Fault, InputError

SCHEMA_FILE = "case.schema.json"


def write_text(path: Path, text: str, mode: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open(mode, encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        reason = "is already there, and is left as it is" if path.is_file() and mode == "x" else error.strerror
        raise InputError(Fault(f"{reason}; give another path", (), str(path))) from None


def init(
    path: Annotated[Path, Argument(metavar="PATH", help="A file, or a folder for case.yaml.")] = flags.DEFAULT_CASE,
) -> None:
    """Write a commented case that runs as it is."""
    from ies_cli.case.loading.reference import json_schema

    path = path if path.suffix in (".yaml", ".yml") else path / flags.DEFAULT_CASE
    write_text(path, files("ies_cli.case").joinpath("starter.yaml").read_text(encoding="utf-8"), "x")
    if not (path.parent / SCHEMA_FILE).exists():
        write_text(path.parent / SCHEMA_FILE, json_schema(), "x")
    say(f"Wrote {path}. Next: ies run {path}")
