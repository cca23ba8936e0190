"""Where a command's results go."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import typer

from ies_cli.cli.terminal import say
from ies_cli.results.folder import Content, check_writable, default_folder, own_files, write_folder

INTERRUPTED = 130


def result_folder(out: Path | None, name: str, files: Iterable[str]) -> Path:
    folder = out or default_folder(name)
    check_writable(folder, files)
    return folder


@contextmanager
def shown_after(folder: Path, files: Mapping[str, Content], interrupted: bool = False) -> Iterator[None]:
    """Save before showing, so that a closed pipe loses nothing. An interrupted run never replaces an earlier one."""
    if interrupted and any((folder / name).exists() for name in own_files(folder).intersection(files)):
        folder = folder / "interrupted"
    write_folder(folder, files)
    yield
    sys.stdout.flush()
    say(f"\n{'Interrupted; the best so far is' if interrupted else 'Results are'} in {folder}")
    if interrupted:
        raise typer.Exit(INTERRUPTED)
