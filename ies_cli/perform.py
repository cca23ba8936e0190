"""A study from its start to its result folder. The command line and the Python API both come through here."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ies_cli.errors import InputError, reason_for
from ies_cli.report.document import document
from ies_cli.report.gather import gather
from ies_cli.results.files.folder import Content, HeldOpen, locked, own_files, write_folder
from ies_cli.results.summary import run_record
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner
from ies_cli.symlinks import without_link

REPORT = "report.html"


def perform(
    study: Callable[..., StudyResult], arguments: Sequence[Any], runner: Runner, report: bool | None
) -> tuple[StudyResult, Path | None, bool]:
    """Gives also where the result went, and whether with a report. `report` is None for a study that has no page.

    An interrupted study never replaces an earlier result.
    """
    runner.also_written = [REPORT] * bool(report)
    with runner:
        result = study(runner, *arguments)
        runner.executor.close()  # The workers are not kept while the report is made.
        runner.warn(run_record(result.dataset)["warnings"] if "run" in result.dataset.attrs else ())
        runner.warn(result.warnings)
        if (folder := runner.folder) is None:
            return result, None, False
        earlier = own_files(folder).intersection(result.files)
        if runner.interrupted and any((folder / name).exists() for name in earlier):
            folder = without_link(folder / "interrupted")
        try:
            has_report = _save(folder, result.files, report, runner)
        except HeldOpen as error:
            _save(aside := without_link(folder / "unsaved"), result.files, report, runner)
            message = f"{error}. The earlier results are as they were, and the new ones are in {aside}"
            raise InputError(message) from None
    if runner.executor.checkpoint and not runner.interrupted:
        runner.executor.checkpoint.clear()
    return result, folder, has_report


def _save(folder: Path, files: Mapping[str, Content], report: bool | None, runner: Runner) -> bool:
    """Says whether there is a report. Whatever stops that, the solve is not lost."""
    made: dict[str, Content] = {} if report is None else {REPORT: None}
    with locked(folder):
        try:
            if report:
                made[REPORT] = document(gather(folder, files, runner.warn), files)
        except Exception as error:
            runner.warn([f"there is no report: {reason_for(error)}"])
        finally:
            write_folder(folder, {**files, **made})
    return bool(made.get(REPORT))
