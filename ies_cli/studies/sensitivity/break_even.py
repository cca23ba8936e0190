"""The value of one input at which the NPV is zero, from as few trials as can be."""

from collections.abc import Callable
from math import isnan, nan

from scipy.optimize import brentq

# Steps along a straight line, before the limit itself is tried.
STEPS = 3


class _Unknown(Exception):
    pass


def break_even(
    npv: Callable[[float], float], value: float, ends: tuple[float, float], limits: tuple[float, float], within: float
) -> float:
    """The first on the side where the NPV nears zero; NaN if there is none. An NPV `within` so much counts as zero."""

    def left(number: float) -> float:
        if isnan(found := npv(number)):
            raise _Unknown
        return found / npv(value) if abs(found) > within else 0

    tried = [end for end in ends if end != value and not isnan(npv(end))]
    if not tried or abs(npv(value)) <= within:
        return nan
    near, far = value, min(tried, key=left)
    limit = limits[far > value]
    try:
        for step in range(STEPS + 2):
            if left(far) <= 0:
                return float(brentq(left, near, far, rtol=1e-6, maxiter=20, disp=False))
            if far == limit or (progress := left(near) - left(far)) <= 1e-9:
                break
            guess = far + (far - near) * left(far) / progress if step < STEPS else limit
            near, far = far, min(max(guess, limits[0]), limits[1])
    except _Unknown:
        pass
    return nan
