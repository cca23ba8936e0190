"""The commands that work on a case without solving it: init, validate, schema and export."""

import os
from enum import StrEnum
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from ies_cli.cli import options as flags
from ies_cli.cli.terminal import print_json, say, warn
from ies_cli.errors import Fault, InputError

SCHEMA_FILE = "case.schema.json"


class ModelFormat(StrEnum):
    lp = "lp"
    mps = "mps"


def _create(path: Path, text: str, mode: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open(mode, encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        reason = "is already there, and is left as it is" if path.is_file() and mode == "x" else error.strerror
        raise InputError(Fault(f"{reason}; give another path", (), str(path))) from None


def init(
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="A file, or a folder for case.yaml.")
    ] = flags.DEFAULT_CASE,
) -> None:
    """Write a commented case that runs as it is."""
    from ies_cli.case.loading.reference import json_schema

    path = path if path.suffix in (".yaml", ".yml") else path / flags.DEFAULT_CASE
    _create(path, files("ies_cli.case").joinpath("starter.yaml").read_text(encoding="utf-8"), "x")
    if not (path.parent / SCHEMA_FILE).exists():
        _create(path.parent / SCHEMA_FILE, json_schema(), "x")
    say(f"Wrote {path}. Next: ies run {path}")


def validate(
    case: flags.CaseFile = flags.DEFAULT_CASE, settings: flags.Settings = None, json: flags.Json = False
) -> None:
    """Check a case and its files, and sum up each series."""
    from ies_cli.case.loading.source import check_case
    from ies_cli.cli import display
    from ies_cli.inputs.prepare import prepare
    from ies_cli.profiles.overview import series_overview
    from ies_cli.results.summary import as_json

    prepared = prepare(check_case(flags.source_of(case, settings)))
    warn(prepared.year.warnings)
    series = series_overview(prepared.year)
    if json:
        print_json(
            as_json({"time": prepared.describe_time(), "series": series.set_index("series").to_dict("index")}, indent=2)
        )
    else:
        display.show_case(prepared, series)


def schema(
    out: Annotated[Path | None, typer.Option("--out", "-o", metavar="FILE", help="Write it here instead.")] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Every key as a page to read.")] = False,
) -> None:
    """Print the JSON Schema with which editors complete keys."""
    from ies_cli.case.loading.reference import json_schema, key_reference

    text = key_reference() if markdown else json_schema()
    if out:
        _create(out, text, "w")
    elif markdown:
        print(text, end="")
    else:
        print_json(text)


def export(
    case: flags.CaseFile = flags.DEFAULT_CASE,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="FILE", help="Ends in .lp or .mps.  [default: results/NAME/model.lp]"),
    ] = None,
    file_format: Annotated[ModelFormat | None, typer.Option("--format", help="Where --out does not say.")] = None,
    settings: flags.Settings = None,
) -> None:
    """Write the model as an LP or MPS file."""
    from ies_cli.case.loading.source import check_case
    from ies_cli.inputs.prepare import prepare
    from ies_cli.results.files.folder import default_folder
    from ies_cli.studies.planner import Options, Planner

    prepared = prepare(check_case(flags.source_of(case, settings)))
    warn(prepared.year.warnings)
    if out is None or out.is_dir():
        out = (out or default_folder(prepared.checked.name)) / f"model.{file_format or 'lp'}"
    if out.suffix.lower()[1:] not in ([file_format] if file_format else list(ModelFormat)):
        raise InputError(Fault(f"{out} must end in .{file_format or 'lp or .mps'}", (), "--out"))
    replaces = os.path.lexists(out)
    warn(Planner(prepared, Options()).export(out) + [f"{out} was already there, and is replaced"] * replaces)
    say(f"Wrote {out}")
