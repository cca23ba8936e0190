"""The rules of pipes that can stand in the way of a plan."""

from collections.abc import Iterator

import xarray as xr

from ies_cli.errors import KeyPath
from ies_cli.results.diagnosis import Place


def _diameters(inputs: xr.Dataset, at: Place) -> KeyPath:
    piping = inputs.feed_piping.values[inputs.run_feed.values[at["run"]]]
    return "pipes", str(inputs.piping.values[piping]), "diameters"


LIMITS = {"pipe_capacity": _diameters}


def integer_rules(inputs: xr.Dataset) -> Iterator[str]:
    yield from (f"pipes.{name}.diameters, of which a pipe has one" for name in inputs.piping.values)
