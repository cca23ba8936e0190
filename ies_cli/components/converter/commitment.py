"""Unit commitment: on and off, starts, the least times between them, and running hours.

The rules are written in kW that are online. So they hold alike for a whole plant and for a bank of equal units, and
they bind in the relaxation, where `on` means little while the size is open.
"""

from itertools import accumulate

import numpy as np
from xarray import DataArray

from ies_cli.inputs.arrays import optional
from ies_cli.model.builder import Builder, RowKind, Term
from ies_cli.model.ledger import ABSENT


def _unit(b: Builder) -> DataArray:
    """kW; 0 where the whole is switched."""
    return optional(b.inputs, "converter_unit", DataArray(0.0))


def _most_on(b: Builder) -> DataArray:
    unit, largest = _unit(b), b.inputs.asset_max.isel(asset=b.inputs.converter_asset)
    return np.floor(largest / unit.where(unit > 0, 1) + 1e-6).where(unit > 0, 1)


def add_on_off(b: Builder, switched: DataArray, capacity: DataArray) -> tuple[DataArray, DataArray]:
    """online = on x capacity;  or for units, online = on x unit <= capacity, with `on` their number."""
    unit = _unit(b)
    on = b.variable("converter_on", switched, "1", upper=_most_on(b), integer=True)
    online = b.variable("online", switched, follows=True)
    b.product(online.where(unit == 0, ABSENT), on, capacity)
    if unit.any():
        b.constrain("units_online", switched & (unit > 0), [(1, online), (-unit, on)], "=")
        b.constrain("units_installed", switched & (unit > 0), [(unit, on), (-1, capacity)], "<=")
    return on, online


def add_starts_and_hours(
    b: Builder, switched: DataArray, on: DataArray, online: DataArray, capacity: DataArray
) -> None:
    data = b.inputs
    most, price = data.converter_max_starts_per_day, data.converter_start_cost
    limited, is_whole = switched & np.isfinite(most), _unit(b) == 0
    counted = (limited & is_whole) | (switched & (price > 0))
    start = b.variable("start", counted, upper=_most_on(b), follows=True)
    b.constrain("starts", counted, [(1, start), (-1, on), (1, b.previous(on))], ">=")
    b.constrain("max_starts_per_day", limited.any("hour") & is_whole, [(1, start)], "<=", most)
    b.cost("starts", b.days_a_year * price, start, "converter")

    up, down = (
        np.ceil(optional(data, f"converter_min_{way}_hours", 0) / b.step_hours - 1e-9) for way in ("up", "down")
    )
    timed = switched & ((up > 1) | (down > 1))
    started = b.variable("started", limited | timed, follows=True)
    b.constrain("capacity_started", limited | timed, [(1, started), (-1, online), (1, b.previous(online))], ">=")
    b.constrain("max_capacity_started", limited.any("hour"), [(1, started), (-most, capacity)], "<=")
    if timed.any():
        _add_least_times(b, switched, DataArray(up), DataArray(down), started, online, capacity)

    if b.has("converter_running_cost"):
        b.cost("running", b.hours_a_year * data.converter_running_cost, on, "converter")
    if b.has("converter_max_hours"):
        # In each scenario: the sum of hours x online <= max_hours x capacity
        hours, key = data.converter_max_hours, b.keys("technologies", "converter", "max_hours")
        terms = [(data.day_weight * b.step_hours, online), (-hours, capacity)]
        b.constrain("max_hours", b.normal & np.isfinite(hours) & (data.converter_asset >= 0), terms, "<=", limit=key)


def _add_least_times(
    b: Builder,
    switched: DataArray,
    up: DataArray,
    down: DataArray,
    started: DataArray,
    online: DataArray,
    capacity: DataArray,
) -> None:
    """What was started in the last `up` steps is online. What was started in the last `down` was off before them.

    The decomposition leaves out the rows that reach into the week before, so these come again, cut off at its end.
    """
    longest = int(max(up.max(), down.max()))
    starts_ago, online_ago = (
        list(accumulate(range(longest), lambda later, _: b.previous(later), initial=each)) for each in (started, online)
    )

    def started_within(steps: DataArray) -> list[Term]:
        return [(1.0 * (ago < steps), starts_ago[ago]) for ago in range(int(steps.max()))]

    def stays_on(name: str, where: DataArray, steps: DataArray, kind: RowKind) -> None:
        key = b.keys("technologies", "converter", "min_up_hours")
        b.constrain(name, where & (steps > 1), [*started_within(steps), (-1, online)], "<=", kind=kind, limit=key)

    def stays_off(name: str, where: DataArray, steps: DataArray, kind: RowKind) -> None:
        before = [(1.0 * (steps == ago), online_ago[ago]) for ago in np.unique(steps).astype(int)]
        terms, key = (
            [*started_within(steps), *before, (-1, capacity)],
            b.keys("technologies", "converter", "min_down_hours"),
        )
        b.constrain(name, where & (steps > 1), terms, "<=", kind=kind, limit=key)

    stays_on("min_up", switched, up, "rule")
    stays_off("min_down", switched, down, "rule")
    if b.inputs.in_order:
        since, normal = b.steps_into_period, switched & b.normal
        stays_on("min_up_in_week", normal & (since + 1 < up), (since + 1).clip(max=up), "cut")
        stays_off("min_down_in_week", normal & (since < down), since.clip(max=down), "cut")
