"""The features of a file, in whichever format it is."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np

from ies_cli.case.loading.files import decode, detect_encoding, read_file
from ies_cli.case.map import Layer
from ies_cli.errors import InputError, did_you_mean
from ies_cli.readers.archives import is_archive, member_names, members, unpacked
from ies_cli.readers.maps.features import Features, as_cell, folded_name, with_the_extra
from ies_cli.readers.maps.gdal import (
    ADVICE,
    SHAPEFILE,
    SIDECARS,
    SQLITE,
    chosen,
    shapefile,
    sidecars,
    suffix_of,
    through_gdal,
)
from ies_cli.readers.tables.formats.files import MAX_BYTES, load_grids
from ies_cli.readers.tables.formats.grid import Grid
from ies_cli.readers.tables.numbers import split_number

MAX_FEATURES = 50_000
_TOTAL = re.compile(r"(?i)(grand )?(total[es]?|totaal|sum|summe|gesamt|somme|suma):?")


def read_features(folder: Path, spec: Layer, columns: Sequence[str]) -> Features:
    """`columns` are those that are needed, by which a table's header is told from its title."""
    content = read_file(folder, spec.file, MAX_BYTES, ADVICE)
    files = {spec.file: content}
    if content.startswith(SHAPEFILE):
        files |= sidecars(folder, spec.file, SIDECARS)
        found = shapefile(files, spec)
    elif is_archive(content) and (shapes := [name for name in member_names(content) if suffix_of(name) == ".shp"]):
        stem = chosen({name[:-4].rpartition("/")[2]: name[:-4] for name in shapes}, spec.layer, "shapefile")
        found = shapefile(members(content, [n for n in member_names(content) if n[:-4] == stem], MAX_BYTES), spec)
    elif suffix_of(spec.file) in (".shp", *SIDECARS):
        raise InputError("is not the main file of a shapefile; name the .shp, with the .shx and .dbf beside it")
    elif (content := unpacked(content, MAX_BYTES)).startswith(SQLITE):
        if content[68:70] != b"GP":
            raise InputError("is a database, but no GeoPackage; export the layer as GeoPackage or GeoJSON")
        # While a GIS has it open, the edits that were saved lie in a second file.
        edits = sidecars(folder, spec.file, [f"{Path(spec.file).suffix.lower()}-wal"])
        files |= edits
        parts = dict(zip(("map.gpkg", "map.gpkg-wal"), (content, *edits.values()), strict=False))
        found = through_gdal(parts, "map.gpkg", spec.layer, None)
    elif (opening := content[:200].translate(None, b"\x00\xef\xbb\xbf\xff\xfe").lstrip()).startswith(b"{") or suffix_of(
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
        cells, wanted = found.text(column), set(map(folded_name, allowed))
        if not (kept := [row for row, cell in enumerate(cells) if folded_name(cell) in wanted]):
            raise InputError(f"has no {allowed[0]} in {column}; {did_you_mean(allowed[0], sorted(set(cells) - {''}))}")
        found = found.only(kept)
    if not 0 < len(found.numbers) <= MAX_FEATURES:
        many = f"has {len(found.numbers):,} features, and the limit is {MAX_FEATURES:,}; {ADVICE}"
        raise InputError(many if found.numbers else "has no rows or features")
    hashes = {name: sha256(each).hexdigest() for name, each in files.items()}
    return replace(found, crs=spec.crs or found.crs, hashes=hashes)


def _with_code_page(found: Features, content: bytes, spec: Layer) -> Features:
    if spec.encoding or (guess := detect_encoding(content)).startswith("utf"):
        return found
    return replace(found, notes=(*found.notes, f"was read as {guess}; if names look wrong, give its encoding"))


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
    cells = [[as_cell(row.get(key)) for row in rows] for key in header]
    crs = _mapping(_mapping(data.get("crs")).get("properties")).get("name")
    return Features(header, cells, range(1, len(rows) + 1), shapes, str(crs or "OGC:CRS84"))


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _table(grids: list[Grid], columns: Sequence[str]) -> Features:
    """The header is the row that has most of the columns, in any sheet; or else the first of the fullest."""

    def fit(grid: Grid, row: int) -> tuple[int, int]:
        names = {folded_name(part) for cell in grid.rows[row] for part in (cell, re.split(r"[(\[]", cell)[0])}
        return len(names & set(map(folded_name, columns))), sum(
            not split_number(cell) for cell in grid.rows[row] if cell
        )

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
