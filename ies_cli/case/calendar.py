"""The steps on which every series is laid out."""

from calendar import isleap
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ies_cli.case.series.clock import holiday_in


@dataclass(frozen=True)
class Calendar:
    """A calendar year on the site's wall clock with 24 hours in every day, or days given by hand."""

    step_hours: float = 1
    year: int = 2023
    given_days: tuple[tuple[str, float], ...] = ()
    """Name and days a year of each given day, in the order listed. Empty for a calendar year."""
    timezone: str | None = None
    holidays: tuple[str, ...] = ()
    """As the case writes them."""

    @property
    def shape(self) -> tuple[int, int]:
        """Days, and steps in a day."""
        return len(self.given_days) or 365 + isleap(self.year), round(24 / self.step_hours)

    @property
    def dates(self) -> pd.DatetimeIndex:
        return pd.date_range(f"{self.year}-01-01", f"{self.year}-12-31")

    @property
    def months(self) -> np.ndarray:
        """Of each day, from 0."""
        return self.dates.month.to_numpy() - 1

    @property
    def is_holiday(self) -> np.ndarray:
        days = (holiday_in(self.year, written) for written in self.holidays)
        return self.dates.isin([pd.Timestamp(day) for day in days if day])

    @property
    def day_weights(self) -> np.ndarray:
        if self.given_days:
            return np.array([weight for _, weight in self.given_days], dtype=float)
        return np.ones(self.shape[0])

    def annual_total(self, values: np.ndarray) -> float:
        """kWh a year of a series in kW."""
        return float(self.day_weights @ np.broadcast_to(values, self.shape).sum(axis=1)) * self.step_hours

    def monthly_totals(self, values: np.ndarray) -> np.ndarray:
        """And of each month of a calendar year."""
        return np.bincount(self.months, np.broadcast_to(values, self.shape).sum(axis=1)) * self.step_hours
