"""What each plan of a sweep or a front gains on business as usual."""

from typing import Any

import numpy as np
import xarray as xr

from ies_cli.inputs.prepare import Prepared
from ies_cli.results.economics.business_case import APPRAISAL, Gain, Side
from ies_cli.studies.business.baseline import Baselines, why_no_baseline
from ies_cli.studies.runner import Runner

Known = dict[float, Any]
"""By carbon tax, the money of business as usual, or why there is none."""


class Appraiser:
    def __init__(self, prepared: Prepared, runner: Runner, known: Known | None = None) -> None:
        """Plans of one case that differ in their caps may share what is `known`."""
        self.case, self.runner, self.known = prepared.checked.case, runner, {} if known is None else known
        self.baselines, self.warnings = Baselines(prepared, runner), dict[str, None]()

    def of(self, plan: xr.Dataset) -> dict[str, float]:
        """At the plan's own tax. NaN where there is no business as usual, since that is not to lose the plan."""
        if (tax := float(plan.carbon_tax)) not in self.known and not self.runner.interrupted:
            with self.runner.interruptible():
                try:
                    self.known[tax] = self.baselines.at(tax).side.money
                except Exception as error:
                    self.known[tax] = f"there is no NPV: {why_no_baseline(error)}"
        if isinstance(usual := self.known.get(tax), tuple):
            return Gain(Side(plan, self.case).money, usual).appraisal()
        self.warnings |= dict.fromkeys([usual] if usual else [])
        return dict.fromkeys(APPRAISAL, np.nan)
