"""Each sample against business as usual under the same draws."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ies_cli.inputs.finance import Finance
from ies_cli.results.economics.business_case import APPRAISAL, Gain, plant_of
from ies_cli.results.economics.cash_flow import Capital
from ies_cli.studies.business.kept import NOTHING, TONNES, Sides
from ies_cli.studies.montecarlo.engines import solve_samples
from ies_cli.studies.montecarlo.samples import Samples
from ies_cli.studies.montecarlo.statistics import influence, spread, streams_of
from ies_cli.studies.planner import Planner
from ies_cli.studies.runner import Runner


def appraised(
    sides: Sides, samples: Samples, planned: pd.DataFrame, runner: Runner, is_taxed: bool
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """`planned` has the plan's row for each sample. Gives a row of figures for each, and what they come to."""
    as_usual = samples.for_side(sides.kept[1])
    # A front begins with the cheapest plan without the tax.
    points = None if is_taxed else 2
    rows, _ = solve_samples(Planner(as_usual.prepared, runner), as_usual, sides.designs[1], points)
    if runner.interrupted:
        raise KeyboardInterrupt
    tables = [planned, usual := rows.iloc[:: points or 1].reset_index(drop=True)]
    table = pd.DataFrame(_appraisals(sides, samples, tables, is_taxed), columns=list(APPRAISAL), dtype=float)
    known, open_costs = table.dropna(subset="npv"), sum(each.total_cost - each.bound for each in tables)
    return table, {
        "available": True,
        "years": samples.case.business_case.years,
        **{name: spread(table[name]) for name in APPRAISAL},
        "chance_of_negative_npv": float((known.npv < 0).mean()),
        "chance_of_no_payback": float((known.payback_years.isna() & (known.npv != 0)).mean()),
        "npv_error": float(np.max(open_costs)) / Finance(samples.case).annuity,
        "influence": influence(samples.draws.join(table), samples.drawn, "npv"),
        "as_usual": plant_of(sides.baseline.side),
        "as_usual_falls_short": int((usual.unserved_energy > NOTHING).sum()),
        "notes": sides.baseline.notes,
    }


def _appraisals(
    sides: Sides, samples: Samples, tables: list[pd.DataFrame], is_taxed: bool
) -> Iterator[dict[str, float]]:
    @lru_cache(1)
    def capitals(*values: float) -> list[Capital]:
        case = samples.case_at(dict(zip(samples.of_capital, values, strict=True)))
        return [side.capital(case) for side in sides.kept]

    cases = samples.case, sides.baseline.side.case
    own = (each[[*streams_of(case), "emissions"]] for each, case in zip(tables, cases, strict=True))
    operations = (each.rename(columns={"emissions": TONNES}).to_dict("records") for each in own)
    for draws, *both in zip(samples.draws.to_dict("index").values(), *operations, strict=True):
        if any(np.isnan(each[TONNES]) for each in both):
            yield {}
            continue
        tax, spent = samples.carbon_tax(draws) * is_taxed, capitals(*(draws[name] for name in samples.of_capital))
        money = [(spent[at], sides.running(at, each, tax)) for at, each in enumerate(both)]
        yield Gain(*money).appraisal()
