"""What a flow of money earns: its present value, its rate of return and its payback."""

import numpy as np


def discounted(flow: np.ndarray, rate: float) -> np.ndarray:
    return flow / (1 + rate) ** np.arange(len(flow))


def rates_of_return(flow: np.ndarray) -> list[float]:
    """Every rate above -100% at which the present value is zero."""
    # Times (1 + rate)^years, the present value is a polynomial in 1 + rate.
    roots = np.roots(np.trim_zeros(flow))
    real = roots.real[(np.abs(roots.imag) < 1e-6) & (roots.real > 0)]
    real.sort()
    return (real[np.diff(real, prepend=-1) > 1e-6] - 1).tolist()


def internal_rate(flow: np.ndarray, without_residual: np.ndarray | None = None) -> tuple[float | None, str | None]:
    """The rate that an outlay earns, or why there is no such rate."""
    rates = rates_of_return(flow)
    if without_residual is not None and len(rates_of_return(without_residual)) < min(len(rates), 2):
        # The last year outweighs all others only at a rate far below zero, and that root means nothing.
        rates = rates[-1:]
    if len(rates) > 1:
        return None, f"the NPV is zero at more than one rate: {', '.join(f'{rate:.1%}' for rate in rates)}"
    if not flow.any() or flow[flow != 0][0] > 0:
        return None, "there is no extra outlay to earn a return on"
    return (rates[0], None) if rates else (None, "the NPV is negative at every rate")


def payback(flow: np.ndarray) -> float | None:
    """The years after which the running sum is never again below zero. Within a year it runs straight.

    None if that is never, or if no money moves at all.
    """
    if not flow.any():
        return None
    total = flow.cumsum()
    behind = np.flatnonzero(total < -1e-9 * np.abs(flow).max())
    if not len(behind):
        return 0.0
    last = int(behind[-1])
    return None if last == len(flow) - 1 else last + float(-total[last] / flow[last + 1])
