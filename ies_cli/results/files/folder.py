"""A result folder. Its files are replaced all together or not at all, and only those that ies wrote."""

import os
import re
import shutil
import signal
import threading
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias
from uuid import uuid4

import pandas as pd
import xarray as xr

from ies_cli.errors import Fault, InputError
from ies_cli.results.files.netcdf import read_netcdf, write_netcdf
from ies_cli.results.summary import FORMAT, as_json
from ies_cli.symlinks import is_link, without_link

MANIFEST, LOCK, STAGING = ".ies-files", ".ies-lock", ".ies-staging-"
Content: TypeAlias = xr.Dataset | pd.DataFrame | dict[str, Any] | str | None


class HeldOpen(InputError):
    """A file cannot be replaced, as on Windows while Excel shows it."""

    def __init__(self, file: Path) -> None:
        super().__init__(f"{file} cannot be replaced; close the program that has it open")


def default_folder(name: str) -> Path:
    """Under a name that Windows allows too."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name)[:100].strip(". ") or "case"
    return Path("results") / re.sub(r"^(?i:con|prn|aux|nul|com\d|lpt\d)(?=\.|$)", r"\g<0>_", name)


def own_files(folder: Path) -> set[str]:
    """Plain names only, whatever the list says."""
    manifest = folder / MANIFEST
    with _as_fault(folder):
        names = manifest.read_text(encoding="utf-8", errors="replace").splitlines() if manifest.is_file() else []
    return {name for name in names if re.fullmatch(r"\w[\w.-]*", name)}


def check_writable(folder: Path, names: Collection[str]) -> None:
    _check_own(folder, names)
    for file in (folder / name for name in names):
        try:
            if file.is_file() and not is_link(file) and os.access(file, os.W_OK):
                file.open("r+b").close()
        except PermissionError:
            raise HeldOpen(file) from None


def _check_own(folder: Path, names: Iterable[str]) -> None:
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(Fault(f"{nearest} is not a folder that can be written to; choose another", (), "--out"))
    own = own_files(folder)
    paths = [folder / name for name in names]
    if foreign := [path.name for path in paths if path.is_dir() or (os.path.lexists(path) and path.name not in own)]:
        message = f"{folder} holds {', '.join(foreign)}, which ies did not write; move that, or choose another folder"
        raise InputError(Fault(message, (), "--out"))


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Another run that wants to write here waits. The system frees the lock of one that was killed."""
    from filelock import FileLock

    lock = FileLock(folder / LOCK)
    with _as_fault(folder):
        folder.mkdir(parents=True, exist_ok=True)
        # Taking the lock empties its file.
        without_link(folder / LOCK)
        lock.acquire()
    try:
        for abandoned in folder.glob(f"{STAGING}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        yield
    finally:
        lock.release()


def write_folder(folder: Path, files: Mapping[str, Content]) -> None:
    """In a locked folder. None stands for a file that this result lacks, so that an earlier one is taken away."""
    outdated = {name for name, content in files.items() if content is None} & own_files(folder)
    files = {name: content for name, content in files.items() if content is not None}
    _check_own(folder, files)
    with _as_fault(folder), staging_in(folder) as staging:
        for name, content in files.items():
            _write(staging / name, content)
        _write(staging / MANIFEST, "\n".join(sorted(own_files(folder).union(files) - outdated)) + "\n")
        with _uninterrupted():
            _swap_in(folder, staging, [MANIFEST, *files, *sorted(outdated)])


@contextmanager
def staging_in(folder: Path) -> Iterator[Path]:
    """tempfile's folders are private, and on Windows a file keeps that when it is moved out."""
    staging = folder / f"{STAGING}{uuid4().hex[:12]}"
    staging.mkdir()
    try:
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _swap_in(folder: Path, staging: Path, names: list[str]) -> None:
    """Each name gets its staged file, or goes if it has none. If one fails, those before it are put back."""
    earlier = staging / ".earlier"
    earlier.mkdir()
    for name in (name for name in names if os.path.lexists(folder / name)):
        try:
            os.link(folder / name, earlier / name, follow_symlinks=False)
        except (OSError, NotImplementedError):
            shutil.copy2(folder / name, earlier / name, follow_symlinks=False)

    def put(source: Path, name: str) -> None:
        if os.path.lexists(source / name):
            (source / name).replace(folder / name)
        else:
            (folder / name).unlink(missing_ok=True)

    for position, name in enumerate(names):
        try:
            put(staging, name)
        except OSError as error:
            for done in reversed(names[:position]):
                put(earlier, done)
            raise HeldOpen(folder / name) if isinstance(error, PermissionError) else error from None


@contextmanager
def _as_fault(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(Fault(f"the results could not be written to {folder}: {reason}", (), "--out")) from None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _write(path: Path, content: Content) -> None:
    if isinstance(content, xr.Dataset):
        write_netcdf(path, content)
    elif isinstance(content, pd.DataFrame):
        text = as_csv(content)
        # Excel reads UTF-8 only behind a byte-order mark; plain text is better off without one.
        path.write_text(text, encoding="ascii" if text.isascii() else "utf-8-sig", newline="")
    elif isinstance(content, dict):
        path.write_text(as_json(content, indent=2) + "\n", encoding="utf-8")
    elif content is not None:
        path.write_text(content, encoding="utf-8")


def _as_text(value: object) -> object:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value


def as_csv(table: pd.DataFrame) -> str:
    columns = {}
    for name, column in table.items():
        if column.dtype.kind == "f":
            column = column.round(6 if column.abs().max() > 100 or not len(column) else 10) + 0.0
        elif column.dtype.kind not in "iub":
            column = column.map({value: _as_text(value) for value in column.unique()})
        columns[_as_text(name)] = column
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n")


def open_result(path: Path, name: str = "results.nc") -> xr.Dataset:
    file = path / name if path.is_dir() else path
    try:
        result = read_netcdf(file)
    except FileNotFoundError:
        raise InputError(Fault("no such result", (), str(file))) from None
    except (OSError, ValueError, RuntimeError):
        raise InputError(Fault("is not a result of ies, or is damaged", (), str(file))) from None
    if "format" not in result.attrs or "case" not in result.attrs:
        raise InputError(Fault("is not a result of ies", (), str(file)))
    if result.attrs["format"] > FORMAT:
        message = f"has format {result.attrs['format']}, from a later ies; upgrade to read it"
        raise InputError(Fault(message, (), str(file)))
    return result


Saved: TypeAlias = xr.Dataset | str | os.PathLike[str]
"""A plan, or the result folder or NetCDF file that holds it."""


def open_plan(path: Saved) -> xr.Dataset:
    if isinstance(path, xr.Dataset):
        if "total_cost" not in path or "flow" not in path:
            raise InputError("this dataset is not one plan; give the result of `run`, or its path")
        return path
    plan = open_result(Path(path))
    if "flow" not in plan:
        raise InputError(Fault("holds a study, not one plan; give the result of `ies run`", (), str(path)))
    return plan
