"""A result folder. Its files are replaced all together or not at all, and only those that ies wrote."""

import os
import re
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

import pandas as pd
import xarray as xr

from ies_cli.errors import Fault, InputError
from ies_cli.results.summary import FORMAT

MANIFEST, LOCK, STAGING = ".ies-files", ".ies-lock", ".ies-staging-"
Content: TypeAlias = xr.Dataset | pd.DataFrame | str | None


def default_folder(name: str) -> Path:
    return Path("results") / (re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name).strip(". ")[:100] or "case")


def own_files(folder: Path) -> set[str]:
    manifest = folder / MANIFEST
    return set(manifest.read_text(encoding="utf-8").splitlines()) if manifest.is_file() else set()


def check_writable(folder: Path, names: Iterable[str]) -> None:
    """Called before a solve too, so that no work is lost to a folder that cannot take it."""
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
    check_writable(folder, files)
    with _as_fault(folder), tempfile.TemporaryDirectory(prefix=STAGING, dir=folder) as staging:
        for name, content in files.items():
            _write(Path(staging, name), content)
        _write(Path(staging, MANIFEST), "\n".join(sorted(own_files(folder).union(files) - outdated)) + "\n")
        with _uninterrupted():
            for name in outdated:
                (folder / name).unlink(missing_ok=True)
            for name in (MANIFEST, *files):
                Path(staging, name).replace(folder / name)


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
        large = [name for name, array in content.data_vars.items() if array.size > 2000 and array.dtype.kind == "f"]
        content.to_netcdf(path, engine="netcdf4", encoding={name: {"zlib": True, "complevel": 1} for name in large})
    elif isinstance(content, pd.DataFrame):
        text = as_csv(content)
        # Excel reads UTF-8 only behind a byte-order mark; plain text is better off without one.
        path.write_text(text, encoding="ascii" if text.isascii() else "utf-8-sig", newline="")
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
        result = xr.load_dataset(file, engine="netcdf4", decode_timedelta=False)
    except FileNotFoundError:
        raise InputError(Fault("no such result", (), str(file))) from None
    except (OSError, ValueError):
        raise InputError(Fault("is not a result of ies, or is damaged", (), str(file))) from None
    if "format" not in result.attrs or "case" not in result.attrs:
        raise InputError(Fault("is not a result of ies", (), str(file)))
    if result.attrs["format"] > FORMAT:
        raise InputError(
            Fault(f"has format {result.attrs['format']}, from a later ies; upgrade to read it", (), str(file))
        )
    return result


def open_plan(path: Path) -> xr.Dataset:
    plan = open_result(path)
    if "flow" not in plan:
        raise InputError(Fault("holds a study, not one plan; give the result of `ies run`", (), str(path)))
    return plan
