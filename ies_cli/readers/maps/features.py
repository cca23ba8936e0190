"""A layer of a map, or a table, as columns of text with a shape for each row."""

import json
import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ies_cli.case.loading.files import decode, detect_encoding, locate, read_file
from ies_cli.case.map import Layer
from ies_cli.case.series.file import DecimalMark
from ies_cli.errors import InputError, did_you_mean
from ies_cli.formatting import some_of
from ies_cli.readers.archives import is_archive, member_names, members, unpacked
from ies_cli.readers.tables.formats.files import MAX_BYTES, load_grids
from ies_cli.readers.tables.formats.grid import Grid
from ies_cli.readers.tables.numbers import decimal_mark, is_missing, parse_numbers, shown_mark, split_number

MAX_FEATURES = 50_000
NEEDS_THE_EXTRA = 'needs pyogrio, shapely and pyproj; install ies with its extra: pip install ".[maps]"'
_SHAPEFILE, _SQLITE = b"\x00\x00\x27\x0a", b"SQLite format 3"
_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_TOTAL = re.compile(r"(?i)(grand )?(total[es]?|totaal|sum|summe|gesamt|somme|suma):?")
_ADVICE = "clip it to the area that you plan"


@dataclass(frozen=True)
class Features:
    header: list[str]
    cells: list[list[str]]
    """By column, then by row."""
    numbers: Sequence[int]
    """Where the user finds each row: its line, or its place in the layer."""
    shapes: np.ndarray | None = None
    """shapely's, with None where a feature has none. A table has no shapes."""
    crs: str | None = None
    delimiter: str | None = None
    notes: tuple[str, ...] = ()
    hashes: dict[str, str] = field(default_factory=dict)

    def place(self, row: int) -> str:
        return f"{'line' if self.shapes is None else 'feature'} {self.numbers[row]}"

    def find(self, wanted: str) -> int | None:
        """By the exact header, then in any case and spacing, then without what it has in brackets."""
        for reading in (str, _folded, lambda name: _folded(re.split(r"[(\[]", name)[0])):
            sought = wanted if reading is str else _folded(wanted)
            found = [position for position, name in enumerate(self.header) if reading(name) == sought]
            if len(found) > 1:
                raise InputError(f"has {len(found)} columns named {wanted}; rename one")
            if found:
                return found[0]
        return None

    def position(self, wanted: str) -> int:
        if (position := self.find(wanted)) is None:
            raise InputError(f"has no column {wanted}; {did_you_mean(wanted, filter(None, self.header))}")
        return position

    def text(self, wanted: str) -> list[str]:
        return self.cells[self.position(wanted)]

    def figures(self, wanted: str, decimal: DecimalMark | None) -> np.ndarray:
        """NaN where a cell is empty."""
        cells = self.text(wanted)

        def others() -> DecimalMark | None:
            return shown_mark(cell for column in self.cells for cell in column) if self.delimiter else None

        for row, cell in enumerate(cells):
            if not (is_missing(cell) or split_number(cell)):
                raise InputError(f"{self.place(row)}: '{cell[:40]}' in {wanted} is not a number")
        try:
            # A workbook or a layer holds numbers with a point, but may also hold text such as 100.000.
            is_text = decimal and all(re.fullmatch(r"[^.]*|\d{1,3}(\.\d{3})+", cell) for cell in cells)
            is_stored = self.delimiter is None and "," not in "".join(cells) and not is_text
            mark = "." if is_stored else decimal or decimal_mark(cells, self.delimiter, others)
            return parse_numbers(cells, np.array(self.numbers), mark)
        except InputError as error:
            raise InputError(f"{wanted}: {str(error).removesuffix(', or empty it and add fill')}") from None

    def only(self, kept: Sequence[int]) -> "Features":
        cells, numbers = [[column[row] for row in kept] for column in self.cells], [self.numbers[row] for row in kept]
        shapes = None if self.shapes is None else self.shapes[list(kept)]
        return replace(self, cells=cells, numbers=numbers, shapes=shapes)


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def read_features(folder: Path, spec: Layer, columns: Sequence[str]) -> Features:
    """`columns` are those that are needed, by which a table's header is told from its title."""
    content = read_file(folder, spec.file, MAX_BYTES, _ADVICE)
    files = {spec.file: content}
    if content.startswith(_SHAPEFILE):
        files |= _sidecars(folder, spec.file)
        found = _shapefile(files, spec)
    elif is_archive(content) and (shapes := [name for name in member_names(content) if _suffix(name) == ".shp"]):
        stem = _chosen({name[:-4].rpartition("/")[2]: name[:-4] for name in shapes}, spec.layer, "shapefile")
        found = _shapefile(members(content, [n for n in member_names(content) if n[:-4] == stem], MAX_BYTES), spec)
    elif _suffix(spec.file) in (".shp", *_SIDECARS):
        raise InputError("is not the main file of a shapefile; name the .shp, with the .shx and .dbf beside it")
    elif (content := unpacked(content, MAX_BYTES)).startswith(_SQLITE):
        if content[68:70] != b"GP":
            raise InputError("is a database, but no GeoPackage; export the layer as GeoPackage or GeoJSON")
        found = _through_gdal({"map.gpkg": content}, "map.gpkg", spec.layer, None)
    elif (opening := content[:200].translate(None, b"\x00\xef\xbb\xbf\xff\xfe").lstrip()).startswith(b"{") or _suffix(
        spec.file
    ) == "json":
        found = _with_code_page(_geojson(decode(content, spec.encoding)), content, spec)
    elif opening.startswith(b"<"):
        raise InputError("is XML, such as KML, GML or OSM; export the layer as GeoPackage or GeoJSON")
    else:
        grids = load_grids(content, spec.layer, spec.encoding, getattr(spec, "decimal", None))
        found = _table(list(grids.values()), [*columns, *(spec.rows or ())])
        found = found if found.delimiter is None else _with_code_page(found, content, spec)
    for column, allowed in (spec.rows or {}).items():
        cells, wanted = found.text(column), set(map(_folded, allowed))
        if not (kept := [row for row, cell in enumerate(cells) if _folded(cell) in wanted]):
            raise InputError(f"has no {allowed[0]} in {column}; {did_you_mean(allowed[0], sorted(set(cells) - {''}))}")
        found = found.only(kept)
    if not 0 < len(found.numbers) <= MAX_FEATURES:
        many = f"has {len(found.numbers):,} features, and the limit is {MAX_FEATURES:,}; {_ADVICE}"
        raise InputError(many if found.numbers else "has no rows or features")
    hashes = {name: sha256(each).hexdigest() for name, each in files.items()}
    return replace(found, crs=spec.crs or found.crs, hashes=hashes)


