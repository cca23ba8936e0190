"""The heat balance of the air in many zones, which advance together an hour at a time.

Every quantity is per m² of a zone's floor, and in single precision, which halves the time.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

import numpy as np

from ies_cli.physics.buildings.network import Response

Record = TypeVar("Record")
_WARM_UP_DAYS = 30
_NUMBERS_AT_ONCE = 60_000
"""Few enough for the arrays of a span of hours to stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Controls:
    """What acts on a zone's air in each hour, besides its surfaces. Temperatures are in °C."""

    conductance: np.ndarray
    """W/K to outdoor and supply air."""
    drive: np.ndarray
    """The W that these and the gains would bring to air at 0 °C."""
    lowest: np.ndarray
    """The air is heated to this; -inf for no heating."""
    highest: np.ndarray
    """The air is cooled to this; inf for no cooling."""
    airing: np.ndarray
    """The most W that outdoor air can remove free."""
    airing_above: np.ndarray | float
    """It does so above this."""
    air_capacity: np.ndarray | float
    """Wh/K."""


def side_by_side(records: Sequence[Record]) -> Record:
    """Those of many zones as one, whose series are hours by zones by 1, and whose numbers are zones by 1."""
    first: Any = records[0]
    columns = {key.name: np.array([getattr(each, key.name) for each in records], np.float32) for key in fields(first)}
    return replace(first, **{name: np.ascontiguousarray(each.T)[..., None] for name, each in columns.items()})


def during(record: Record, span: slice) -> Record:
    own: Any = record
    return replace(own, **{name: each[span] for name, each in vars(own).items() if each.ndim == 3})


def balance(
    responses: Sequence[Response], sources: np.ndarray, controls: Controls, between: np.ndarray
) -> Iterator[tuple[slice, np.ndarray, np.ndarray]]:
    """For each span of hours, the W that the plant puts into the air and the air's °C: hours by zones by fabrics.

    `sources` is zones by hours by inputs. `between` has the W/K into each zone from each other, whose air counts as it
    was in the hour before. The year's last month warms the structure up for its first.
    """
    zones, hours, _ = sources.shape
    count, fabrics = max(each.decay.shape[1] for each in responses), len(responses[0].decay)
    # The last row of each zone is for the direct response.
    decay = np.zeros((count, zones, fabrics), np.float32)
    gain = np.zeros((count + 1, zones, sources.shape[2] + 1, fabrics), np.float32)
    for zone, each in enumerate(responses):
        own = slice(each.decay.shape[1])
        decay[own, zone], gain[own, zone], gain[-1, zone] = each.decay.T, each.gain.transpose(1, 2, 0), each.direct.T
    by_source, by_air = gain[:, :, :-1].copy(), gain[:-1, :, -1].copy()
    from_before = (between + np.diag(np.ravel(controls.air_capacity))).astype(np.float32)
    steady = from_before.sum(axis=1, keepdims=True) - gain[-1, :, -1]

    air = np.full((zones, fabrics), 20, np.float32)
    # At first all is as warm as the air.
    modes = 20 * (gain[:-1, :, :4].sum(axis=2) + by_air) / np.maximum(1 - decay, 1e-9)
    length = int(np.clip(_NUMBERS_AT_ONCE // air.size, 6, 24 * _WARM_UP_DAYS))
    for is_kept, start in ((False, max(hours - 24 * _WARM_UP_DAYS, 0)), (True, 0)):
        for span in (slice(first, min(first + length, hours)) for first in range(start, hours, length)):
            now, forced = during(controls, span), (sources[:, span] @ by_source).transpose(2, 0, 1, 3)
            # The W that raise the air by 1 K within the hour.
            stiffness = now.conductance + steady
            drive, airing = now.drive + forced[:, -1], now.airing / stiffness
            lift, held = np.empty((2, *stiffness.shape), np.float32)
            for hour in range(len(lift)):
                floating = (modes.sum(axis=0) + from_before @ air + drive[hour]) / stiffness[hour]
                aired = np.maximum(floating - airing[hour], np.minimum(floating, now.airing_above))
                air = np.minimum(np.maximum(aired, now.lowest[hour]), now.highest[hour], out=held[hour])
                np.subtract(air, aired, out=lift[hour])
                modes *= decay
                modes += forced[hour, :-1]
                modes += by_air * air
            if is_kept:
                yield span, lift * stiffness, held
