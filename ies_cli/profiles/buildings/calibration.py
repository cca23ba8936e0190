"""The likeliest building that gives the bills: least squares, with what was described as the prior.

A year's bill cannot tell leaks from poor walls, nor twelve bills a cool house from a tight one. The prior shares the
difference out by how uncertain each cause is and how much it explains.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import lsq_linear

from ies_cli.components.building.schema import Building
from ies_cli.physics.buildings.fabric import fabric_of
from ies_cli.physics.buildings.outdoors import Outdoors
from ies_cli.physics.buildings.schedules import Shifts
from ies_cli.physics.buildings.simulation import Simulated, Variants, simulate
from ies_cli.profiles.buildings.adjustments import REACH, adjustables, adjusted

Bills = Mapping[str, tuple[float, ...]]
"""By carrier, one building's kWh: of the year, or of each month."""
MOST_BIAS, MOST_SCATTER = 0.05, 0.15
"""The NMBE and the CV(RMSE) up to which ASHRAE Guideline 14 calls a model calibrated to monthly bills."""
_YEAR_ERROR, _MONTH_ERROR = 0.01, 0.05
"""How far the model may miss: a share of the year's bill; and one of a month's bill plus the mean month's."""
_MOST_ROUNDS, _NUDGE, _SETTLED = 8, 0.1, 0.02
"""The last two are in standard deviations."""


@dataclass(frozen=True)
class Calibration:
    bills: Bills
    before: Bills
    after: Bills
    adjustments: dict[str, float]
    at_limit: list[str]

    def errors(self, carrier: str, model: Bills) -> tuple[float, float | None]:
        """NMBE, positive where the model has more; and CV(RMSE), which needs months."""
        billed = np.array(self.bills[carrier])
        errors = (model[carrier] - billed) / billed.mean()
        return float(errors.mean()), float(np.sqrt(np.mean(errors**2))) if len(billed) > 1 else None

    def fits(self, carrier: str) -> bool:
        bias, scatter = self.errors(carrier, self.after)
        return abs(bias) <= MOST_BIAS and (scatter or 0) <= MOST_SCATTER

    def figures(self) -> dict[str, Any]:
        def against(carrier: str, model: Bills) -> dict[str, float | None]:
            bias, scatter = self.errors(carrier, model)
            return {"kwh": sum(model[carrier]), "nmbe": bias, "cv_rmse": scatter}

        fit = {
            carrier: {
                "billed_kwh": sum(billed),
                "before": against(carrier, self.before),
                "after": against(carrier, self.after),
                "fits": self.fits(carrier),
            }
            for carrier, billed in self.bills.items()
        }
        return {"adjustments": self.adjustments, "carriers": fit}


class _Search:
    """Gauss-Newton steps for one building. A point has each adjustable in its standard deviations."""

    def __init__(self, building: Building, shifts: Shifts, bills: Bills) -> None:
        self.building, self.shifts, self.bills = building, shifts, bills
        self.free = adjustables(building, bills)
        self.limits = np.array([(each.lowest, each.highest + 1e-9) for each in self.free.values()]).reshape(-1, 2).T
        self.point = self.best = np.zeros(len(self.free))
        self.least, self.is_settled = np.inf, False
        self.found = Calibration(bills, {}, {}, {}, [])

    def trials(self) -> list[Variants]:
        """The point, and a nudge of each adjustable away from its nearer limit."""
        points = [self.point, *(self.point + np.diag(self._nudges()))]
        buildings = [adjusted(self.building, self._values(point)) for point in points]
        return [Variants(each, (fabric_of(each),), self.shifts) for each in buildings]

    def step(self, monthly: Sequence[Mapping[str, np.ndarray]]) -> None:
        """With the kWh by carrier and month of each trial."""
        here, *nudged = (self._misses(each) for each in monthly)
        if (cost := here @ here + self.point @ self.point) > self.least:
            self.point = (self.point + self.best) / 2
        else:
            self.least, self.best = cost, self.point
            self._keep(monthly[0])
            if self.free:
                slopes = (np.array(nudged) - here).T / self._nudges()
                rows = np.vstack([slopes, np.eye(len(self.free))])
                self.point = lsq_linear(rows, np.r_[slopes @ self.point - here, 0 * self.point], self.limits, "bvls").x
        self.is_settled = np.abs(self.point - self.best).max(initial=0) < _SETTLED

    def _keep(self, monthly: Mapping[str, np.ndarray]) -> None:
        model = {
            carrier: tuple(monthly[carrier].tolist()) if len(billed) > 1 else (float(monthly[carrier].sum()),)
            for carrier, billed in self.bills.items()
        }
        far = [name for name, at in zip(self.free, self.point, strict=True) if abs(at) > 0.99 * REACH]
        before = self.found.before or model
        self.found = replace(self.found, before=before, after=model, adjustments=self._values(self.point), at_limit=far)

    def _nudges(self) -> np.ndarray:
        return np.where(self.point > self.limits.mean(axis=0), -_NUDGE, _NUDGE)

    def _values(self, point: np.ndarray) -> dict[str, float]:
        return {name: each.value(at) for (name, each), at in zip(self.free.items(), point.tolist(), strict=True)}

    def _misses(self, monthly: Mapping[str, np.ndarray]) -> np.ndarray:
        misses = []
        for carrier, bills in self.bills.items():
            model, billed = monthly[carrier], np.array(bills)
            # On a logarithmic scale the factors act in straight lines.
            misses.append([np.log(model.sum() / billed.sum() + 1e-6) / _YEAR_ERROR])
            if len(billed) > 1:
                misses.append((model - billed) / (_MONTH_ERROR * (billed + billed.mean())))
        return np.concatenate(misses)


def on_bills(building: Building, bills: Iterable[str], simulated: Simulated) -> dict[str, np.ndarray]:
    """kW, as each bill counts them."""
    demands = simulated.by_carrier(building)
    return {
        bill: np.sum([share * demands[carrier] for carrier, share in building.on_bill(bill).items()], axis=0)
        for bill in bills
    }


def calibrate(batch: Sequence[tuple[Building, Shifts, Bills]], outdoors: Outdoors) -> list[Calibration]:
    """The trials of all buildings are simulated together."""
    searches, month = [_Search(*each) for each in batch], outdoors.calendar.months
    for _ in range(_MOST_ROUNDS):
        trials = {search: search.trials() for search in searches if not search.is_settled}
        # Days, as hours would fill the memory for a whole town.
        simulated = iter(simulate([trial for own in trials.values() for trial in own], outdoors, 24))
        for search, own in trials.items():
            daily = [on_bills(search.building, search.bills, next(simulated)) for _ in own]
            search.step([{name: 24 * np.bincount(month, kw.ravel()) for name, kw in each.items()} for each in daily])
    return [search.found for search in searches]
