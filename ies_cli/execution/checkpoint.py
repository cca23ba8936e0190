"""The finished points of a study, one file each, so that the same command can go on where it stopped.

They are arrays and JSON, never pickles: a result folder may come from anyone.
"""

import hashlib
import io
import json
import shutil
import zlib
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any
from uuid import uuid4
from zipfile import BadZipFile

import numpy as np

from ies_cli.errors import Fault, InputError
from ies_cli.execution.tasks import code_digest
from ies_cli.symlinks import is_link, without_link

FOLDER = ".ies-points"
# Marks the place of an array in the JSON. No name in a case is empty.
ARRAY = ""


def digest_of(*parts: Any) -> str:
    digest = hashlib.sha256()

    def add(part: Any) -> None:
        if isinstance(part, np.ndarray):
            digest.update(f"{part.dtype}{part.shape}".encode())
            digest.update(repr(part.tolist()).encode() if part.dtype == object else part.tobytes())
        elif hasattr(part, "indptr"):
            add([part.shape, part.indptr, part.indices, part.data])
        elif is_dataclass(part):
            add([getattr(part, each.name) for each in fields(part)])
        elif isinstance(part, dict | list | tuple):
            digest.update(f"[{len(part)}".encode())
            for each in part.items() if isinstance(part, dict) else part:
                add(each)
        else:
            digest.update(f"{part!r},".encode())

    add(parts)
    return digest.hexdigest()[:32]


class Checkpoint:
    def __init__(self, result_folder: Path, study: str, inputs: Any) -> None:
        """Points made from other inputs, or by other code, lie in a folder of another name and are never read."""
        self.result_folder, self.study = result_folder, study
        self.folder = result_folder / FOLDER / f"{study}-{digest_of(code_digest(), inputs)}"

    @property
    def _is_linked(self) -> bool:
        return is_link(self.folder.parent) or is_link(self.folder)

    def count(self) -> int:
        return 0 if self._is_linked else len(list(self.folder.glob("*.npz")))

    def outdated(self) -> list[Path]:
        found = () if is_link(self.folder.parent) else self.folder.parent.glob(f"{self.study}-*")
        return [other for other in found if other != self.folder and not is_link(other)]

    def read(self, key: Any) -> Any:
        """None for a point that is missing or damaged."""
        try:
            with np.load(io.BytesIO(self._file(key).read_bytes()), allow_pickle=False) as stored:
                value = json.loads(
                    stored["json"].tobytes(), object_hook=lambda each: stored[each[ARRAY]] if ARRAY in each else each
                )
        except (OSError, ValueError, KeyError, EOFError, BadZipFile, zlib.error):
            return None
        return value

    def write(self, key: Any, value: Any) -> None:
        arrays: dict[str, Any] = {}

        def set_aside(part: Any) -> Any:
            if isinstance(part, np.generic):
                return part.item()
            arrays[name := f"array{len(arrays)}"] = part
            return {ARRAY: name}

        text = json.dumps(value, default=set_aside)
        unfinished = self.folder / f"{uuid4().hex}.part"
        try:
            without_link(self.folder.parent)
            without_link(self.folder).mkdir(parents=True, exist_ok=True)
            with unfinished.open("wb") as file:
                np.savez_compressed(file, json=np.frombuffer(text.encode(), np.uint8), **arrays)
            unfinished.replace(self._file(key))
        except FileNotFoundError:
            # Another run of the same study has just finished, and cleared the folder.
            pass
        except OSError as error:
            with suppress(OSError):
                unfinished.unlink()
            message = f"a finished point could not be stored in {self.result_folder}: {error.strerror or error}"
            raise InputError(Fault(message, (), "--out")) from None

    def clear(self) -> None:
        if self._is_linked:
            return
        for folder in (self.folder, *self.outdated()):
            shutil.rmtree(folder, ignore_errors=True)
        with suppress(OSError):
            self.folder.parent.rmdir()

    def _file(self, key: Any) -> Path:
        return self.folder / f"{digest_of(key)}.npz"
