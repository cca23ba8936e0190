"""The figures by which a user can tell that each series was read as meant."""

import numpy as np
import pandas as pd

from ies_cli.errors import dotted
from ies_cli.profiles.year import Year

UNITS = {"power": "kW", "energy": "kWh", "price": "per kWh", "emission_factor": "kg/kWh", "ratio": ""}


def series_overview(year: Year) -> pd.DataFrame:
    """Every demand, and every other series that is not a constant."""
    rows = []
    hours = year.calendar.annual_total(np.ones((1, 1)))
    for path, profile in year.base.items():
        values, mark = profile.values, profile.mark
        if (values.size > 1 and "retrofit" not in path[2:3]) or (mark.extensive and mark.quantity == "power"):
            total = year.calendar.annual_total(values)
            annual = total if mark.extensive else np.nan
            rows.append((dotted(path), UNITS[mark.quantity], values.min(), total / hours, values.max(), annual))
    return pd.DataFrame(rows, columns=["series", "unit", "least", "mean", "peak", "kwh_a_year"])
