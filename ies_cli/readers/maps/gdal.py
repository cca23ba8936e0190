"""GeoPackages and shapefiles, with the files that lie beside them."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from ies_cli.case.loading.files import is_valid_in, locate, read_file
from ies_cli.case.map import Layer
from ies_cli.errors import InputError, did_you_mean
from ies_cli.formatting import some_of
from ies_cli.readers.maps.features import Features, as_cell, folded_name, with_the_extra
from ies_cli.readers.tables.formats.files import MAX_BYTES

SHAPEFILE, SQLITE = b"\x00\x00\x27\x0a", b"SQLite format 3"
SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
ADVICE = "clip it to the area that you plan"


def suffix_of(name: str) -> str:
    return name[-4:].lower()


def chosen(choices: dict[str, str], wanted: str | None, noun: str) -> str:
    if wanted is None and len(choices) != 1:
        raise InputError(f"has {len(choices)} {noun}s ({some_of(list(choices), 12)}); name one with layer")
    for name, choice in choices.items():
        if wanted is None or folded_name(wanted).removesuffix(".shp") == folded_name(name):
            return choice
    raise InputError(f"has no {noun} {wanted}; {did_you_mean(str(wanted), choices)}")


def sidecars(folder: Path, written: str, suffixes: Sequence[str]) -> dict[str, bytes]:
    main = locate(folder, written)
    beside = [each for each in main.parent.iterdir() if each.stem.casefold() == main.stem.casefold()]
    return {
        written[: -len(main.suffix) or None] + each.suffix: read_file(main.parent, each.name, MAX_BYTES, ADVICE)
        for each in sorted(beside)
        if each.suffix.lower() in suffixes
    }


def shapefile(files: dict[str, bytes], spec: Layer) -> Features:
    parts = {f"map{suffix_of(name)}": each for name, each in files.items() if suffix_of(name) in (".shp", *SIDECARS)}
    if "map.shx" not in parts or not parts.get("map.shp", b"").startswith(SHAPEFILE):
        raise InputError("is a shapefile without its .shx, or is damaged; keep all of its files together")
    if len(parts["map.shp"]) < 2 * int.from_bytes(parts["map.shp"][24:28], "big"):
        raise InputError("is a shapefile that is shorter than its header says; copy or export it again")
    is_unmarked_utf8 = "map.cpg" not in parts and _is_utf8(parts.get("map.dbf", b""))
    return through_gdal(parts, "map.shp", None, spec.encoding or ("utf-8" if is_unmarked_utf8 else None))


def _is_utf8(dbf: bytes) -> bool:
    """By its records. Text in a code page is hardly ever valid UTF-8 as well."""
    records = dbf[int.from_bytes(dbf[8:10], "little") :]
    return not records.isascii() and is_valid_in(records, "utf-8")


def through_gdal(files: dict[str, bytes], main: str, layer: str | None, encoding: str | None) -> Features:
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
                Path(folder, main), layer=chosen(layers, layer, "layer"), encoding=encoding, force_2d=True
            )
        except (RuntimeError, ValueError, LookupError, OSError) as error:
            cause = str(error).replace(str(Path(folder, main)), "it")[:200]
            raise InputError(
                f"cannot be read ({cause}); export it again, or name its code page with encoding"
            ) from None
        shapes = shapely.from_wkb(shapes, on_invalid="ignore")
    cells = [list(map(as_cell, column.tolist())) for column in columns]
    # GeoPackage's stand-ins for a system that is not known.
    crs = None if re.search(r"undefined", meta["crs"] or "undefined", re.IGNORECASE) else meta["crs"]
    return Features(list(map(str, meta["fields"])), cells, range(1, len(shapes) + 1), shapes, crs)
