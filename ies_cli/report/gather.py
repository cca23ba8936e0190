"""The results that a folder will hold once a command's files are in it."""

from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd
import xarray as xr

from ies_cli.errors import Fault, InputError
from ies_cli.report.registry import PAGES, Page
from ies_cli.report.result import Result
from ies_cli.results.files.folder import Content, open_result


def gather(folder: Path, new: Mapping[str, Content], warn: Callable[[list[str]], None]) -> dict[Page, Result]:
    def content(name: str) -> Content:
        if name in new or not (folder / name).is_file():
            return new.get(name)
        try:
            return _read(folder / name)
        except InputError as error:
            warn([f"{error.faults[0]}; the report leaves it out"])
            return None

    results, files = {}, {file: content(file) for file in dict.fromkeys(page.file for page in PAGES)}
    for page in PAGES:
        if isinstance(data := files[page.file], xr.Dataset) and page.takes(data):
            tables = {name: table for name in page.tables if isinstance(table := content(name), pd.DataFrame)}
            results[page] = Result(data, tables)
    return results


def _read(file: Path) -> Content:
    if file.suffix == ".nc":
        return open_result(file)
    try:
        return pd.read_csv(file, encoding="utf-8-sig", keep_default_na=False, na_values=[""])
    except (OSError, ValueError):
        raise InputError(Fault("is damaged", (), str(file))) from None
