"""What every format of weather is reduced to."""

from dataclasses import dataclass

import pandas as pd

from ies_cli.errors import InputError
from ies_cli.readers.weather.sheet import Sheet

HIGHEST_STATION = 9000


@dataclass(frozen=True, eq=False)
class Records:
    table: pd.DataFrame
    """pvlib's columns, indexed by the start of the interval for which each row stands.

    `bhi` is the direct irradiance on the ground.
    """
    first_row: int
    """The row of the sheet at which the table begins."""
    latitude: float
    longitude: float
    elevation: float
    stamp_offset: float
    """Hours by which the stamps are ahead of UTC."""
    local_offset: float | None
    """The same for the site's standard time, where the file says."""
    sunlight_at: float | None = None
    """Hours after its stamp at which a row's irradiance was seen. None where it is the mean of the interval."""
    pascals_per_unit: float = 1
    rows_per_hour: int = 1
    wind_height: float = 10
    notes: tuple[str, ...] = ()


def table_of(sheet: Sheet, names: list[str], first: int, end: int) -> pd.DataFrame:
    """The cells of these rows, as text. A short row has gaps."""
    if end <= first:
        raise InputError(f"{sheet.at(first - 1)}: no rows of weather follow the header; download the file again")
    if (row := next((row for row in range(first, end) if len(sheet.rows[row]) > len(names)), None)) is not None:
        raise InputError(f"{sheet.at(row)}: has {len(sheet.rows[row])} values for {len(names)} columns; mend it")
    table = pd.DataFrame([row + [""] * (len(names) - len(row)) for row in sheet.rows[first:end]], columns=names)
    return table.loc[:, ~table.columns.duplicated()]
