"""The rules of links that can stand in the way of a plan."""

from collections.abc import Iterator

import xarray as xr

from ies_cli.results.diagnosis import key_in

LIMITS = dict.fromkeys(("reach", "link_sent"), key_in("links", "link", "capacity", "max"))


def integer_rules(inputs: xr.Dataset) -> Iterator[str]:
    yield from (f"links.{name}.direction" for name in inputs.link.values[inputs.link_direction == "choose"])
