"""The keys of a distribution, for Monte Carlo."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ies_cli.case.base import Schema

Pair = list[float]
SHAPES = ("uniform", "normal", "triangular", "lognormal", "beta")


class Distribution(Schema):
    """How one number of the case is spread. Give exactly one shape."""

    uniform: Pair | None = Field(default=None, min_length=2, max_length=2)
    """[low, high]."""
    normal: Pair | None = Field(default=None, min_length=2, max_length=2)
    """[mean, standard deviation]."""
    triangular: Pair | None = Field(default=None, min_length=3, max_length=3)
    """[low, mode, high]."""
    lognormal: Pair | None = Field(default=None, min_length=2, max_length=2)
    """[mean, standard deviation] of the number itself, not of its logarithm."""
    beta: Pair | None = Field(default=None, min_length=2, max_length=2)
    """[alpha, beta], stretched from `min` (default 0) to `max` (default 1)."""
    min: float | None = None
    """The distribution is cut off below this."""
    max: float | None = None
    """The distribution is cut off above this."""
    apply: Literal["value", "factor"] = "value"
    """Whether a draw takes the place of what the case says, or multiplies it."""
    also: list[str] = Field(default_factory=list)
    """Other dotted paths that get the same draw."""

    @property
    def shape(self) -> tuple[str, list[float]]:
        return next((name, getattr(self, name)) for name in SHAPES if getattr(self, name))

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if sum(getattr(self, name) is not None for name in SHAPES) != 1:
            raise ValueError(f"needs exactly one of {', '.join(SHAPES)}, as in {{uniform: [0.9, 1.1]}}")
        name, numbers = self.shape
        if name in ("uniform", "triangular") and (numbers != sorted(numbers) or numbers[0] == numbers[-1]):
            raise ValueError(f"the numbers of {name} must rise from low to high")
        if name in ("normal", "lognormal", "beta") and any(n <= 0 for n in numbers[name == "normal" :]):
            raise ValueError(
                f"{'the standard deviation' if name == 'normal' else 'both numbers'} of {name} must be above 0"
            )
        low = self.min if self.min is not None or name != "beta" else 0
        high = self.max if self.max is not None or name != "beta" else 1
        if low is not None and high is not None and low >= high:
            raise ValueError("min must be below max")
        return self
