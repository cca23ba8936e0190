"""Where a command's results go, and a study's points on the way there."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import typer

from ies_cli.case.loading.source import CheckedCase
from ies_cli.cli.terminal import Progress, say, warn
from ies_cli.errors import Fault, IesError, InfeasibleError, InputError, UnboundedError, reason_for
from ies_cli.execution.checkpoint import Checkpoint
from ies_cli.execution.executor import Executor
from ies_cli.links import without_link
from ies_cli.profiles.year import Year
from ies_cli.report.document import document
from ies_cli.report.gather import gather
from ies_cli.report.registry import has_page
from ies_cli.results.files.folder import (
    Content,
    HeldOpen,
    check_writable,
    default_folder,
    locked,
    own_files,
    write_folder,
)
from ies_cli.studies.planner import Options
from ies_cli.studies.resuming import fingerprint

INTERRUPTED = 130
REPORT = "report.html"


def result_folder(out: Path | None, name: str, files: Iterable[str], report: bool = True) -> Path:
    folder, names = out or default_folder(name), list(files)
    check_writable(folder, names + [REPORT] * (report and has_page(names)))
    return folder


def left_out(fault: Fault) -> None:
    warn([f"{fault}; the report leaves it out"])


@contextmanager
def study(
    folder: Path, name: str, checked: CheckedCase, year: Year, options: Options, jobs: int | None, scheduler: str | None
) -> Iterator[tuple[Options, Progress]]:
    """Options whose executor keeps each finished point in the folder, until `shown_after` has saved the whole."""
    checkpoint = Checkpoint(folder, name, fingerprint(checked, year, options))
    if stored := checkpoint.count():
        say(f"Resuming: {stored:,} finished {'step is' if stored == 1 else 'steps are'} stored in {folder}")
    elif checkpoint.outdated():
        say(f"Starting afresh: the points stored in {folder} came from other inputs, flags or another version of ies")
    try:
        with Executor(jobs, scheduler, checkpoint, say) as executor, Progress() as progress:
            yield replace(options, progress=progress.search, executor=executor), progress
    except (InfeasibleError, UnboundedError):
        raise
    except (IesError, KeyboardInterrupt):
        _say_what_is_kept(checkpoint)
        raise


def _say_what_is_kept(checkpoint: Checkpoint | None) -> None:
    if checkpoint and checkpoint.count():
        say("The finished points are stored, and the same command goes on from them")


@contextmanager
def shown_after(
    folder: Path,
    files: Mapping[str, Content],
    interrupted: bool = False,
    report: bool = True,
    executor: Executor | None = None,
) -> Iterator[None]:
    """Save before showing, so that a closed pipe loses nothing. An interrupted run never replaces an earlier one."""
    checkpoint = executor.checkpoint if executor else None
    if interrupted and any((folder / name).exists() for name in own_files(folder).intersection(files)):
        folder = without_link(folder / "interrupted")
    try:
        has_report = _save(folder, files, report)
    except HeldOpen as error:
        _save(aside := without_link(folder / "unsaved"), files, report)
        raise InputError(f"{error}. The earlier results are as they were, and the new ones are in {aside}") from None
    except IesError:
        _say_what_is_kept(checkpoint)
        raise
    if checkpoint and not interrupted:
        checkpoint.clear()
    yield
    sys.stdout.flush()
    hint = f"; open {REPORT}" if has_report else ""
    say(f"\n{'Interrupted; the best so far is' if interrupted else 'Results are'} in {folder}{hint}")
    if interrupted:
        _say_what_is_kept(checkpoint)
        raise typer.Exit(INTERRUPTED)


def _save(folder: Path, files: Mapping[str, Content], report: bool) -> bool:
    """Says whether there is a report. Whatever stops that, the solve is not lost."""
    made: dict[str, Content] = {REPORT: None} if has_page(files) else {}
    with locked(folder):
        try:
            if made and report:
                made[REPORT] = document(gather(folder, files, left_out), files)
        except Exception as error:
            warn([f"there is no report: {reason_for(error)}"])
        finally:
            write_folder(folder, {**files, **made})
    return bool(made.get(REPORT))
