"""Numbers from a distribution of the case."""

import numpy as np
from scipy import stats

from ies_cli.case.uncertainty import Distribution


def quantiles(distribution: Distribution, shares: np.ndarray) -> np.ndarray:
    name, (first, second, *third) = distribution.shape
    low = -np.inf if distribution.min is None else distribution.min
    high = np.inf if distribution.max is None else distribution.max
    if name == "uniform":
        law = stats.uniform(first, second - first)
    elif name == "normal":
        law = stats.norm(first, second)
    elif name == "triangular":
        law = stats.triang((second - first) / (third[0] - first), first, third[0] - first)
    elif name == "lognormal":
        spread = 1 + (second / first) ** 2
        law = stats.lognorm(np.sqrt(np.log(spread)), scale=first / np.sqrt(spread))
    else:
        low, high = (default if np.isinf(end) else end for end, default in ((low, 0), (high, 1)))
        law = stats.beta(first, second, low, high - low)
    below, up_to = law.cdf([low, high])
    return law.ppf(below + shares * (up_to - below)).clip(low, high)
