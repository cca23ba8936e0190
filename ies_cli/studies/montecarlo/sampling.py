"""Draws from the distributions of a case, and the case as each sample has it."""

import warnings
from collections.abc import Mapping

import pandas as pd
from scipy import stats

from ies_cli.case.loading import paths
from ies_cli.case.loading.source import CheckedCase, Source
from ies_cli.case.series.forms import operating_data
from ies_cli.case.uncertainty import Distribution
from ies_cli.errors import Fault, InputError, check_option
from ies_cli.profiles.distributions import quantiles

MAX_SAMPLES = 1_000_000
SECTION = ("uncertainty", "distributions")


def draw(distributions: Mapping[str, Distribution], samples: int, seed: int) -> pd.DataFrame:
    """A scrambled Sobol sequence, with a column for each path. More samples leave the first as they are."""
    check_option("--samples", samples, 1 <= samples <= MAX_SAMPLES, f"from 1 to {MAX_SAMPLES:,}")
    check_option("--seed", seed, seed >= 0, "0 or more")
    if not (names := sorted(distributions)):
        return pd.DataFrame(index=range(samples))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties of Sobol")
        shares = stats.qmc.Sobol(len(names), rng=seed).random(samples).clip(1e-12, 1 - 1e-12)
    return pd.DataFrame({name: quantiles(distributions[name], shares[:, i]) for i, name in enumerate(names)})


class Sampler:
    """Puts draws into a case: values and factors on plain numbers directly, and factors on series as a `scale`."""

    def __init__(self, checked: CheckedCase) -> None:
        self.source, case = checked.source, checked.case
        self.distributions = case.uncertainty.distributions
        if not self.distributions and not case.uncertainty.markov:
            example = "{tariffs.gas.price: {uniform: [0.04, 0.06]}}"
            raise InputError(*self.source.place([Fault(f"is missing; add for example {example}", SECTION)]))
        self.operating = {path for path, _, _ in operating_data(case)}
        self.defaults = case.model_dump(exclude_none=True, warnings=False)

    def numbers(self, name: str, value: float) -> dict[tuple, float]:
        """The plain numbers that a draw changes, by their place. Empty for a factor on a series."""
        distribution, changed = self.distributions[name], {}
        for pattern in (name, *distribution.also):
            for target in paths.matches(self.source.data, pattern) or paths.matches(self.defaults, pattern):
                old = paths.value_at(self.defaults, target)
                if distribution.apply == "value":
                    changed[target] = value
                elif isinstance(old, int | float) and target not in self.operating:
                    changed[target] = old * value
        return changed

    def source_for(self, sample: Mapping[str, float]) -> Source:
        source = self.source
        for index, (name, value) in enumerate(sample.items()):
            distribution, origin = self.distributions[name], (*SECTION, name)
            numbers = self.numbers(name, float(value))
            for pattern in (name, *distribution.also):
                targets = paths.matches(source.data, pattern) or paths.matches(self.defaults, pattern)
                if targets and set(targets) <= set(numbers):
                    source = source.with_values({target: numbers[target] for target in targets}, origin)
                elif distribution.apply == "value":
                    source = source.with_settings({pattern: float(value)}, "uncertainty.distributions")
                else:
                    level = ("uncertainty", "tree", f"sample {index}", "drawn")
                    source = source.with_values(
                        {(*level, "probability"): 1, (*level, "scale", pattern): float(value)}, origin
                    )
        return source
