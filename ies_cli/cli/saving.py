"""Where a command's results go."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import typer

from ies_cli.cli.terminal import say, warn
from ies_cli.errors import Fault
from ies_cli.report.document import document
from ies_cli.report.gather import gather
from ies_cli.report.registry import has_page
from ies_cli.results.folder import Content, check_writable, default_folder, own_files, write_folder

INTERRUPTED = 130
REPORT = "report.html"


def result_folder(out: Path | None, name: str, files: Iterable[str], report: bool = True) -> Path:
    folder, names = out or default_folder(name), list(files)
    check_writable(folder, names + [REPORT] * (report and has_page(names)))
    return folder


def left_out(fault: Fault) -> None:
    warn([f"{fault}; the report leaves it out"])


@contextmanager
def shown_after(
    folder: Path, files: Mapping[str, Content], interrupted: bool = False, report: bool = True
) -> Iterator[None]:
    """Save before showing, so that a closed pipe loses nothing. An interrupted run never replaces an earlier one."""
    if interrupted and any((folder / name).exists() for name in own_files(folder).intersection(files)):
        folder = folder / "interrupted"
    made: dict[str, Content] = {REPORT: None} if has_page(files) else {}
    try:
        if made and report:
            made[REPORT] = document(gather(folder, files, left_out), files)
    finally:
        # Whatever stops the report, the solve is not lost.
        write_folder(folder, {**files, **made})
    yield
    sys.stdout.flush()
    hint = f"; open {REPORT}" if made.get(REPORT) else ""
    say(f"\n{'Interrupted; the best so far is' if interrupted else 'Results are'} in {folder}{hint}")
    if interrupted:
        raise typer.Exit(INTERRUPTED)
