"""What each plan of a sweep or a front gains on business as usual."""

from typing import Any

import numpy as np
import xarray as xr

from ies_cli.inputs.prepare import Prepared
from ies_cli.results.economics.business_case import APPRAISAL, Gain, Side
from ies_cli.results.pathway.business_case import Road, gain_of
from ies_cli.studies.business.baseline import Baselines, why_no_baseline
from ies_cli.studies.pathway.baseline import as_planned, as_usual
from ies_cli.studies.runner import Runner

Known = dict[tuple[float, ...], Any]
"""By the carbon tax of each period, the money of business as usual, or why there is none."""


class Appraiser:
    def __init__(self, prepared: Prepared, runner: Runner, known: Known | None = None) -> None:
        """Plans of one case that differ in their caps may share what is `known`."""
        self.prepared, self.runner, self.known = prepared, runner, {} if known is None else known
        self.baselines, self.warnings = Baselines(prepared, runner), dict[str, None]()

    def of(self, plan: xr.Dataset) -> dict[str, float]:
        """At the plan's own tax. NaN where there is no business as usual, since that is not to lose the plan."""
        prepared, taxes = self.prepared, tuple(plan.carbon_tax.values.ravel().tolist())
        if taxes not in self.known and not self.runner.interrupted:
            with self.runner.interruptible():
                try:
                    usual = (
                        as_usual(prepared, self.runner, taxes)[0]
                        if prepared.periods
                        else self.baselines.at(*taxes).side.money
                    )
                    self.known[taxes] = usual
                except Exception as error:
                    self.known[taxes] = f"there is no NPV: {why_no_baseline(error)}"
        if isinstance(known := self.known.get(taxes), Road):
            return gain_of(as_planned(prepared, plan), known).appraisal()
        if isinstance(known, tuple):
            return Gain(Side(plan, prepared.checked.case).money, known).appraisal()
        self.warnings |= dict.fromkeys([known] if known else [])
        return dict.fromkeys(APPRAISAL, np.nan)
