"""What every study runs on: its options, workers, checkpoint, progress and Ctrl-C."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from time import monotonic
from typing import Any

import xarray as xr

from ies_cli.case.loading.source import CheckedCase
from ies_cli.errors import Fault, IesError, InfeasibleError, InputError, UnboundedError
from ies_cli.execution.checkpoint import Checkpoint, digest_of
from ies_cli.execution.executor import Executor
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.extension import Extend
from ies_cli.names import is_case_file
from ies_cli.options import OF_ONE_SOLVE, Options
from ies_cli.profiles.year import Year
from ies_cli.results.files.folder import Saved, check_writable, open_plan
from ies_cli.results.pathway.packing import is_pathway
from ies_cli.results.summary import run_record, with_record
from ies_cli.solve.worker import WorkerSolver
from ies_cli.studies.result import Progress


@dataclass
class Runner:
    options: Options = field(default_factory=Options)
    progress: Progress = field(default_factory=Progress)
    folder_for: Callable[[str], Path] | None = None
    """From the name of the case. Without it, nothing is stored."""
    also_written: Sequence[str] = ()
    extend: Extend | None = None
    """A function of the user's that adds to the model."""

    def __post_init__(self) -> None:
        self.executor, self.began, self.interrupted = Executor(jobs=1), monotonic(), False
        self.folder: Path | None = None
        self.warned: set[str] = set()

    def __enter__(self) -> "Runner":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: object) -> None:
        self.executor.close()
        if isinstance(error, IesError | KeyboardInterrupt) and not isinstance(error, InfeasibleError | UnboundedError):
            self.say_what_is_kept()

    def claim(self, name: str, files: Iterable[str]) -> None:
        """Before any solve, so that no work goes into a folder that cannot take it."""
        if self.folder_for:
            self.folder = self.folder_for(name)
            check_writable(self.folder, [*files, *self.also_written])

    def start(self, checked: CheckedCase, year: Year, files: Iterable[str], study: str = "") -> None:
        """A study that gives its name gets workers, and goes on from the points that an earlier run has stored."""
        if study not in ("", "sweep", "pareto"):
            refuse_pathway(checked, f"`ies {study}`")
        self.warn(year.warnings)
        self.claim(checked.name, files)
        if not study:
            return
        note, checkpoint = self.progress.note, None
        if folder := self.folder:
            # The case as it is meant and the files that it reads: a new comment or another folder changes nothing.
            read = sorted(digest for name, digest in year.hashes.items() if not is_case_file(name))
            asked = [getattr(self.options, name) for name in OF_ONE_SOLVE]
            checkpoint = Checkpoint(folder, study, (checked.case.model_dump_json(warnings=False), read, asked))
            if stored := checkpoint.count():
                note(f"Resuming: {stored:,} finished {'step is' if stored == 1 else 'steps are'} stored in {folder}")
            elif checkpoint.outdated():
                why = "came from other inputs, flags or another version of ies"
                note(f"Starting afresh: the points stored in {folder} {why}")
        self.executor = Executor(self.options.jobs, self.options.scheduler, checkpoint, note)

    def warn(self, warnings: Iterable[object]) -> None:
        for text in map(str, warnings):
            if text not in self.warned:
                self.warned.add(text)
                self.progress.note(f"warning: {text}")

    def open_design(self, saved: Saved, of_a_pathway: bool = False) -> xr.Dataset:
        design = open_plan(saved)
        if is_pathway(design) and not of_a_pathway:
            raise InputError(
                Fault(
                    "is the result of a pathway, with a design for each period; only `ies verify` takes that",
                    (),
                    str(saved) if isinstance(saved, str | PathLike) else "the design",
                )
            )
        if (function := run_record(design)["solve"].get("extended_by")) and not self.extend:
            self.warn(
                [f"the design was made with the Python function {function}, whose rules and costs are left out here"]
            )
        return design

    def say_what_is_kept(self) -> None:
        if self.executor.checkpoint and self.executor.checkpoint.count():
            self.progress.note("The finished points are stored, and the same command goes on from them")

    def new_solver(self) -> WorkerSolver:
        """Each of its solves is a warm start for the next, runs on its thread's worker, and is stored."""
        return WorkerSolver(self.executor, self.options.method, self.options.solver)

    @contextmanager
    def interruptible(self, has_result: Callable[[], object] = lambda: True) -> Iterator[None]:
        """Ctrl-C ends the work within, and the study goes on to report what it has, if that is anything."""
        try:
            yield
        except KeyboardInterrupt:
            if not has_result():
                raise
            self.interrupted = True

    def described(self, result: xr.Dataset, prepared: Prepared, gap: float | None, **more: Any) -> xr.Dataset:
        """The result with the record of its case and of how it was solved."""
        solve = {"solver": self.options.solver, **({} if gap is None else {"gap_asked": gap})}
        solve |= {"seconds": round(monotonic() - self.began, 2), **more, "interrupted": self.interrupted}
        if self.extend:
            solve["extended_by"] = getattr(self.extend, "__name__", "a function")
        return with_record(result, prepared, solve)


def refuse_pathway(checked: CheckedCase, what: str) -> None:
    if checked.case.pathway and checked.source.factors is None:
        message = (
            f"{what} does not work with a pathway, as `ies run`, `verify`, `sweep` and `pareto` do; "
            "add --set pathway=null for the case without its years"
        )
        raise InputError(*checked.source.place([Fault(message, ("pathway",))]))


def content_of(data: xr.Dataset) -> str:
    """A key for a stored point. Attributes are left out, as they hold the time that a run took."""
    arrays = data.variables
    return digest_of({name: (arrays[name].dims, arrays[name].values) for name in sorted(map(str, arrays))})
