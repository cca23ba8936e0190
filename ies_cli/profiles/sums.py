"""A series that is the sum or the difference of others."""

from collections.abc import Callable

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.forms import ByDay, Daily, Operating, Series, Sum, TimeOfUse
from ies_cli.errors import InputError
from ies_cli.readers.totals import with_totals


def terms_of(spec: Series) -> list[Series]:
    return [*spec.sum, *(spec.minus or ())] if isinstance(spec, Sum) else [spec]


def follows_rules(spec: Series) -> bool:
    """Whether it has a few patterns of days, which come from time-of-use rules."""
    terms = terms_of(spec)
    is_written_out = all(isinstance(each, int | float | Daily | ByDay | TimeOfUse) for each in terms)
    return is_written_out and any(isinstance(each, TimeOfUse) for each in terms)


def summed(
    spec: Sum, mark: Operating, calendar: Calendar, values_of: Callable[[Series], np.ndarray], notes: list[str]
) -> np.ndarray:
    added, taken = (sum(map(values_of, terms), np.zeros((1, 1))) for terms in (spec.sum, spec.minus or ()))
    # 0.3 less 0.1 and 0.2 is not to be a negative demand.
    values = np.where(np.isclose(added, taken, 1e-12, 0), 0, added - taken)
    least = mark.low if spec.at_least is None else spec.at_least
    if hours := calendar.annual_total(values < least):
        if spec.at_least is None and spec.minus and not mark.above_low:
            raise InputError(
                f"falls below {least:g} in {hours:,.0f} h a year, to {values.min():.4g}; check the units and clocks "
                f"of its terms, or add at_least: {least:g}"
            )
        if spec.at_least is not None:
            kwh = calendar.annual_total((least - values).clip(min=0))
            notes.append(
                f"is raised to {least:g} in {hours:,.0f} h a year"
                + f", which adds {kwh:,.0f} kWh" * (mark.quantity == "power")
            )
            values = values.clip(min=least)
    if spec.peak:
        return _with_peak(values, spec.peak, spec.annual_total, calendar) * spec.scale
    return with_totals(values, spec, mark.quantity, calendar, notes) * spec.scale


def _with_peak(values: np.ndarray, peak: float, total: float | None, calendar: Calendar) -> np.ndarray:
    """A power of the shape keeps its peak, its zeros and the order of its steps, and changes its full-load hours."""
    if values.max() <= 0 or (total is not None and values.min() < 0):
        raise InputError("must be above 0 at times, and never below, to be rescaled to a peak")
    shape = values / values.max()
    if total is None or np.isclose(calendar.annual_total(shape), hours := total / peak, 1e-9, 0):
        return shape * peak
    least, most = (calendar.annual_total(each * 1.0) for each in (shape == 1, shape > 0))
    if not least < hours < most:
        raise InputError(
            f"{total:,.0f} kWh at a peak of {peak:g} kW are {hours:,.0f} full-load hours, and its profile can have "
            f"{least:,.0f} to {most:,.0f}; check the units, or give only one of the two"
        )
    from scipy.optimize import brentq

    log_power = brentq(lambda each: calendar.annual_total(shape ** np.exp(each)) - hours, -40, 40)
    return shape ** np.exp(log_power) * peak
