"""The map, whose readers are loaded only for a case that has one."""

from pathlib import Path

from pydantic import ValidationError

from ies_cli.case.loading.imported import Imported
from ies_cli.case.map import Map


def write_out(imported: Imported, folder: Path) -> None:
    if "map" not in imported.data:
        return
    try:
        spec = Map.model_validate(imported.data["map"])
    except ValidationError:
        # It is reported with the rest of the schema.
        imported.is_whole = False
        return
    from ies_cli.readers.maps.section import MapReader

    MapReader(imported, folder).write_out(spec)
