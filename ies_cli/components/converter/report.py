"""What the report says of converters."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from ies_cli.report.words import span


def describe(plan: xr.Dataset, name: str, part: Mapping[str, Any]) -> tuple[str, str]:
    does = f"{part['input']} → {', '.join([part['output'], *part['byproducts']])}"
    return does, span(plan.converter_efficiency.sel(converter=name).values)
