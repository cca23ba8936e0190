"""A simulated building scaled to its bills, and what is doubtful about them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.components.building.schema import Building
from ies_cli.errors import Fault, InputError
from ies_cli.physics.buildings.simulation import Simulated
from ies_cli.profiles.buildings.calibration import MOST_BIAS, MOST_SCATTER, Bills, Calibration, on_bills
from ies_cli.readers.totals import monthly_scaling

_PLAUSIBLE_FACTOR = 3
_NEAR_THE_COUNT = 0.15
Scaling = tuple[float | np.ndarray, float | np.ndarray]
"""A factor, and kW to add."""


@dataclass
class Fit:
    """What ties one building to its bills."""

    bills: Bills
    calibration: Calibration | None
    scaling: dict[str, Scaling] = field(default_factory=dict)
    warnings: list[Fault] = field(default_factory=list)

    def scale(self, name: str, building: Building, bill: str, simulated: Simulated, calendar: Calendar) -> None:
        """All carriers on one bill get one factor."""
        shares = building.on_bill(bill)
        factor, even = self._to_bill(name, building, bill, simulated, calendar) if bill in self.bills else (1, 0)
        self.scaling |= {carrier: (factor, even / share / len(shares)) for carrier, share in shares.items()}

    def _to_bill(self, name: str, building: Building, bill: str, simulated: Simulated, calendar: Calendar) -> Scaling:
        demand, bills = on_bills(building, [bill], simulated)[bill], self.bills[bill]
        total, billed = calendar.annual_total(demand), float(np.sum(bills))
        path = ("buildings", name, building.billed_in(bill), bill)
        if len(bills) == 1 and billed == total:
            return 1, 0
        if not total and billed:
            message = f"the thermal model gives no {bill} at all to scale; check the set points and seasons"
            raise InputError(Fault(message, path))
        before = sum(self.calibration.before.get(bill, [total])) if self.calibration else total
        ratio = billed / (before or total or 1)
        is_for_all = building.count > 1 and abs(ratio / building.count - 1) < _NEAR_THE_COUNT
        if ratio and (is_for_all or not 1 / _PLAUSIBLE_FACTOR <= ratio <= _PLAUSIBLE_FACTOR):
            message = f"is {ratio:.2g} times the model's {before:,.0f} kWh; check that it is kWh for one building"
            self.warnings.append(Fault(message, path))
        if len(bills) == 1:
            return billed / total, 0
        notes: list[str] = []
        scaling = monthly_scaling(demand, bills, calendar, notes)
        self.warnings += [Fault(f"the thermal model {note}", path) for note in notes]
        return scaling


def misfits(calibration: Calibration, name: str, building: Building) -> Iterator[Fault]:
    for carrier, bills in calibration.bills.items():
        if calibration.fits(carrier):
            continue
        bias, scatter = calibration.errors(carrier, calibration.after)
        missed = [f"{bias:+.0%} over the year (a fit has at most {MOST_BIAS:.0%})"] * (abs(bias) > MOST_BIAS)
        advice = "the description, and that the weather is that of the billed year"
        if scatter and scatter > MOST_SCATTER:
            missed.append(f"{scatter:.0%} month by month (a fit has at most {MOST_SCATTER:.0%})")
            advice = f"that the months run from January, {advice}"
            if 0 in bills:
                advice = "the months with 0, which get no demand; if bills are lacking, give an annual_total"
        stuck = f", with {', '.join(calibration.at_limit)} at the limit" * bool(calibration.at_limit)
        message = (
            f"the calibrated model is off by {' and '.join(missed)}{stuck}. The demand keeps these figures, but "
            f"savings are less sure; check {advice}"
        )
        yield Fault(message, ("buildings", name, building.billed_in(carrier), carrier))
