"""The simulated years: each a draw of the case's distributions, and of its chains."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ies_cli.aggregation.markov import Chain, fit_chains, varying
from ies_cli.case.loading.source import check_case
from ies_cli.errors import Fault, InputError, KeyPath, dotted
from ies_cli.inputs.build import build_inputs
from ies_cli.inputs.prepare import Prepared, prepare
from ies_cli.profiles.year import YearReader
from ies_cli.studies.montecarlo.sampling import Sampler

BATCH = 100
KEY = ("uncertainty", "markov")
# A step that is ever above zero stays so in every year, which then all have the same variables.
FLOOR = 1e-7


class Samples:
    def __init__(
        self, prepared: Prepared, reader: YearReader, sampler: Sampler, draws: pd.DataFrame, seed: int
    ) -> None:
        self.prepared, self.reader, self.sampler, self.draws, self.seed = prepared, reader, sampler, draws, seed
        self.chains = self._fit() if prepared.checked.case.uncertainty.markov else {}
        self.ever = {path: np.array([c.days.max(axis=0) > 0 for c in chains]) for path, chains in self.chains.items()}

    def _fit(self) -> dict[KeyPath, list[Chain]]:
        prepared, source, markov = self.prepared, self.sampler.source, self.prepared.checked.case.uncertainty.markov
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

    def batch(self, number: int) -> dict[KeyPath, np.ndarray]:
        """Year by day by step. Only one batch is ever held, and more years leave the first as they are."""
        random = np.random.default_rng([self.seed, number])
        return {
            path: np.maximum(np.stack([chain.draw(random, BATCH) for chain in chains], axis=1), FLOOR * self.ever[path])
            for path, chains in self.chains.items()
        }

    def year(self, index: int) -> tuple[dict[str, float], dict[KeyPath, np.ndarray]]:
        series = {path: values[index % BATCH] for path, values in self.batch(index // BATCH).items()}
        return self.draws.iloc[index].to_dict(), series

    def prepare(self, numbers: Mapping[str, float], series: Mapping[KeyPath, np.ndarray]) -> Prepared:
        checked = check_case(self.sampler.source_for(numbers))
        if not series:
            return prepare(checked, self.reader)
        year, days = self.reader.read(checked), self.prepared.days
        # Equal series are one object, and here each goes its own way.
        own = {path: replace(year.base[path]) for path in series}
        year = replace(year, base=year.base | own)
        days = replace(days, adjusted=days.adjusted | {own[path]: values for path, values in series.items()})
        return Prepared(checked, year, days, build_inputs(checked.case, year, days))