def _with_code_page(found: Features, content: bytes, spec: Layer) -> Features:
    if spec.encoding or (guess := detect_encoding(content)).startswith("utf"):
        return found
    return replace(found, notes=(*found.notes, f"was read as {guess}; if names look wrong, give its encoding"))


def _suffix(name: str) -> str:
    return name[-4:].lower()


def _chosen(choices: dict[str, str], wanted: str | None, noun: str) -> str:
    if wanted is None and len(choices) != 1:
        raise InputError(f"has {len(choices)} {noun}s ({some_of(list(choices), 12)}); name one with layer")
    for name, choice in choices.items():
        if wanted is None or _folded(wanted).removesuffix(".shp") == _folded(name):
            return choice
    raise InputError(f"has no {noun} {wanted}; {did_you_mean(str(wanted), choices)}")


def _sidecars(folder: Path, written: str) -> dict[str, bytes]:
    main = locate(folder, written)
    beside = [each for each in main.parent.iterdir() if each.stem.casefold() == main.stem.casefold()]
    return {
        written[: -len(main.suffix) or None] + each.suffix: read_file(main.parent, each.name, MAX_BYTES, _ADVICE)
        for each in sorted(beside)
        if each.suffix.lower() in _SIDECARS
    }


def _shapefile(files: dict[str, bytes], spec: Layer) -> Features:
    parts = {f"map{_suffix(name)}": each for name, each in files.items() if _suffix(name) in (".shp", *_SIDECARS)}
    if "map.shx" not in parts or not parts.get("map.shp", b"").startswith(_SHAPEFILE):
        raise InputError("is a shapefile without its .shx, or is damaged; keep all of its files together")
    return _through_gdal(parts, "map.shp", None, spec.encoding)


@contextmanager
def with_the_extra() -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise InputError(NEEDS_THE_EXTRA) from None


