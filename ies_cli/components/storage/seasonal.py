"""Storage that carries energy through the year, across typical days.

The level at the start of each date is a variable. All the dates of one typical day have the same flows, so their levels
differ only by what is left of the difference at midnight, and it is enough to bound the lowest and the highest. The
typical day's own level is the lowest.
"""

import numpy as np
from xarray import DataArray

from ies_cli.components.sizing.model import costs_nothing
from ies_cli.model.builder import Builder, Term


def add_seasons(b: Builder, level: DataArray, kept: DataArray) -> tuple[DataArray, Term]:
    """Gives the levels that each next step follows on, and the room that the highest date needs above the lowest."""
    data = b.inputs
    seasonal = (data.storage_asset >= 0) & data.storage_seasonal & b.normal
    free = costs_nothing(b, data.storage_asset)
    # These join the days, so their days go by another name and stay out of the days' blocks.
    typical = seasonal & (data.day_weight > 0).rename(day="typical")
    low, spread, end = (
        b.variable(name, typical, follows=free) for name in ("lowest_start", "start_spread", "lowest_end")
    )
    dated = seasonal & (data.stands_in >= 0)
    carried = b.variable("storage_carried", dated, "kWh", follows=free)
    b.constrain(
        "day_end", typical.rename(typical="day"), [(1, level.isel(hour=-1)), (-1, end.rename(typical="day"))], "="
    )

    # next start = lowest end + (start - lowest start) x what a day keeps
    hours = b.steps.sizes["hour"]
    low_then, spread_then, end_then = (each.isel(typical=data.stands_in) for each in (low, spread, end))
    left, tomorrow = kept**hours, carried.roll(date=-1)
    b.constrain("year_continuity", dated, [(1, tomorrow), (-1, end_then), (-left, carried), (left, low_then)], "=")
    b.constrain("above_lowest", dated, [(1, carried), (-1, low_then)], ">=")
    b.constrain("within_spread", dated, [(1, carried), (-1, low_then), (-1, spread_then)], "<=")

    step = DataArray(np.arange(hours), dims="hour")
    followed = level.where(~(seasonal & (step == hours - 1)), low.rename(typical="day"))
    return followed, (kept ** (step + 1), spread.rename(typical="day"))
