"""The samples: each a draw of the case's distributions, and a year from its Markov chains."""

import warnings
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from ies_cli.aggregation.markov import Chain, fit_chains, varying
from ies_cli.case.loading.source import check_case
from ies_cli.case.uncertainty import Distribution
from ies_cli.components.renewable.schema import Renewable
from ies_cli.errors import Fault, InputError, KeyPath, check_option, dotted
from ies_cli.inputs.arrays import Role, with_role
from ies_cli.inputs.finance import Finance
from ies_cli.inputs.prepare import Prepared, build_inputs, prepare
from ies_cli.profiles.distributions import quantiles
from ies_cli.studies.business.kept import Kept
from ies_cli.studies.montecarlo.changes import SECTION, Changes

MAX_SAMPLES = 1_000_000
BATCH = 100
KEY = ("uncertainty", "markov")
# A step that is ever above zero stays so in every year, which then all have the same variables.
FLOOR = 1e-7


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


class Samples(Changes):
    def __init__(self, prepared: Prepared, count: int, seed: int) -> None:
        case = prepared.checked.case
        super().__init__(prepared, case.uncertainty.distributions)
        self.prepared, self.reader, self.seed = prepared, prepared.reader, seed
        self.kept: Kept | None = None
        if not self.distributions and not case.uncertainty.markov:
            example = "{tariffs.gas.price: {uniform: [0.04, 0.06]}}"
            raise InputError(*self.source.place([Fault(f"is missing; add for example {example}", SECTION)]))
        self.draws = draw(self.distributions, count, seed)
        self.drawn = list(self.draws)
        """Any further column follows from these."""
        self._check_extremes()
        self._add_mean_outputs()
        self.chains = self._fit() if prepared.checked.case.uncertainty.markov else {}
        self.ever = {path: np.array([c.days.max(axis=0) > 0 for c in chains]) for path, chains in self.chains.items()}

    def for_side(self, kept: Kept) -> "Samples":
        """The same samples, of the plan or of business as usual with its plant kept."""
        own = copy(self)
        own.kept, own.prepared = kept, kept.prepared(self.prepared)
        for name in ("changed", "of_design_costs"):
            vars(own).pop(name, None)
        return own

    def _add_mean_outputs(self) -> None:
        """A mean output is linear in none of the draws that it goes by, so it gets a column of its own."""
        ageing = [
            name for name, part in self.case.of_type(Renewable).items() if part.degradation and not part.mean_output
        ]
        if not (ageing and self.of_capital):
            return
        finances = (Finance(self.case_at(sample)) for sample in self.draws.to_dict("index").values())
        shares = np.array([[each.mean_output(name) for name in ageing] for each in finances])
        for name, own in zip(ageing, shares.T, strict=True):
            path = ("technologies", name, "mean_output")
            if (own != Finance(self.case).mean_output(name)).any() and dotted(path) not in self.draws:
                self.draws[self.add(path)] = own

    def _check_extremes(self) -> None:
        faults = []
        for name, values in self.draws.items():
            if values.isna().any():
                raise InputError(f"uncertainty.distributions.{name}: nothing is left between min and max")
            for value in (values.min(), values.max()):
                try:
                    self.reader.read(check_case(self.source_for({str(name): value})))
                except InputError as error:
                    first = error.faults[0]
                    hint = "; narrow the distribution, or cut it off with min or max" * ("must be" in first.message)
                    hint = "; sweep it instead" if "whole number" in first.message else hint
                    message = f"with a draw of {value:.4g}: {first.message}{hint}"
                    faults.append(replace(first, message=message, path=(*SECTION, str(name)), file="", line=None))
                    break
        if faults:
            raise InputError(*self.source.place(faults))

    def _fit(self) -> dict[KeyPath, list[Chain]]:
        prepared, source, markov = self.prepared, self.source, self.prepared.checked.case.uncertainty.markov
        assert markov is not None
        known = {dotted(path): path for path in varying(prepared.year)}
        if prepared.days.stands_in is None or prepared.days.in_order:
            raise InputError(*source.place([Fault("needs clusters of days; give time.typical_days a number", KEY)]))
        if not known:
            raise InputError(*source.place([Fault("no demand or availability differs from day to day", KEY)]))
        more = []
        for index, series in enumerate(markov.more_years):
            origin = (*KEY, "more_years", index)
            if unknown := [name for name in series if name not in known]:
                message = f"{unknown[0]} is none of the series that vary: {', '.join(known)}"
                raise InputError(*source.place([Fault(message, origin)]))
            written = source.data["uncertainty"]["markov"]["more_years"][index]
            changed = source.with_values({known[name]: spec for name, spec in written.items()}, origin)
            year = self.reader.read(check_case(changed))
            more.append({known[n]: np.broadcast_to(year.base[known[n]].values, year.calendar.shape) for n in series})
        return fit_chains(prepared.year, prepared.days, markov.states, [each for each in more if each])

    @cached_property
    def changed(self) -> dict[str, set[str]]:
        """By draw, the arrays of the inputs that it changes."""
        ours = self.prepared.inputs.data_vars.variables

        def by(name: str, value: float) -> set[str]:
            theirs = self.prepare({name: value}, {}).inputs.data_vars.variables
            return set(map(str, ours.keys() ^ theirs.keys())) or {str(n) for n in ours if not _same(ours[n], theirs[n])}

        return {name: by(name, self.draws[name].min()) | by(name, self.draws[name].max()) for name in self.draws}

    @cached_property
    def of_design_costs(self) -> list[str]:
        """The draws that change nothing but what the design costs."""
        costs = set(with_role(self.prepared.inputs, Role.DESIGN_COST))
        return [name for name, arrays in self.changed.items() if arrays and arrays <= costs]

    def batch(self, number: int) -> dict[KeyPath, np.ndarray]:
        """Year by day by step. Only one batch is ever held, and more years leave the first as they are."""
        random = np.random.default_rng([self.seed, number])
        return {
            path: np.maximum(np.stack([chain.draw(random, BATCH) for chain in chains], axis=1), FLOOR * self.ever[path])
            for path, chains in self.chains.items()
        }

    def sample(self, index: int) -> tuple[dict[str, float], dict[KeyPath, np.ndarray]]:
        series = {path: values[index % BATCH] for path, values in self.batch(index // BATCH).items()}
        return self.draws.iloc[index].to_dict(), series

    def prepare(self, numbers: Mapping[str, float], series: Mapping[KeyPath, np.ndarray]) -> Prepared:
        prepared = self._of_the_plan(numbers, series)
        return self.kept.prepared(prepared) if self.kept else prepared

    def _of_the_plan(self, numbers: Mapping[str, float], series: Mapping[KeyPath, np.ndarray]) -> Prepared:
        # Each probe changes one column alone, so those that follow from others stay put unless they are given.
        following = {name: self.draws[name].min() for name in self.draws if name not in self.drawn}
        checked = check_case(self.source_for(following | dict(numbers)))
        if not series:
            return prepare(checked, self.reader, self.prepared.choice)
        year, days = self.reader.read(checked), self.prepared.days
        # Equal series are one object, and here each goes its own way.
        own = {path: replace(year.base[path]) for path in series}
        year = replace(year, base=year.base | own)
        days = replace(days, adjusted=days.adjusted | {own[path]: values for path, values in series.items()})
        return Prepared(checked, year, days, build_inputs(checked.case, year, days))


def _same(ours: xr.Variable, theirs: xr.Variable) -> bool:
    """A series has only the dimensions along which it varies, and a draw may add one."""
    sizes_agree = all(theirs.sizes.get(dim, size) == size for dim, size in ours.sizes.items())
    return sizes_agree and ours.broadcast_equals(theirs)
