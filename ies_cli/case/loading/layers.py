"""A case file and those that it extends, laid one over the other."""

import posixpath
from dataclasses import dataclass, field, replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from ies_cli.case.base import as_list
from ies_cli.case.loading.fields import keys_along
from ies_cli.case.loading.files import decode, detect_encoding, is_absolute, locate, read_file
from ies_cli.case.loading.yaml_reader import Document, read_yaml
from ies_cli.case.series.file import FileSeries
from ies_cli.case.series.forms import FORMS
from ies_cli.components.sizing.schema import Capacity, expand_capacity
from ies_cli.errors import Fault, InputError, KeyPath, did_you_mean

MAX_BYTES = 20_000_000
MAX_FILES = 100
PATH_KEYS = ("file", "weather", "urdb")
Place = tuple[str, int | None]


@dataclass
class Layers:
    data: dict[str, Any] = field(default_factory=dict)
    places: dict[KeyPath, Place] = field(default_factory=dict)
    hashes: dict[str, str] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    code_pages: dict[str, str] = field(default_factory=dict)
    """For each file that is not Unicode, the code page that was guessed."""
    seen: set[Path] = field(default_factory=set)

    def add(self, path: Path, name: str, above: dict[Path, str], origin: Fault) -> None:
        """`name` is the path from the case's folder, and `above` the files that led here."""
        real = path.resolve()
        if real in above:
            circle = " extends ".join([*list(above.values())[list(above).index(real) :], name])
            raise InputError(replace(origin, message=f"goes round in a circle: {circle}"))
        # A base that two files share is laid down once, so that the second does not undo the first.
        if real in self.seen:
            return
        self.seen.add(real)
        if len(self.seen) > MAX_FILES:
            raise InputError(replace(origin, message=f"a case may be made of at most {MAX_FILES} files"))
        document = self.read(path, name, origin)
        here = Fault("", ("extends",), str(path), document.lines.get(("extends",)))
        for written in as_list(document.data.pop("extends", [])):
            if not isinstance(written, str) or not written:
                raise InputError(replace(here, message="must be the path of a case file, or a list of paths"))
            about = replace(here, message=f"{written}: ")
            try:
                base = locate(path.parent, written)
            except (InputError, OSError, ValueError, RuntimeError) as error:
                raise InputError(replace(about, message=f"{about.message}{error}")) from None
            self.add(base, _from_case(name, written), above | {real: name}, about)
        if above:
            # A variant under the name of its base would write over the results of the base.
            document.data.pop("name", None)
        self.lay(document, str(path), _with_paths_from_case(document.data, name))

    def read(self, path: Path, name: str, origin: Fault) -> Document:
        try:
            content = read_file(path.parent, path.name, MAX_BYTES, "put long series in a table")
            text = decode(content)
        except InputError as error:
            raise InputError(replace(origin, message=f"{origin.message}{error}")) from None
        if not (encoding := detect_encoding(content)).startswith("utf"):
            self.code_pages[str(path)] = encoding
        self.hashes[name] = sha256(content).hexdigest()
        document = read_yaml(text, str(path))
        if not isinstance(document.data, dict):
            raise InputError(Fault("is not a case: expected keys such as buildings and tariffs", (), str(path), 1))
        return document

    def lay(self, document: Document, file: str, data: dict[str, Any]) -> None:
        replaced = set()

        def merged(old: Any, new: Any, path: KeyPath) -> Any:
            if not (isinstance(new, dict) and (old := _to_build_on(old, new, path)) is not None):
                replaced.add(path)
                return new
            result = dict(old)
            for key, value in new.items():
                here = (*path, key)
                if here not in document.nulls:
                    result[key] = merged(old[key], value, here) if key in old else value
                elif result.pop(key, None) is None:
                    message = f"is not inherited, so null removes nothing; {did_you_mean(key, old)}"
                    self.faults.append(Fault(message, here, file, document.lines.get(here)))
                else:
                    replaced.add(here)
            return result

        self.data = merged(self.data, data, ()) if self.data else data
        kept = (key for key in self.places if not any(key[: depth + 1] in replaced for depth in range(len(key))))
        self.places = {key: self.places[key] for key in kept}
        self.places |= {key: (file, line) for key, line in document.lines.items()}
        self.faults += document.faults


def read_layers(path: Path) -> Layers:
    layers = Layers()
    layers.add(path, path.name, {}, Fault("", (), str(path)))
    return layers


def _to_build_on(old: Any, new: dict[str, Any], path: KeyPath) -> dict[str, Any] | None:
    """The inherited keys that stay beside the new ones, or None where the new mapping stands alone."""
    classes = keys_along(path)[1]
    old = expand_capacity(old) if Capacity in classes else old
    if not isinstance(old, dict) or path == ("time", "days"):
        return None
    # The unit or the column of one file says nothing of another.
    if FileSeries in classes and ("file" in new or (new.keys() & FORMS.keys()) - old.keys()):
        return None
    return old


def _from_case(name: str, written: str) -> str:
    """A path that stands in the file `name`, as seen from the case's folder."""
    folder = posixpath.dirname(name.replace("\\", "/"))
    return written if is_absolute(written) else posixpath.join(folder, written)


def _with_paths_from_case(data: Any, name: str, key: str = "") -> Any:
    if isinstance(data, dict):
        # In a pathway a year stands between the dotted path and its value.
        return {own: _with_paths_from_case(each, name, key if own.isdigit() else own) for own, each in data.items()}
    if isinstance(data, list):
        return [_with_paths_from_case(item, name, key) for item in data]
    # In a scenario's `set` the key is a dotted path.
    is_path = isinstance(data, str) and data and key.rpartition(".")[2] in PATH_KEYS
    return _from_case(name, data) if is_path else data
