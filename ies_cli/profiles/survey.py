"""What `ies inspect` says of a file, be it a table or a year of weather."""

import re
from pathlib import Path
from typing import Any

from ies_cli.case.series.file import FileSeries
from ies_cli.case.site import Site
from ies_cli.errors import InputError
from ies_cli.readers.tables.reader import TableReader
from ies_cli.readers.tables.survey import survey_tables

# A table of loads may have the same time columns as PVGIS or NSRDB, but it gives no latitude.
_WEATHER = re.compile(
    r"LOCATION.*DATA PERIODS|Date \(MM/DD/YYYY\).*GHI|Latitude.*(time\(UTC\)|Year\W+Month\W+Day\W+Hour\W+Minute)"
    r"|utc_offset_seconds|NASA/POWER|Art des TRY",
    re.DOTALL,
)
_HEAD_BYTES = 30_000


def survey_file(spec: FileSeries, site: Site) -> dict[str, Any]:
    """A weather file counts as a table where a column is asked for."""
    reader = TableReader(Path())
    try:
        # Without its zero bytes, UTF-16 shows these words too.
        head = reader.content(spec.file)[:_HEAD_BYTES].replace(b"\0", b"").decode("latin-1")
        if spec.column or not _WEATHER.search(head):
            return {"file": spec.file, "kind": "table", "tables": survey_tables(reader, spec, site.timezone)}
    except InputError as error:
        raise InputError(f"{spec.file}: {str(error).removeprefix(spec.file + ': ')}") from None
    return {"file": spec.file, "kind": "weather", **_survey_weather(site.model_copy(update={"weather": spec.file}))}


def _survey_weather(site: Site) -> dict[str, Any]:
    from ies_cli.profiles.weather import load_weather

    weather = load_weather(site, Path())
    series = {
        ("temperature", "°C"): weather.temperature,
        ("global irradiance", "W/m²"): weather.ghi,
        ("direct irradiance", "W/m²"): weather.dni,
        ("diffuse irradiance", "W/m²"): weather.dhi,
        ("humidity", "share"): weather.humidity,
        ("wind speed", "m/s"): weather.wind_speed,
        ("pressure", "Pa"): weather.pressure,
    }
    columns = [
        {"name": name, "unit": unit, "least": float(values.min()), "mean": float(values.mean())}
        | {"peak": float(values.max()), "total_kwh_m2": float(values.sum() / 1000) if unit == "W/m²" else None}
        for (name, unit), values in series.items()
        if values is not None
    ]
    return {
        **vars(weather.place),
        "hours": len(weather.temperature),
        "columns": columns,
        "warnings": [*weather.notes, *weather.lacks.values()],
        "case_needs": {"site": site.model_dump(exclude_none=True)},
    }
