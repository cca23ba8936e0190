"""The renewables that give nothing when a carrier is short."""

from collections.abc import Iterator

import xarray as xr

from ies_cli.results.diagnosis import Place


def idle_supply(inputs: xr.Dataset, at: Place) -> Iterator[str]:
    own = inputs.isel(at)
    dark = (own.renewable_availability == 0) & (own.renewable_output == own.carrier) & (own.renewable_asset >= 0)
    yield from (f"technologies.{name}.availability is 0 then" for name in inputs.renewable.values[dark])