def _through_gdal(files: dict[str, bytes], main: str, layer: str | None, encoding: str | None) -> Features:
    """From copies under plain names, so that GDAL opens nothing but these."""
    with with_the_extra():
        import pyogrio
        import pyogrio.raw
        import shapely
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        try:
            layers = {str(name): str(name) for name, kind in pyogrio.list_layers(Path(folder, main)) if kind}
            meta, _, shapes, columns = pyogrio.raw.read(
                Path(folder, main), layer=_chosen(layers, layer, "layer"), encoding=encoding, force_2d=True
            )
        except (RuntimeError, ValueError, LookupError, OSError) as error:
            cause = str(error).replace(str(Path(folder, main)), "it")[:200]
            raise InputError(
                f"cannot be read ({cause}); export it again, or name its code page with encoding"
            ) from None
        shapes = shapely.from_wkb(shapes, on_invalid="ignore")
    cells = [list(map(_cell, column.tolist())) for column in columns]
    # GeoPackage's stand-ins for a system that is not known.
    crs = None if re.search(r"undefined", meta["crs"] or "undefined", re.IGNORECASE) else meta["crs"]
    return Features(list(map(str, meta["fields"])), cells, range(1, len(shapes) + 1), shapes, crs)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.15g}"
    return "" if value is None else str(value).strip()


def _geojson(text: str) -> Features:
    """Read here, since GDAL would follow an address that stands for the coordinate system."""
    with with_the_extra():
        import shapely
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not valid JSON: {error}") from None
    data = _mapping(data)
    entries = [data] if data.get("type") == "Feature" else data.get("features")
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise InputError("is JSON, but no GeoJSON with features; export the layer as GeoJSON")
    shapes = np.full(len(entries), None, object)
    for row, entry in enumerate(entries):
        try:
            shapes[row] = entry.get("geometry") and shapely.force_2d(shapely.geometry.shape(entry["geometry"]))
        except Exception:  # shapely fails on a wrong geometry in many ways.
            raise InputError(f"feature {row + 1} has a geometry that is not GeoJSON's") from None
    rows = [_mapping(entry.get("properties")) for entry in entries]
    rows = [{"id": entry["id"]} | row if "id" in entry else row for entry, row in zip(entries, rows, strict=True)]
    header = list(dict.fromkeys(key for row in rows for key in row))
    cells = [[_cell(row.get(key)) for row in rows] for key in header]
    crs = _mapping(_mapping(data.get("crs")).get("properties")).get("name")
    return Features(header, cells, range(1, len(rows) + 1), shapes, str(crs or "OGC:CRS84"))


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _table(grids: list[Grid], columns: Sequence[str]) -> Features:
    """The header is the row that has most of the columns, in any sheet; or else the first of the fullest."""

    def fit(grid: Grid, row: int) -> tuple[int, int]:
        names = {_folded(part) for cell in grid.rows[row] for part in (cell, re.split(r"[(\[]", cell)[0])}
        return len(names & set(map(_folded, columns))), sum(not split_number(cell) for cell in grid.rows[row] if cell)

    tops = [(grid, row) for grid in grids for row in range(min(len(grid.rows), 30))]
    if not tops:
        raise InputError("has no rows or features")
    grid, top = max(tops, key=lambda each: fit(*each))
    header = [cell.strip() for cell in grid.rows[top]]
    body = [row for row in range(top + 1, len(grid.rows)) if _is_data(grid.rows[row], grid.rows[top])]
    notes = []
    if body and any(_TOTAL.fullmatch(cell.strip()) for cell in grid.rows[body[-1]]):
        notes.append(f"ends with a total in line {grid.lines[body.pop()]}, which is left out")
    for row in body:
        if any(map(str.strip, grid.rows[row][len(header) :])):
            raise InputError(
                f"line {grid.lines[row]} has more cells than the header; put text with a separator in quotes"
            )
    cells = [[(*grid.rows[row], *[""] * len(header))[at].strip() for row in body] for at in range(len(header))]
    return Features(header, cells, [grid.lines[row] for row in body], delimiter=grid.delimiter, notes=tuple(notes))


def _is_data(row: Sequence[str], header: Sequence[str]) -> bool:
    """Not blank, no comment, and not the header once more."""
    filled = [cell for cell in row if cell.strip()]
    return bool(filled) and list(row) != list(header) and not (filled[0].startswith("#") and len(filled) == 1)
